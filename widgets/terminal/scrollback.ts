// Reading an emulator's buffer as text. A point's `y` counts from the top of the scrollback.
import type { IBuffer } from "@xterm/headless";
import { escapeRegExp } from "../../src/base/patterns.ts";
import type { Point } from "../../src/protocol/frame.ts";

/** From `start` up to, and not including, `end`. */
export interface Stretch {
  readonly start: Point;
  readonly end: Point;
}

/** A line longer than this many rows is read in parts. */
const MAX_WRAPPED_ROWS = 200;

export function compare(a: Point, b: Point): number {
  return a.y - b.y || a.x - b.x;
}

/** A line as the program printed it, across the rows that it wrapped to. */
export class PrintedLine {
  readonly firstRow: number;
  readonly lastRow: number;
  readonly text: string = "";
  /** The cell of each code unit of `text`. */
  readonly #cells: Point[] = [];

  constructor(buffer: IBuffer, row: number) {
    const continues = (y: number): boolean =>
      y % MAX_WRAPPED_ROWS !== 0 && buffer.getLine(y)?.isWrapped === true;
    for (this.firstRow = row; continues(this.firstRow);) this.firstRow--;
    for (this.lastRow = row; continues(this.lastRow + 1);) this.lastRow++;
    const cell = buffer.getNullCell();
    for (let y = this.firstRow; y <= this.lastRow; y++) {
      const line = buffer.getLine(y);
      for (let x = 0; line?.getCell(x, cell); x++) {
        const chars = cell.getWidth() === 0 ? "" : cell.getChars() || " ";
        this.text += chars;
        for (let unit = 0; unit < chars.length; unit++) this.#cells.push({ x, y });
      }
    }
  }

  offsetAt(point: Point): number {
    return this.#cells.findLastIndex((cell) => compare(cell, point) <= 0);
  }

  stretch(from: number, to: number): Stretch {
    const end = { x: Infinity, y: this.lastRow };
    return { start: this.#cells[from] ?? end, end: this.#cells[to] ?? end };
  }

  /** The run of characters other than spaces, quotes and brackets around a point. */
  wordAt(point: Point): Stretch {
    const offset = this.offsetAt(point);
    const word = [...this.text.matchAll(/[^\s"'()[\]<>,;]+|./gs)].findLast(
      ({ index }) => index <= offset,
    );
    return this.stretch(word?.index ?? 0, (word?.index ?? 0) + (word?.[0].length ?? 0));
  }
}

export function textOf(buffer: IBuffer, { start, end }: Stretch): string {
  let text = "";
  for (let y = start.y; y <= end.y; y++) {
    const line = buffer.getLine(y);
    if (!line) break;
    if (y > start.y && !line.isWrapped) text = `${text.replace(/ +$/, "")}\n`;
    const to = y === end.y ? Math.min(end.x, line.length) : line.length;
    text += line.translateToString(true, y === start.y ? start.x : 0, to);
  }
  return text;
}

/** The nearest match before or after `from`. Case counts only if the query has a capital. */
export function search(
  buffer: IBuffer,
  query: string,
  from: Point,
  step: 1 | -1,
): Stretch | undefined {
  const pattern = new RegExp(escapeRegExp(query), query === query.toLowerCase() ? "gi" : "g");
  for (let y = from.y; y >= 0 && y < buffer.length;) {
    const line = new PrintedLine(buffer, y);
    const found = [...line.text.matchAll(pattern)]
      .map((match) => line.stretch(match.index, match.index + match[0].length))
      .filter(({ start }) => compare(start, from) * step > 0)
      .at(step > 0 ? 0 : -1);
    if (found) return found;
    y = step > 0 ? line.lastRow + 1 : line.firstRow - 1;
  }
  return undefined;
}
