import { Text } from "@codemirror/state";
import { diffArrays } from "diff";
import { anchors } from "./diff.ts";

/** Myers' algorithm takes the square of the number of lines that differ. */
const MAX_EDITS_UNANCHORED = 200;
/** For a whole text: about a tenth of a second. What is left is one hunk between two anchors. */
const MAX_STEPS = 1_000_000;

/** The lines `from` up to `to` became those from `newFrom` up to `newTo`. All count from 0. */
export interface Hunk {
  readonly from: number;
  readonly to: number;
  readonly newFrom: number;
  readonly newTo: number;
}

/** Each line keeps its line feed, so a last line that lacks one differs, as it does for git. */
export function splitLines(text: string): string[] {
  return text === "" ? [] : text.split(/(?<=\n)/);
}

/** In order, with at least one shared line between any two. */
export function diffLines(a: readonly string[], b: readonly string[]): Hunk[] {
  const hunks: Hunk[] = [];
  let steps = MAX_STEPS;

  function add(hunk: Hunk): void {
    const last = hunks.at(-1);
    if (last?.to !== hunk.from) hunks.push(hunk);
    else hunks[hunks.length - 1] = { ...last, to: hunk.to, newTo: hunk.newTo };
  }

  function align(span: Hunk, maxEditLength: number): boolean {
    let { from, newFrom } = span;
    const [removed, added] = [a.slice(from, span.to), b.slice(newFrom, span.newTo)];
    if (removed.length === 0 || added.length === 0) {
      if (removed.length + added.length > 0) add(span);
      return true;
    }
    const parts = diffArrays(removed, added, { maxEditLength });
    let distance = parts ? 0 : maxEditLength;
    for (const part of parts ?? []) {
      const to = from + (part.added ? 0 : part.count);
      const newTo = newFrom + (part.removed ? 0 : part.count);
      if (part.added || part.removed) {
        add({ from, to, newFrom, newTo });
        distance += part.count;
      }
      [from, newFrom] = [to, newTo];
    }
    steps -= distance ** 2;
    return parts !== undefined;
  }

  const whole = trim(a, b, { from: 0, to: a.length, newFrom: 0, newTo: b.length });
  if (align(whole, MAX_EDITS_UNANCHORED)) return hunks;
  for (const span of betweenAnchors(a, b, whole)) {
    const rest = trim(a, b, span);
    if (!align(rest, Math.ceil(Math.sqrt(Math.max(1, steps))))) add(rest);
  }
  return hunks;
}

/** Leaves out the lines that both sides start and end with. */
function trim(a: readonly string[], b: readonly string[], span: Hunk): Hunk {
  let { from, to, newFrom, newTo } = span;
  const hasMore = (): boolean => from < to && newFrom < newTo;
  while (hasMore() && a[from] === b[newFrom]) [from, newFrom] = [from + 1, newFrom + 1];
  while (hasMore() && a[to - 1] === b[newTo - 1]) [to, newTo] = [to - 1, newTo - 1];
  return { from, to, newFrom, newTo };
}

function betweenAnchors(a: readonly string[], b: readonly string[], whole: Hunk): Hunk[] {
  const textOf = (lines: string[]): Text => Text.of(lines.join("").split("\n"));
  const before = textOf(a.slice(whole.from, whole.to));
  const after = textOf(b.slice(whole.newFrom, whole.newTo));
  const spans: Hunk[] = [];
  let { from, newFrom } = whole;
  for (const [line, newLine] of anchors(before, after)) {
    const to = whole.from + before.lineAt(line.from).number - 1;
    const newTo = whole.newFrom + after.lineAt(newLine.from).number - 1;
    spans.push({ from, to, newFrom, newTo });
    [from, newFrom] = [to, newTo];
  }
  return [...spans, { ...whole, from, newFrom }];
}
