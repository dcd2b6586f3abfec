import {
  graphemes,
  graphemeWidth,
  isPlainText,
  textWidth,
  truncate,
  visibleForm,
} from "../src/base/graphemes.ts";
import { clamp } from "../src/base/values.ts";
import type { Point, Row } from "../src/protocol/frame.ts";
import { layer, PLAIN, type Style } from "../src/protocol/style.ts";
import type { Role, Theme } from "./theme.ts";

export interface Rect extends Point {
  readonly width: number;
  readonly height: number;
}

export function contains({ x, y, width, height }: Rect, point: Point): boolean {
  return point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;
}

function intersection(a: Rect, b: Rect): Rect {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  return { x, y, width, height: Math.min(a.y + a.height, b.y + b.height) - y };
}

/** A role of the theme, or a style as it is. */
export type Look = Role | Style;

export interface Span {
  readonly text: string;
  readonly look?: Look;
}

export function spansWidth(spans: readonly Span[]): number {
  return spans.reduce((width, span) => width + textWidth(span.text), 0);
}

/** A frame being painted. The rows that it lacks stay as they were, and drawing on them does nothing. */
export interface Sheet {
  readonly lines: (Row | undefined)[];
  cursor: Point | null;
}

/** A widget's part of the frame, in its own coordinates. Text is only ever text: it has no markup. */
export class Canvas {
  readonly width: number;
  readonly height: number;

  constructor(
    private readonly sheet: Sheet,
    readonly theme: Theme,
    private readonly area: Rect,
    private readonly clip: Rect = area,
    private readonly surface: Style = theme.text,
  ) {
    this.width = area.width;
    this.height = area.height;
  }

  /** @internal */
  needsRow(y: number): boolean {
    return this.#rowAt(y) !== undefined;
  }

  /** A part of this canvas. What is drawn there is layered over `surface`. */
  part(rect: Rect, surface: Look = PLAIN): Canvas {
    const { width, height } = rect;
    const area = { x: this.area.x + rect.x, y: this.area.y + rect.y, width, height };
    const clip = intersection(area, this.clip);
    return new Canvas(this.sheet, this.theme, area, clip, this.#resolve(surface));
  }

  row(y: number, surface?: Look): Canvas {
    return this.part({ x: 0, y, width: this.width, height: 1 }, surface);
  }

  clear(): void {
    for (let y = 0; y < this.height; y++) this.fill(0, y, this.width);
  }

  /** `char` must be one cell wide. */
  fill(x: number, y: number, width: number, look: Look = PLAIN, char = " "): void {
    this.#claim(x, y, width, look)?.fill(char, this.#column(x), this.#column(x + width));
  }

  /** Returns the column after the text. */
  text(x: number, y: number, text: string, look: Look = PLAIN): number {
    if (!isPlainText(text)) {
      for (const grapheme of graphemes(text)) x = this.cell(x, y, grapheme, look);
      return x;
    }
    const chars = this.#claim(x, y, text.length, look);
    if (chars) {
      const start = this.area.x + x;
      const to = this.#column(x + text.length);
      for (let column = this.#column(x); column < to; column++) {
        chars[column] = text.charAt(column - start);
      }
    }
    return x + text.length;
  }

  /** Draws one grapheme, and returns the column after it. */
  cell(x: number, y: number, grapheme: string, look: Look = PLAIN): number {
    const width = graphemeWidth(grapheme);
    const chars = this.#claim(x, y, width, look);
    if (chars) {
      const from = this.#column(x);
      const room = this.#column(x + width) - from;
      chars[from] = room === width ? visibleForm(grapheme) : " ";
      if (room === 2) chars[from + 1] = "";
    }
    return x + width;
  }

  /** Draws spans one after another, cut with an ellipsis at `limit`. Returns the column after. */
  spans(x: number, y: number, spans: readonly Span[], limit = this.width): number {
    for (const { text, look } of spans) {
      if (x >= limit) break;
      x = this.text(x, y, truncate(text, limit - x), look);
    }
    return x;
  }

  /** Layers a look over what is already drawn. */
  restyle(x: number, y: number, width: number, look: Look): void {
    const styles = this.#rowAt(y)?.styles;
    const to = this.#column(x + width);
    const top = typeof look === "string" ? this.theme[look] : look;
    for (let column = this.#column(x); styles && column < to; column++) {
      styles[column] = layer(styles[column] ?? PLAIN, top);
    }
  }

  /** Redraws everything on the canvas in one look. */
  flatten(look: Look): void {
    for (let y = 0; y < this.height; y++) {
      this.#rowAt(y)?.styles.fill(this.#resolve(look), this.#column(0), this.#column(this.width));
    }
  }

  /** Whether a cell, which may lie outside this canvas, holds `char` in that look. */
  shows(x: number, y: number, char: string, look: Look): boolean {
    const row = this.sheet.lines[this.area.y + y];
    const column = this.area.x + x;
    return row?.chars[column] === char && row.styles[column] === this.#resolve(look);
  }

  /** For the focused widget alone. */
  showCursor(x: number, y: number): void {
    const cursor = { x: this.area.x + x, y: this.area.y + y };
    if (contains(this.clip, cursor)) this.sheet.cursor = cursor;
  }

  #resolve(look: Look): Style {
    return layer(this.surface, typeof look === "string" ? this.theme[look] : look);
  }

  #rowAt(y: number): Row | undefined {
    const line = this.area.y + y;
    const inside = line >= this.clip.y && line < this.clip.y + this.clip.height;
    return inside ? this.sheet.lines[line] : undefined;
  }

  /** The column of the screen for `x`, or the nearest edge of what can be drawn on. */
  #column(x: number): number {
    return clamp(this.area.x + x, this.clip.x, this.clip.x + this.clip.width);
  }

  /** Gives cells their style. Returns the row's characters, unless none of the cells is in reach. */
  #claim(x: number, y: number, width: number, look: Look): string[] | undefined {
    const row = this.#rowAt(y);
    if (!row) return undefined;
    const from = this.#column(x);
    const to = this.#column(x + width);
    if (from >= to) return undefined;
    const { chars, styles } = row;
    // A wide character that is cut loses its other half too.
    if (chars[from] === "") chars[from - 1] = " ";
    if (chars[to] === "") chars[to] = " ";
    styles.fill(this.#resolve(look), from, to);
    return chars;
  }
}
