// The engine counts in lines and code units, may point anywhere, and knows nothing of graphemes.
import type { Text } from "@codemirror/state";
import { clamp } from "../../../base/values.ts";
import { snapToGrapheme, stepGrapheme } from "../../../text/cells.ts";
import type { Span } from "../../../text/folds.ts";

export class Pos {
  constructor(
    public line: number,
    public ch: number,
  ) {}
}

/** With no `ch`, the end of the line. */
export function offsetOf(
  doc: Text,
  { line, ch = Infinity }: { line: number; ch?: number },
): number {
  if (line < 0) return 0;
  if (!(line < doc.lines)) return doc.length;
  const { from, length } = doc.line(line + 1);
  return from + clamp(ch || 0, 0, length);
}

export function posOf(doc: Text, offset: number): Pos {
  offset = clamp(offset, 0, doc.length);
  const { number, from } = doc.lineAt(offset);
  return new Pos(number - 1, offset - from);
}

/** The nearest place, ahead or behind, that is not inside a character. */
export function snap(doc: Text, offset: number, forward: boolean): number {
  const { from, text } = doc.lineAt(offset);
  const start = from + snapToGrapheme(text, offset - from);
  return forward && start < offset ? stepGrapheme(doc, start, true) : start;
}

/** Whole characters. An empty span goes after the character that it is in. */
export function spanOf(doc: Text, one: Pos, other: Pos): Span {
  const ends = [offsetOf(doc, one), offsetOf(doc, other)];
  const [from, to] = [Math.min(...ends), Math.max(...ends)];
  return { from: snap(doc, from, from === to), to: snap(doc, to, true) };
}
