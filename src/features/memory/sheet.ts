import { type Canvas, type Span, spansWidth } from "../../../widgets/canvas.ts";
import { type Hint, type Pointer, Widget } from "../../../widgets/widget.ts";
import { cached } from "../../base/async.ts";
import { wrap } from "../../base/graphemes.ts";
import { clamp } from "../../base/values.ts";
import type { Frame } from "../../debug/data.ts";
import type { DiagramSpot } from "../../debug/diagram/layout.ts";
import type { Pause } from "../../debug/pause.ts";
import type { KeyEvent } from "../../protocol/input.ts";

const COLUMNS_PER_KEY = 8;

/** What a tab shows of one pause. */
export interface DiagramPage {
  readonly heading: readonly Span[];
  /** A copy is for somebody else, and leaves the page as it was. */
  draw(width: number, isCopy?: boolean): Drawing;
  readonly controls?: Controls;
}

/** What the user can do to a page. Each method says whether the page must be drawn again. */
export interface Controls {
  readonly hints: readonly Hint[];
  onKey(name: string): boolean;
  /** At a cell of the drawing. */
  onClick(x: number, y: number): boolean;
}

export interface Drawing {
  readonly lines: readonly (readonly Span[])[];
  /** A line to bring into view. */
  readonly focus?: number;
  /** What has changed, the most important first. That one is brought into view. */
  readonly news?: readonly DiagramSpot[];
}

/** One kind of look into a paused program. */
export interface Subject {
  read(pause: Pause, frame: Frame | undefined): Promise<DiagramPage>;
  /** The run is over. */
  forget?(): void;
  /** Asks for what lies before or after the page. Returns whether there is any such thing. */
  turn?(direction: 1 | -1): boolean;
}

/** A heading over lines that scroll both ways. The debugger's letter keys work in it. */
export class DiagramSheet extends Widget {
  override focusable = true;
  override keyContexts = ["debugger"];
  /** Called on scrolling past either end. */
  onOverrun: ((direction: 1 | -1) => void) | undefined;
  #page: DiagramPage | undefined;
  #message = "";
  #drawn:
    | { width: number; rows: number; lines: readonly (readonly Span[])[]; widest: number }
    | undefined;
  /** By width. */
  readonly #copies = new Map<number, Drawing>();
  #top = 0;
  #left = 0;

  /** A page, or a sentence in its place. */
  show(content: DiagramPage | string): void {
    [this.#page, this.#message] =
      typeof content === "string" ? [undefined, content] : [content, ""];
    this.#redraw();
    this.invalidate();
  }

  drawAt(width: number): { lines: Drawing["lines"]; spot?: DiagramSpot } {
    const page = this.#page;
    if (!page) return { lines: [] };
    const { lines, focus, news } = cached(this.#copies, width, () => page.draw(width, true));
    return { lines, spot: focus === undefined ? news?.[0] : { x: 0, y: focus, width: 0 } };
  }

  #redraw(): void {
    this.#drawn = undefined;
    this.#copies.clear();
  }

  get #rows(): number {
    return this.height - 1;
  }

  override layout(): void {
    if (!this.#page) return;
    if (this.#drawn?.width !== this.width || this.#drawn.rows !== this.#rows) {
      const { lines, focus, news = [] } = this.#page.draw(this.width - 1);
      this.#drawn = {
        width: this.width,
        rows: this.#rows,
        lines,
        widest: Math.max(0, ...lines.map(spansWidth)),
      };
      this.#reveal(focus === undefined ? news : [{ x: this.#left, y: focus, width: 0 }]);
    }
    this.#top = clamp(this.#top, 0, this.#drawn.lines.length - this.#rows);
    this.#left = clamp(this.#left, 0, this.#drawn.widest - this.width + 1);
  }

  override paint(canvas: Canvas): void {
    if (!this.#page || !this.#drawn) {
      wrap(this.#message, this.width - 2).forEach((line, y) =>
        canvas.text(1, y + 1, line, "muted"),
      );
      return;
    }
    const { lines, widest } = this.#drawn;
    for (const [y, line] of lines.slice(this.#top, this.#top + this.#rows).entries()) {
      canvas.spans(1 - this.#left, y + 1, line, Infinity);
    }
    const beyond = [
      this.#left > 0 && "←",
      this.#top > 0 && "↑",
      this.#top + this.#rows < lines.length && "↓",
      this.#left + this.width - 1 < widest && "→",
    ].filter(Boolean);
    const more = beyond.length > 0 ? ` more ${beyond.join("")} ` : "";
    canvas.spans(1, 0, this.#page.heading, this.width - more.length);
    canvas.text(this.width - more.length, 0, more, "accent");
  }

  override onKey({ name }: KeyEvent): boolean {
    const page = Math.max(1, this.#rows - 1);
    if (name === "Up" || name === "Down") this.#scroll(name === "Up" ? -1 : 1);
    else if (name === "PageUp" || name === "PageDown") {
      this.#scroll(name === "PageUp" ? -page : page);
    } else if (name === "Left") this.#left -= COLUMNS_PER_KEY;
    else if (name === "Right") this.#left += COLUMNS_PER_KEY;
    else if (name === "Home") [this.#top, this.#left] = [0, 0];
    else if (name === "End") this.#top = Infinity;
    else if (this.#page?.controls?.onKey(name)) this.#redraw();
    else return false;
    this.invalidate();
    return true;
  }

  override onScroll(rows: number, { shift }: Pointer): void {
    if (shift) this.#left += Math.sign(rows) * COLUMNS_PER_KEY;
    else this.#scroll(rows);
  }

  override onMouse({ action, x, y }: Pointer): boolean {
    const page = this.#page;
    if (action !== "down" || !page?.controls?.onClick(x - 1 + this.#left, y - 1 + this.#top)) {
      return false;
    }
    this.show(page);
    return true;
  }

  override hints(): Hint[] {
    return [...(this.#page?.controls?.hints ?? []), { command: "zoompane", label: "Zoom" }];
  }

  /** Brings the first spot into view, with as many of the others as fit. */
  #reveal([first, ...others]: readonly DiagramSpot[]): void {
    if (!first) return;
    let [low, high] = [first.y, first.y];
    for (const { y } of others) {
      if (Math.max(high, y) - Math.min(low, y) < this.#rows - 2) {
        [low, high] = [Math.min(low, y), Math.max(high, y)];
      }
    }
    if (low < this.#top || high >= this.#top + this.#rows) {
      this.#top = Math.floor((low + high - this.#rows + 1) / 2);
    }
    const overhang = first.x + first.width - this.width + 1;
    if (first.width > 0) this.#left = overhang > 0 ? clamp(this.#left, overhang, first.x) : 0;
  }

  #scroll(rows: number): void {
    const top = clamp(this.#top + rows, 0, (this.#drawn?.lines.length ?? 0) - this.#rows);
    if (top === this.#top) this.onOverrun?.(rows > 0 ? 1 : -1);
    this.#top = top;
  }
}
