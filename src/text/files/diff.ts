import { ChangeSet, type ChangeSpec, type Text } from "@codemirror/state";
import { diffWords } from "./word-diff.ts";

/** Past this, the part between the first difference and the last is replaced whole. */
const MAX_ALIGNED_LINES = 50_000;
/** For aligning words, in all: about a tenth of a second. The rest is replaced line by line. */
const MAX_STEPS = 1_000_000;

/**
 * Changes that turn `a` into `b`, small enough that cursors and marks stay on their statements.
 * Lines are aligned first, then the words between them. White space aligns nothing.
 */
export function diffTexts(a: Text, b: Text): ChangeSet {
  let start = sharedLength(a, b, 1);
  if (splitsPair(a, start) || splitsPair(b, start)) start--;
  const shorter = Math.min(a.length, b.length);
  let end = Math.min(sharedLength(a, b, -1), shorter - start);
  if (end > 0 && (splitsPair(a, a.length - end) || splitsPair(b, b.length - end))) end--;
  const before = a.slice(start, a.length - end);
  const after = b.slice(start, b.length - end);
  const changes: ChangeSpec[] = [];
  const budget = { steps: MAX_STEPS };
  let from = 0;
  let newFrom = 0;

  function alignUpTo(to: number, newTo: number): void {
    const [removed, insert] = [before.slice(from, to), after.slice(newFrom, newTo)];
    if (!removed.eq(insert)) {
      const whole = { from: 0, to: removed.length, insert };
      for (const edit of diffWords(removed, insert, budget) ?? [whole]) {
        changes.push({ ...edit, from: start + from + edit.from, to: start + from + edit.to });
      }
    }
    [from, newFrom] = [to, newTo];
  }

  for (const [line, newLine] of anchors(before, after)) {
    alignUpTo(line.from, newLine.from);
    alignUpTo(line.to, newLine.to);
  }
  alignUpTo(before.length, after.length);
  return ChangeSet.of(changes, a.length);
}

/** Two emoji may share one half, but a position cannot lie between the halves. */
function splitsPair(text: Text, at: number): boolean {
  return at > 0 && (text.sliceString(at - 1, at + 1).codePointAt(0) ?? 0) > 0xffff;
}

/** How many characters the two share at their start, or with -1 at their end. */
function sharedLength(a: Text, b: Text, direction: 1 | -1): number {
  const first = a.iter(direction);
  const second = b.iter(direction);
  let length = 0;
  while (!first.next().done && !second.next().done && first.value === second.value) {
    length += first.value.length;
  }
  if (first.done || second.done) return length;
  const at = (index: number): number => (direction > 0 ? index : -1 - index);
  let within = 0;
  while (first.value.at(at(within)) === second.value.at(at(within))) within++;
  return length + within;
}

interface Extent {
  readonly from: number;
  readonly to: number;
}

type Anchor = [line: Extent, newLine: Extent];

/** The longest run of lines that occur once in each text, in the same order: patience diff. */
export function anchors(a: Text, b: Text): Anchor[] {
  if (Math.max(a.lines, b.lines) > MAX_ALIGNED_LINES) return [];
  type Link = { anchor: Anchor; previous: Link | undefined };
  const inB = uniqueLines(b);
  const piles: Link[] = [];
  for (const [content, line] of uniqueLines(a)) {
    const newLine = inB.get(content);
    if (!newLine) continue;
    let low = 0;
    for (let high = piles.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((piles[middle]?.anchor[1].from ?? 0) < newLine.from) low = middle + 1;
      else high = middle;
    }
    piles[low] = { anchor: [line, newLine], previous: piles[low - 1] };
  }
  const run = [];
  for (let link = piles.at(-1); link; link = link.previous) run.push(link.anchor);
  return run.reverse();
}

/** By what they hold apart from white space. A lone brace says nothing of where it belongs. */
function uniqueLines(text: Text): Map<string, Extent> {
  const seen = new Set<string>();
  const lines = new Map<string, Extent>();
  let from = 0;
  for (const line of text.iterLines()) {
    const content = line.replace(/\s+/g, "");
    if (seen.has(content)) lines.delete(content);
    else if (/[^{}();,]/.test(content)) lines.set(content, { from, to: from + line.length });
    seen.add(content);
    from += line.length + 1;
  }
  return lines;
}
