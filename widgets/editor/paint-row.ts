import { isPrintableAscii, textWidth, visibleForm } from "../../src/base/graphemes.ts";
import { count } from "../../src/base/values.ts";
import { DIM, layer, PLAIN, type Style } from "../../src/protocol/style.ts";
import { cellsOf } from "../../src/text/cells.ts";
import type { VisualRow } from "../../src/text/layout.ts";
import { lookAlikesIn } from "../../src/text/look-alikes.ts";
import type { Token } from "../../src/text/syntax/tokenizer.ts";
import type { Canvas } from "../canvas.ts";
import type { Highlight, LineDecorations } from "./decorations.ts";

const [SPACE_MARK, TAB_MARK] = ["·", "→"];

/** What is the same for every row of a frame. */
export interface RowContext {
  /** The part beside the gutter. */
  readonly canvas: Canvas;
  readonly tabSize: number;
  /** The columns scrolled off to the left. */
  readonly left: number;
  readonly showsWhitespace: boolean;
  readonly marksLookAlikes: boolean;
}

/** A row, and all that is shown with it. */
export interface DecoratedRow {
  readonly row: VisualRow;
  /** Its number in the gutter. */
  readonly label: string;
  readonly tokens: readonly Token[];
  readonly decorations: LineDecorations | undefined;
  /** Those that touch it, in the order that they are layered. */
  readonly highlights: readonly Highlight[];
  /** How many lines are folded away under its line. */
  readonly hiddenLines: number;
}

/** The same wherever in the text the row has moved to, as long as it keeps its number. */
export function stampOf(decorated: DecoratedRow): unknown[] {
  const { row, label, tokens, decorations, highlights, hiddenLines } = decorated;
  const { line, from, to, indent } = row;
  const values: unknown[] = [label, line.text, from - line.from, to - from, indent];
  values.push(tokens, decorations, hiddenLines);
  for (const each of highlights) {
    values.push(Math.max(each.from, from) - from, Math.min(each.to, to + 1) - from, each.look);
    if (each.name) values.push(each.name);
  }
  return values;
}

export function paintRow(scene: RowContext, decorated: DecoratedRow, y: number): void {
  const { canvas } = scene;
  const { row, decorations } = decorated;
  const { line, from, to } = row;
  const text = line.text.slice(from - line.from, to - line.from);
  const styles = stylesOf(scene, decorated);
  if (decorations?.look !== undefined) canvas.fill(0, y, canvas.width, decorations.look);
  const x = drawText(scene, row.indent, y, text, styles) - scene.left;
  if (x > canvas.width) canvas.text(canvas.width - 1, y, "…", "muted");
  if (to >= line.to) paintLineEnd(canvas, decorated, x, y, styles[text.length] ?? PLAIN);
  paintNames(canvas, decorated, y);
}

/** At the right edge, so that a name does not run ahead of what its owner types. */
function paintNames(canvas: Canvas, { highlights }: DecoratedRow, y: number): void {
  let x = canvas.width;
  for (const { name, look } of highlights) {
    if (name) canvas.text((x -= textWidth(name) + 2), y, ` ${name} `, look);
  }
}

function paintLineEnd(
  canvas: Canvas,
  decorated: DecoratedRow,
  x: number,
  y: number,
  style: Style,
): void {
  const { decorations, hiddenLines } = decorated;
  // The line's end has a cell too, so that selecting it or a cursor on it can be seen.
  if (style !== PLAIN) canvas.fill(x, y, 1, style);
  x++;
  if (hiddenLines > 0) x = canvas.text(x, y, `… ${count(hiddenLines, "line")}`, "accent") + 1;
  if (decorations?.note) canvas.spans(Math.max(0, x + 1), y, decorations.note);
}

/** One for each code unit of the row, and one for its end. */
function stylesOf(
  scene: RowContext,
  { row, tokens, decorations, highlights }: DecoratedRow,
): Style[] {
  const { canvas } = scene;
  const styles = Array<Style>(row.to - row.from + 1).fill(PLAIN);
  const skipped = row.from - row.line.from;
  for (const { from, to, kind } of tokens) {
    if (to > skipped) styles.fill(canvas.theme[kind], Math.max(0, from - skipped), to - skipped);
  }
  const text = row.line.text.slice(skipped, row.to - row.line.from);
  if (scene.showsWhitespace) {
    for (const { index } of text.matchAll(/[ \t]/g)) styles[index] = canvas.theme.muted;
  }
  if (scene.marksLookAlikes) {
    const prose = scene.showsWhitespace ? [] : tokens;
    for (const { from, to } of lookAlikesIn(text, prose, skipped)) {
      styles.fill(canvas.theme.invisible, from, to);
    }
  }
  function cover({ from, to, look }: Highlight): void {
    const top = typeof look === "string" ? canvas.theme[look] : look;
    for (let pos = Math.max(from, row.from); pos < Math.min(to, row.to + 1); pos++) {
      styles[pos - row.from] = layer((styles[pos - row.from] ?? PLAIN) & ~DIM, top);
    }
  }
  if (decorations?.look !== undefined) {
    cover({ from: row.from, to: Infinity, look: decorations.look });
  }
  highlights.forEach(cover);
  return styles;
}

/** Plain text and tabs, which are quick to draw; and from the first other character, all the rest. */
const PIECES = /([ -~]+)(?![\u0300-\uffff])|\t(?![\u0300-\uffff])|[^]+/g;

/** Like the functions below, returns the column after the text, counted before scrolling. */
function drawText(scene: RowContext, x: number, y: number, text: string, styles: Style[]): number {
  if (isPrintableAscii(text)) return drawPlain(scene, x, y, text, styles);
  for (const { 0: piece, 1: plain, index } of text.matchAll(PIECES)) {
    if (x - scene.left > scene.canvas.width) break;
    x = (plain ? drawPlain : drawCells)(
      scene,
      x,
      y,
      piece,
      styles.slice(index, index + piece.length),
    );
  }
  return x;
}

function drawPlain(
  { canvas, left, showsWhitespace }: RowContext,
  x: number,
  y: number,
  text: string,
  styles: Style[],
): number {
  const shown = showsWhitespace ? text.replaceAll(" ", SPACE_MARK) : text;
  const start = x - left;
  const end = Math.min(text.length, canvas.width - start);
  for (let from = Math.max(0, -start), to = from; from < end; from = to) {
    while (to < end && styles[to] === styles[from]) to++;
    canvas.text(start + from, y, shown.slice(from, to), styles[from]);
  }
  return x + text.length;
}

function drawCells(
  scene: RowContext,
  end: number,
  y: number,
  text: string,
  styles: Style[],
): number {
  const { canvas, left, tabSize, showsWhitespace } = scene;
  for (const { grapheme, offset, x, width } of cellsOf(text, tabSize, end)) {
    end = x + width;
    if (x - left >= canvas.width) break;
    const style = styles[offset] ?? PLAIN;
    if (grapheme === "\t") {
      canvas.fill(x - left, y, width, style);
      if (showsWhitespace) canvas.text(x - left, y, TAB_MARK, style);
    } else if (grapheme === " " && showsWhitespace) {
      canvas.text(x - left, y, SPACE_MARK, style);
    } else {
      const isSymbol = visibleForm(grapheme) !== grapheme;
      canvas.cell(x - left, y, grapheme, isSymbol ? layer(canvas.theme.invisible, style) : style);
    }
  }
  return end;
}
