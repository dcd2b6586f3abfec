// Finds rows that have moved up or down. Panels beside them may have stayed, so rows are compared
// piece by piece, and a scroll is worth what it saves less what must then be repaired.
import { sameRow, type Row } from "../../protocol/frame.ts";
import { PLAIN } from "../../protocol/style.ts";
import { changedColumns, distance, emptyRow, splice } from "./rows.ts";

const PIECES_PER_ROW = 20;
const SHIFTS_TRIED = 3;
/** A shift with less than this share of the best one's votes is not worth pricing. */
const LEAST_SHARE_OF_VOTES = 0.25;
/** Setting a region, going to its edge and scrolling; and setting and clearing side margins. */
const [SCROLL_BYTES, MARGIN_BYTES] = [14, 12];

/** Rows `top` to `bottom` move up by `by`, or down if it is negative, from `left` up to `right`. */
export interface Scroll {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
  readonly by: number;
}

type Rows = readonly Row[];
type Band = Pick<Scroll, "left" | "right">;

export function findScroll(before: Rows, after: Rows, hasMargins: boolean): Scroll | undefined {
  const changed = after.flatMap((row, y) => (sameRow(row, before[y] ?? row) ? [] : [y]));
  const cols = after[0]?.chars.length ?? 0;
  const shifts = changed.length > 2 ? likelyShifts(before, after, changed) : [];
  if (shifts.length === 0) return undefined;
  const [first, last] = [Math.min(...changed), Math.max(...changed)];
  const staying = after.map((row, y) => distance(before[y] ?? row, row));
  const blank = emptyRow(cols, PLAIN);
  let best: Scroll | undefined;
  let mostSaved = SCROLL_BYTES;

  function consider(by: number, band: Band, extraBytes: number): Scroll | undefined {
    const saving = (y: number, source: Row | undefined): number => {
      const [old, row] = [before[y], after[y]];
      const isFarFromChanges = y < first - Math.abs(by) || y > last + Math.abs(by);
      if (!old || !row || !source || isFarFromChanges) return -Infinity;
      return (staying[y] ?? 0) - distance(splice(old, source, band.left, band.right), row);
    };
    const moved = after.map((_, y) => saving(y, before[y + by]));
    const exposed = after.map((_, y) => saving(y, blank));
    const { saved, ...rows } = bestRegion(moved, exposed, by);
    const scroll = { ...rows, ...band, by };
    if (saved - extraBytes > mostSaved && !splitsWideCell(before, scroll)) {
      [best, mostSaved] = [scroll, saved - extraBytes];
    }
    return saved > -Infinity ? scroll : undefined;
  }

  for (const by of shifts) {
    const whole = consider(by, { left: 0, right: cols }, 0);
    const band = hasMargins && whole && changedBand(before, after, whole);
    if (band && band.right - band.left > 1) consider(by, band, MARGIN_BYTES);
  }
  return best;
}

/** The distances by which most of the changed pieces are found to have moved. */
function likelyShifts(before: Rows, after: Rows, changed: number[]): number[] {
  const sources = new Map<number, number[]>();
  for (const y of changed) {
    for (const piece of piecesOf(before[y])) {
      const rows = sources.get(piece);
      if (rows) rows.push(y);
      else sources.set(piece, [y]);
    }
  }
  const votes = new Map<number, number>();
  for (const y of changed) {
    for (const piece of piecesOf(after[y])) {
      const rows = sources.get(piece) ?? [];
      if (rows.includes(y)) continue;
      for (const from of rows) votes.set(from - y, (votes.get(from - y) ?? 0) + 1 / rows.length);
    }
  }
  const ranked = [...votes].sort((a, b) => b[1] - a[1] || Math.abs(a[0]) - Math.abs(b[0]));
  const enough = (ranked[0]?.[1] ?? 0) * LEAST_SHARE_OF_VOTES;
  return ranked.slice(0, SHIFTS_TRIED).flatMap(([by, count]) => (count >= enough ? [by] : []));
}

const knownPieces = new WeakMap<Row, number[]>();

/** A hash of the text and place of each piece of a row that is not blank. */
function piecesOf(row: Row | undefined): number[] {
  if (!row) return [];
  const known = knownPieces.get(row);
  if (known) return known;
  const pieces = Array<number>(PIECES_PER_ROW).fill(0);
  for (let x = 0; x < row.chars.length; x++) {
    const code = row.chars[x]?.charCodeAt(0) || 0x20;
    if (code === 0x20) continue;
    const index = Math.floor((x * PIECES_PER_ROW) / row.chars.length);
    pieces[index] = (Math.imul(pieces[index] ?? 0, 131) + code + (x << 8)) & 0x3fffffff;
  }
  const filled = pieces.filter((piece) => piece !== 0);
  knownPieces.set(row, filled);
  return filled;
}

/** The region that saves most, given what each row saves if moved into and if left blank. */
function bestRegion(
  moved: number[],
  exposed: number[],
  by: number,
): { top: number; bottom: number; saved: number } {
  if (by < 0) {
    const last = moved.length - 1;
    const { top, bottom, saved } = bestRegion(moved.toReversed(), exposed.toReversed(), -by);
    return { top: last - bottom, bottom: last - top, saved };
  }
  let best = { top: 0, bottom: 0, saved: -Infinity };
  for (let y = 0, top = 0, run = 0; y + by < moved.length; y++) {
    if (run < 0) [top, run] = [y, 0];
    run += moved[y] ?? 0;
    const saved = exposed.slice(y + 1, y + 1 + by).reduce((sum, each) => sum + each, run);
    if (saved > best.saved) best = { top, bottom: y + by, saved };
  }
  return best;
}

function changedBand(before: Rows, after: Rows, { top, bottom }: Scroll): Band {
  const spans = after
    .slice(top, bottom + 1)
    .map((row, i) => changedColumns(before[top + i] ?? row, row))
    .filter(([left, right]) => left < right);
  return {
    left: Math.min(...spans.map(([left]) => left)),
    right: Math.max(...spans.map(([, right]) => right)),
  };
}

function splitsWideCell(rows: Rows, { top, bottom, left, right }: Scroll): boolean {
  return rows.slice(top, bottom + 1).some(({ chars }) => chars[left] === "" || chars[right] === "");
}
