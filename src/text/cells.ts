// A line's characters as the terminal shows them.
import type { Text } from "@codemirror/state";
import { graphemes, graphemeWidth } from "../base/graphemes.ts";

export interface Cell {
  readonly grapheme: string;
  /** Where it starts in the text. */
  readonly offset: number;
  readonly x: number;
  readonly width: number;
}

/** Only characters from here up can join others. */
const MAY_JOIN = /[\u0300-\uffff]/;
const RUNS = /[^]?[\u0300-\uffff]+|[^]/g;

/** Segmenting is slow, and the lines on screen are asked for again in every frame. */
const segmented = new Map<string, string[]>();
const MAX_SEGMENTED_LINES = 500;

export function charactersOf(text: string): string[] {
  if (!MAY_JOIN.test(text)) return text.split("");
  let parts = segmented.get(text);
  if (!parts) {
    if (segmented.size >= MAX_SEGMENTED_LINES) segmented.clear();
    parts = (text.match(RUNS) ?? []).flatMap((run) => graphemes(run));
    segmented.set(text, parts);
  }
  return parts;
}

export function widthAt(grapheme: string, x: number, tabSize: number): number {
  return grapheme === "\t" ? tabSize - (x % tabSize) : graphemeWidth(grapheme);
}

export function cellsOf(text: string, tabSize: number, startX = 0): Cell[] {
  let offset = 0;
  let x = startX;
  return charactersOf(text).map((grapheme) => {
    const cell = { grapheme, offset, x, width: widthAt(grapheme, x, tabSize) };
    offset += grapheme.length;
    x += cell.width;
    return cell;
  });
}

/** The column after some text that starts a line. */
export function columnAfter(text: string, tabSize: number): number {
  return charactersOf(text).reduce((x, grapheme) => x + widthAt(grapheme, x, tabSize), 0);
}

/** Longer than any character that people write, however many marks it has. */
const GRAPHEME_REACH = 64;

/** The position one character on from `pos`. A line end counts as one. */
export function stepGrapheme(doc: Text, pos: number, forward: boolean): number {
  const line = doc.lineAt(pos);
  const offset = pos - line.from;
  if (forward) {
    const next = graphemes(line.text.slice(offset, offset + GRAPHEME_REACH))[0];
    return Math.min(doc.length, pos + (next?.length ?? 1));
  }
  const previous = graphemes(line.text.slice(Math.max(0, offset - GRAPHEME_REACH), offset)).at(-1);
  return Math.max(0, pos - (previous?.length ?? 1));
}

/** The start of the character that holds `offset`. */
export function snapToGrapheme(text: string, offset: number): number {
  if (!MAY_JOIN.test(text.charAt(offset))) return offset;
  let start = Math.max(0, offset - GRAPHEME_REACH);
  for (const { length } of graphemes(text.slice(start, offset + 2))) {
    if (start + length > offset) break;
    start += length;
  }
  return start;
}
