// Parts of the host's frame, for what a follower's window cannot lay out for itself.
import type { Canvas, Rect } from "../../../widgets/canvas.ts";
import { clamp } from "../../base/values.ts";
import type { Point, Row, ScreenFrame } from "../../protocol/frame.ts";
import { PLAIN } from "../../protocol/style.ts";

export function cut({ lines, cursor }: ScreenFrame, { x, y, width, height }: Rect): ScreenFrame {
  const inside = cursor && { x: cursor.x - x, y: cursor.y - y };
  const isInside =
    inside && inside.x >= 0 && inside.x < width && inside.y >= 0 && inside.y < height;
  const rows = lines.slice(y, y + height).map((row) => sliceRow(row, x, x + width));
  return { cols: width, rows: rows.length, lines: rows, cursor: isInside ? inside : null };
}

/** Breaks the rows that are wider than `cols`, and drops the blank ones below the last. */
export function rewrap({ lines, cursor }: ScreenFrame, cols: number): ScreenFrame {
  const wrapped: Row[] = [];
  let [moved, rows] = [null as Point | null, 0];
  lines.forEach((row, y) => {
    const cursorX = cursor?.y === y ? cursor.x : -1;
    // A rule that runs past the edge needs no second row.
    const isContent = (char: string, x: number): boolean =>
      char !== " " && (char !== "─" || x < cols);
    const length = Math.max(row.chars.findLastIndex(isContent), cursorX) + 1;
    for (let from = 0, to = 0; from < Math.max(1, length); from = to) {
      to = from + cols < length ? breakBefore(row, from, from + cols) : from + cols;
      if (cursorX >= from && cursorX < to) moved = { x: cursorX - from, y: wrapped.length };
      wrapped.push(sliceRow(row, from, to));
    }
    if (length > 0) rows = wrapped.length;
  });
  return { cols, rows, lines: wrapped.slice(0, rows), cursor: moved };
}

/** After a space, if there is one in the second half, and never inside a wide character. */
function breakBefore({ chars }: Row, from: number, edge: number): number {
  const afterSpace = chars.lastIndexOf(" ", edge - 1) + 1;
  if (afterSpace > (from + edge) >> 1) return afterSpace;
  return edge - (edge - from > 1 && chars[edge] === "" ? 1 : 0);
}

/** Shows the part at `origin`, which by default is the part that has the cursor. */
export function paintPicture(canvas: Canvas, picture: ScreenFrame, origin?: Point): void {
  const { width, height } = canvas;
  const { cursor } = picture;
  const wanted = origin ?? { x: (cursor?.x ?? 0) - width + 2, y: (cursor?.y ?? 0) - height + 1 };
  const left = clamp(wanted.x, 0, picture.cols - width);
  const top = clamp(wanted.y, 0, picture.rows - height);
  canvas.clear();
  picture.lines.slice(top, top + height).forEach(({ chars, styles }, y) => {
    for (let x = left; x < Math.min(chars.length, left + width); x++) {
      const [char = "", style = PLAIN] = [chars[x], styles[x]];
      if (char && (char !== " " || style !== PLAIN)) canvas.cell(x - left, y, char, style);
    }
  });
  if (cursor) canvas.showCursor(cursor.x - left, cursor.y - top);
}

function sliceRow({ chars, styles }: Row, from: number, to: number): Row {
  return { chars: chars.slice(from, to), styles: styles.slice(from, to) };
}
