// A three-way merge of lines, as diff3 does it. It works on bytes, so any encoding survives.
import { diffArrays } from "diff";

/** Past this many differing lines, the comparison would take seconds. */
const MAX_EDITS = 5000;
const BOM = "\xef\xbb\xbf";

export const CONFLICT = {
  start: "<<<<<<< your version",
  middle: "=======",
  end: ">>>>>>> the teacher's correction",
} as const;

export interface Merged {
  readonly bytes: Buffer;
  /** The line of each conflict's first marker, from 0. */
  readonly conflicts: readonly number[];
}

/** Gives nothing for files that are not lines of text, or that differ too much. */
export function mergeLines(base: Buffer, mine: Buffer, theirs: Buffer): Merged | undefined {
  if ([base, mine, theirs].some((bytes) => bytes.includes(0))) return undefined;
  const [baseLines, myLines, theirLines] = [linesOf(base), linesOf(mine), linesOf(theirs)];
  const inMine = matches(baseLines, myLines);
  const inTheirs = matches(baseLines, theirLines);
  if (!inMine || !inTheirs) return undefined;

  const lineEnd = myLines[0]?.endsWith("\r\n") ? "\r\n" : "\n";
  const inMyStyle = (line: string): string => line.replace(/\r?\n$/, lineEnd);
  const merged: string[] = [];
  const conflicts: number[] = [];
  const add = (lines: readonly string[]): void => lines.forEach((line) => merged.push(line));

  let [from, myFrom, theirFrom] = [0, 0, 0];
  for (let to = 0; to <= baseLines.length; to++) {
    // A line that both sides kept ends a stretch in which either may have changed something.
    const [myTo, theirTo] = [inMine[to], inTheirs[to]];
    if (myTo === undefined || theirTo === undefined) continue;
    const old = baseLines.slice(from, to);
    const my = myLines.slice(myFrom, myTo);
    const their = theirLines.slice(theirFrom, theirTo).map(inMyStyle);
    if (areSame(their, old) || areSame(their, my)) add(my);
    else if (areSame(my, old)) add(their);
    else {
      conflicts.push(merged.length);
      add([CONFLICT.start, ...my, CONFLICT.middle, ...their, CONFLICT.end]);
    }
    add(myLines.slice(myTo, myTo + 1));
    [from, myFrom, theirFrom] = [to + 1, myTo + 1, theirTo + 1];
  }

  const isOpenEnded = (index: number): boolean =>
    index === merged.length - 1 && merged[index] !== CONFLICT.end;
  const text = merged
    .map((line, index) => (line.endsWith("\n") || isOpenEnded(index) ? line : line + lineEnd))
    .join("");
  const mark = mine.toString("latin1", 0, BOM.length) === BOM ? BOM : "";
  return { bytes: Buffer.from(mark + text, "latin1"), conflicts };
}

/** Each with its line end. */
function linesOf(bytes: Buffer): string[] {
  const text = bytes.toString("latin1");
  return (text.startsWith(BOM) ? text.slice(BOM.length) : text).match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** A file that has been to Windows and back has the same lines. */
function withoutEnd(line: string): string {
  return line.replace(/\r?\n$/, "");
}

function areSame(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((line, at) => withoutEnd(line) === withoutEnd(b[at]!));
}

/** For each line of `base` that `changed` kept, and for the end, its place in `changed`. */
function matches(base: string[], changed: string[]): (number | undefined)[] | undefined {
  const parts = diffArrays(base.map(withoutEnd), changed.map(withoutEnd), {
    maxEditLength: MAX_EDITS,
  });
  if (!parts) return undefined;
  const places: (number | undefined)[] = [];
  let at = 0;
  for (const { added, removed, count } of parts) {
    for (let n = 0; n < count && !added; n++) places.push(removed ? undefined : at + n);
    if (!removed) at += count;
  }
  return [...places, at];
}
