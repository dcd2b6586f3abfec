import { ChangeSet, type ChangeSpec, type Text } from "@codemirror/state";

/** Past this, the part between the first difference and the last is replaced whole. */
const MAX_ALIGNED_LINES = 50_000;

/** Changes that turn `a` into `b`, small enough that cursors and marks stay by their lines. */
export function diffTexts(a: Text, b: Text): ChangeSet {
  const start = sharedLength(a, b, 1);
  const shorter = Math.min(a.length, b.length);
  const end = Math.min(sharedLength(a, b, -1), shorter - start);
  const before = a.slice(start, a.length - end);
  const after = b.slice(start, b.length - end);
  const changes: ChangeSpec[] = [];
  let from = 0;
  let newFrom = 0;

  function replaceUpTo(to: number, newTo: number): void {
    const insert = after.slice(newFrom, newTo);
    if (to - from !== insert.length || !insert.eq(before.slice(from, to))) {
      changes.push({ from: start + from, to: start + to, insert });
    }
  }

  for (const [at, newAt, length] of anchors(before, after)) {
    replaceUpTo(at, newAt);
    from = at + length;
    newFrom = newAt + length;
  }
  replaceUpTo(before.length, after.length);
  return ChangeSet.of(changes, a.length);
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

type Anchor = [at: number, newAt: number, length: number];

/** The longest run of lines that occur once in each text, in the same order: patience diff. */
function anchors(a: Text, b: Text): Anchor[] {
  if (Math.max(a.lines, b.lines) > MAX_ALIGNED_LINES) return [];
  type Link = { anchor: Anchor; previous: Link | undefined };
  const inB = uniqueLines(b);
  const piles: Link[] = [];
  for (const [line, at] of uniqueLines(a)) {
    const newAt = inB.get(line);
    if (newAt === undefined) continue;
    let low = 0;
    for (let high = piles.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((piles[middle]?.anchor[1] ?? 0) < newAt) low = middle + 1;
      else high = middle;
    }
    piles[low] = { anchor: [at, newAt, line.length], previous: piles[low - 1] };
  }
  const run = [];
  for (let link = piles.at(-1); link; link = link.previous) run.push(link.anchor);
  return run.reverse();
}

function uniqueLines(text: Text): Map<string, number> {
  const seen = new Set<string>();
  const positions = new Map<string, number>();
  let position = 0;
  for (const line of text.iterLines()) {
    if (seen.has(line)) positions.delete(line);
    else positions.set(line, position);
    seen.add(line);
    position += line.length + 1;
  }
  return positions;
}
