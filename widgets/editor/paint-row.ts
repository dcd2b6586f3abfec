import type { EditorState } from "@codemirror/state";
import { isPrintableAscii, visibleForm } from "../../src/base/graphemes.ts";
import { count } from "../../src/base/values.ts";
import { DIM, layer, PLAIN, type Style } from "../../src/protocol/style.ts";
import { cellsOf } from "../../src/text/cells.ts";
import { foldAfter } from "../../src/text/folds.ts";
import type { Row } from "../../src/text/layout.ts";
import { optionsOf } from "../../src/text/options.ts";
import { tokensOf } from "../../src/text/syntax/highlighter.ts";
import type { Canvas, Look } from "../canvas.ts";
import type { Highlight, LineDressing } from "./decorations.ts";

/** What is the same for every row of a frame. */
export interface Scene {
  /** The part beside the gutter. */
  readonly canvas: Canvas;
  readonly state: EditorState;
  /** The columns scrolled off to the left. */
  readonly left: number;
  readonly highlights: readonly Highlight[];
}

export function paintRow(scene: Scene, row: Row, y: number, dressing?: LineDressing): void {
  const { canvas, state } = scene;
  const { line, from, to } = row;
  const text = line.text.slice(from - line.from, to - line.from);
  const styles = stylesOf(scene, row, dressing?.look);
  if (dressing?.look !== undefined) canvas.fill(0, y, canvas.width, dressing.look);
  let x = drawText(scene, row.indent, y, text, styles) - scene.left;
  if (x > canvas.width) canvas.text(canvas.width - 1, y, "…", "muted");
  if (to < line.to) return;

  // The line's end has a cell too, so that selecting it or a cursor on it can be seen.
  if (styles[text.length] !== PLAIN) canvas.fill(x, y, 1, styles[text.length]);
  x++;
  const fold = foldAfter(state, line.to);
  if (fold) {
    const hidden = state.doc.lineAt(fold.to).number - line.number;
    x = canvas.text(x, y, `… ${count(hidden, "line")}`, "accent") + 1;
  }
  if (dressing?.note) canvas.spans(Math.max(0, x + 1), y, dressing.note);
}

/** One for each code unit of the row, and one for its end. */
function stylesOf({ canvas, state, highlights }: Scene, row: Row, lineLook?: Look): Style[] {
  const styles = Array<Style>(row.to - row.from + 1).fill(PLAIN);
  const skipped = row.from - row.line.from;
  for (const { from, to, kind } of tokensOf(state, row.line.number)) {
    if (to > skipped) styles.fill(canvas.theme[kind], Math.max(0, from - skipped), to - skipped);
  }
  function cover({ from, to, look }: Highlight): void {
    const top = typeof look === "string" ? canvas.theme[look] : look;
    for (let pos = Math.max(from, row.from); pos < Math.min(to, row.to + 1); pos++) {
      styles[pos - row.from] = layer((styles[pos - row.from] ?? PLAIN) & ~DIM, top);
    }
  }
  if (lineLook !== undefined) cover({ from: row.from, to: Infinity, look: lineLook });
  highlights.forEach(cover);
  return styles;
}

/** Plain text and tabs, which are quick to draw; and from the first other character, all the rest. */
const PIECES = /([ -~]+)(?![\u0300-\uffff])|\t(?![\u0300-\uffff])|[^]+/g;

/** Like the functions below, returns the column after the text, counted before scrolling. */
function drawText(scene: Scene, x: number, y: number, text: string, styles: Style[]): number {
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
  { canvas, left }: Scene,
  x: number,
  y: number,
  text: string,
  styles: Style[],
): number {
  const start = x - left;
  const end = Math.min(text.length, canvas.width - start);
  for (let from = Math.max(0, -start), to = from; from < end; from = to) {
    while (to < end && styles[to] === styles[from]) to++;
    canvas.text(start + from, y, text.slice(from, to), styles[from]);
  }
  return x + text.length;
}

function drawCells(scene: Scene, end: number, y: number, text: string, styles: Style[]): number {
  const { canvas, left, state } = scene;
  for (const { grapheme, offset, x, width } of cellsOf(text, optionsOf(state).tabSize, end)) {
    end = x + width;
    if (x - left >= canvas.width) break;
    const style = styles[offset] ?? PLAIN;
    if (grapheme === "\t") {
      canvas.fill(x - left, y, width, style);
    } else {
      const isSymbol = visibleForm(grapheme) !== grapheme;
      canvas.cell(x - left, y, grapheme, isSymbol ? layer(canvas.theme.invisible, style) : style);
    }
  }
  return end;
}
