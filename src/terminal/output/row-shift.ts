// Typing or deleting in the middle of a line moves the rest of it, which the terminal can do itself.
import type { Row } from "../../protocol/frame.ts";
import { PLAIN } from "../../protocol/style.ts";
import { hasDoubtfulWidth } from "./glyphs.ts";
import type { Pen } from "./pen.ts";
import type { RowChange } from "./row-painter.ts";
import { changedColumns, distance } from "./rows.ts";
import { csi } from "./sequences.ts";

const MAX_SHIFT = 8;
const MIN_MOVED_CELLS = 4;
/** An edit's own sequence; and a further edit, with the move to it and back. */
const [EDIT_BYTES, SECOND_EDIT_BYTES] = [3, 13];

/** Inserts `amount` blanks at `x`, or deletes cells there if it is negative. */
interface Edit {
  readonly x: number;
  readonly amount: number;
}

/** Shifts cells sideways where that saves bytes, and returns what the row then shows. */
export function shiftRow(pen: Pen, { y, before, after }: RowChange): Row {
  const [left, right] = changedColumns(before, after);
  const edit =
    right - left > MIN_MOVED_CELLS ? likeliestEdit(before, after, left, right) : undefined;
  if (!edit || before.chars.some((char) => char === "" || hasDoubtfulWidth(char))) return before;
  // The opposite edit at the far end keeps a panel on the right in its place.
  const opposite = { x: right - Math.abs(edit.amount), amount: -edit.amount };
  const plans = [[], [edit], edit.amount > 0 ? [opposite, edit] : [edit, opposite]].map((edits) => {
    const row = edits.reduce(applyEdit, before);
    const overhead = [0, EDIT_BYTES, EDIT_BYTES + SECOND_EDIT_BYTES][edits.length] ?? 0;
    return { edits, row, bytes: overhead + distance(row, after) };
  });
  const best = plans.reduce((a, b) => (b.bytes < a.bytes ? b : a));
  for (const { x, amount } of best.edits) {
    pen.moveTo({ x, y, style: PLAIN, blank: true });
    pen.write(csi(Math.abs(amount), amount > 0 ? "@" : "P"));
  }
  return best.row;
}

/** The edit that accounts for most of the text at the end of the change. */
function likeliestEdit(before: Row, after: Row, left: number, right: number): Edit | undefined {
  let best: Edit | undefined;
  let mostMoved = MIN_MOVED_CELLS - 1;
  for (let size = 1; size <= MAX_SHIFT; size++) {
    for (const amount of [size, -size]) {
      const [shorter, longer] = amount > 0 ? [before, after] : [after, before];
      let [x, moved] = [right - size, 0];
      for (; x > left && shorter.chars[x - 1] === longer.chars[x - 1 + size]; x--) {
        if (shorter.chars[x - 1] !== " ") moved++;
      }
      if (moved > mostMoved) [best, mostMoved] = [{ x, amount }, moved];
    }
  }
  return best;
}

function applyEdit(row: Row, { x, amount }: Edit): Row {
  function edited<T>(cells: T[], blank: T): T[] {
    return amount > 0
      ? cells
          .slice()
          .copyWithin(x + amount, x)
          .fill(blank, x, x + amount)
      : cells
          .slice()
          .copyWithin(x, x - amount)
          .fill(blank, amount);
  }
  return { chars: edited(row.chars, " "), styles: edited(row.styles, PLAIN) };
}
