import type { EditorState } from "@codemirror/state";
import { isPrintableAscii, visibleForm } from "../../src/base/graphemes.ts";
import { DIM, layer, PLAIN, type Style } from "../../src/protocol/style.ts";
import { foldAfter } from "../../src/text/folds.ts";
import type { Layout, Row } from "../../src/text/layout.ts";
import { tokensOf } from "../../src/text/syntax/highlighter.ts";
import { count } from "../../src/base/values.ts";
import type { Canvas, Look } from "../canvas.ts";
import type { Highlight, LineDressing } from "./decorations.ts";

/** What is the same for every row of a frame. */
export interface Scene {
  /** The part beside the gutter. */
  readonly canvas: Canvas;
  readonly state: EditorState;
  readonly layout: Layout;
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
  const start = row.indent - scene.left;
  let x = isPrintableAscii(text)
    ? drawRuns(canvas, start, y, text, styles)
    : drawCells(scene, row, y, styles);
  if (x > canvas.width) canvas.text(canvas.width - 1, y, "…", "muted");
  if (to < line.to) return;

  // The line's end has a cell too, so that selecting it or a cursor on it can be seen.
  canvas.fill(x++, y, 1, styles[text.length]);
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

/** Returns the column after the text. */
function drawRuns(canvas: Canvas, x: number, y: number, text: string, styles: Style[]): number {
  const end = Math.min(text.length, canvas.width - x);
  for (let from = Math.max(0, -x), to = from; from < end; from = to) {
    while (to < end && styles[to] === styles[from]) to++;
    canvas.text(x + from, y, text.slice(from, to), styles[from]);
  }
  return x + text.length;
}

function drawCells({ canvas, layout, left }: Scene, row: Row, y: number, styles: Style[]): number {
  let end = 0;
  for (const { grapheme, offset, x, width } of layout.cells(row)) {
    end = x + width - left;
    if (end <= 0) continue;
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
