import type { Row } from "../../protocol/frame.ts";
import { PLAIN } from "../../protocol/style.ts";
import type { Profile } from "../profile.ts";
import { hasDoubtfulWidth, widestRendering } from "./glyphs.ts";
import type { Pen } from "./pen.ts";
import { changedColumns, isEmpty, sameCell } from "./rows.ts";
import { CSI, csi } from "./sequences.ts";

const ERASE_TO_END = `${CSI}K`;

export interface RowChange {
  readonly y: number;
  readonly before: Row;
  readonly after: Row;
  /** Called once the pen is at the first cell to change. */
  readonly onArrival?: () => void;
}

/** Draws the cells that differ, from left to right. */
export function paintRow(pen: Pen, profile: Profile, change: RowChange): void {
  const { y, before, after } = change;
  const cols = after.chars.length;
  const [left, right] = changedColumns(before, after);
  /** A doubtful glyph may have spilled over the cells before this one. */
  let spoiledUntil = 0;
  const isStale = (x: number): boolean => x < spoiledUntil || !sameCell(before, after, x);

  for (let x = left; x < cols && x < Math.max(right, spoiledUntil);) {
    const char = after.chars[x];
    if (!char || !isStale(x)) {
      x++;
      continue;
    }
    pen.moveTo({ x, y, style: after.styles[x], blank: isEmpty(after, x), row: after });
    if (x === left) change.onArrival?.();
    const erased = erase(x);
    if (erased) {
      x += erased;
      continue;
    }
    const width = after.chars[x + 1] === "" ? 2 : 1;
    if (hasDoubtfulWidth(char)) {
      // Should the terminal draw it narrower, nothing old may show in the second cell.
      if (width === 2 && profile.editsLines) pen.write(csi(2, "X"));
      pen.print(char, width);
      pen.loseColumn();
      spoiledUntil = Math.max(spoiledUntil, x + widestRendering(char));
    } else {
      pen.print(char, width);
    }
    x += width;
  }

  /** Erases the empty cells from `start` if that beats printing them, and returns how many. */
  function erase(start: number): number {
    const style = after.styles[start];
    if (!isEmpty(after, start) || (style !== PLAIN && !profile.erasesInColour)) return 0;
    let [end, stale] = [start, 0];
    for (; end < cols && after.chars[end] === " " && after.styles[end] === style; end++) {
      if (isStale(end)) stale = end + 1 - start;
    }
    const sequence = end === cols ? ERASE_TO_END : csi(stale, "X");
    // Erasing leaves the cursor behind, which costs a move if there is more to draw.
    const catchingUp = end < right && end - start - stale < 4 ? csi(stale, "C").length : 0;
    if (stale <= sequence.length + catchingUp || (end < cols && !profile.editsLines)) return 0;
    pen.write(sequence);
    return end - start;
  }
}
