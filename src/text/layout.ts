// How lines fall into screen rows. Nothing here looks further than the line it is asked about, so
// the size of the file does not matter.
import type { EditorState, Line } from "@codemirror/state";
import { isPrintableAscii } from "../base/graphemes.ts";
import { clamp } from "../base/values.ts";
import { cellsOf, columnAfter, snapToGrapheme, widthAt, type Cell } from "./cells.ts";
import { foldAfter, foldHiding, type TextSpan } from "./folds.ts";
import { leadingSpace } from "./indentation.ts";
import { optionsOf } from "./options.ts";

/** A line longer than this always wraps, and is laid out a block of rows at a time. */
export const LONG_LINE = 5000;
const ROWS_PER_BLOCK = 32;
const MIN_WRAP_WIDTH = 4;

/** A position where a line wraps belongs to the later row. */
export interface VisualRow extends TextSpan {
  readonly line: Line;
  /** The blank cells before a wrapped row's text. */
  readonly indent: number;
}

export class TextLayout {
  readonly #tabSize: number;
  readonly #wrap: boolean;
  readonly #wrapWidth: number;
  #lastRows: readonly VisualRow[] = [];

  constructor(
    private readonly state: EditorState,
    width: number,
    /** The lines that wrap whatever the options say. */
    private readonly mustWrap?: (line: Line) => boolean,
  ) {
    ({ tabSize: this.#tabSize, wrap: this.#wrap } = optionsOf(state));
    // The last column is for the cursor at the end of a full row.
    this.#wrapWidth = Math.max(MIN_WRAP_WIDTH, width - 1);
  }

  wraps(line: Line): boolean {
    return this.#wrap || line.length > LONG_LINE || (this.mustWrap?.(line) ?? false);
  }

  /** The row that shows `pos`, or the fold that hides it. */
  rowAt(pos: number): VisualRow {
    pos = foldHiding(this.state, pos)?.from ?? pos;
    const line = this.state.doc.lineAt(pos);
    const isWhole =
      !this.wraps(line) || (line.length <= this.#wrapWidth && isPrintableAscii(line.text));
    return isWhole
      ? { line, from: line.from, to: line.to, indent: 0 }
      : this.#wrappedRowAt(line, pos);
  }

  #wrappedRowAt(line: Line, pos: number): VisualRow {
    const holds = (row: VisualRow): boolean =>
      row.from <= pos && (pos < row.to || (pos === row.to && pos === row.line.to));
    return (
      this.#lastRows.find(holds) ?? (this.#lastRows = this.#rowsAround(line, pos)).find(holds)!
    );
  }

  next(row: VisualRow): VisualRow | undefined {
    if (row.to < row.line.to) return this.rowAt(row.to);
    const end = foldAfter(this.state, row.to)?.to ?? row.to;
    return end < this.state.doc.length ? this.rowAt(end + 1) : undefined;
  }

  previous(row: VisualRow): VisualRow | undefined {
    return row.from > 0 ? this.rowAt(row.from - 1) : undefined;
  }

  /** The row `distance` further down (or up), or the last one there is. */
  move(row: VisualRow, distance: number): VisualRow {
    for (let left = Math.abs(distance); left > 0; left--) {
      const further = distance > 0 ? this.next(row) : this.previous(row);
      if (!further) break;
      row = further;
    }
    return row;
  }

  /** At most `count` rows, from `first` down. */
  rowsFrom(first: VisualRow, count: number): VisualRow[] {
    const rows: VisualRow[] = [];
    for (let row: VisualRow | undefined = first; row && rows.length < count; row = this.next(row)) {
      rows.push(row);
    }
    return rows;
  }

  cells({ line, from, to, indent }: VisualRow): Cell[] {
    return cellsOf(line.text.slice(from - line.from, to - line.from), this.#tabSize, indent);
  }

  xOf(row: VisualRow, pos: number): number {
    const isSimple = row.line.length <= LONG_LINE && isPrintableAscii(row.line.text);
    if (isSimple) return row.indent + clamp(pos, row.from, row.to) - row.from;
    const before = this.cells(row).findLast(({ offset }) => row.from + offset < pos);
    return before ? before.x + before.width : row.indent;
  }

  posAt(row: VisualRow, x: number): number {
    const cells = this.cells(row);
    const last = row.to < row.line.to ? cells.at(-1) : undefined;
    const cell = cells.find((each) => x < each.x + each.width) ?? last;
    return cell ? row.from + cell.offset : row.to;
  }

  #rowsAround(line: Line, pos: number): VisualRow[] {
    if (line.length <= LONG_LINE) return this.#wrapPart(line, 0, line.length);
    const size = this.#wrapWidth * ROWS_PER_BLOCK;
    const start = (block: number): number =>
      block * size < line.length ? snapToGrapheme(line.text, block * size) : line.length;
    const offset = Math.min(pos - line.from, line.length - 1);
    let block = Math.floor(offset / size);
    if (start(block + 1) <= offset) block++;
    return this.#wrapPart(line, start(block), start(block + 1));
  }

  /** Long lines break anywhere, so that a block of plain text fills its last row. */
  #wrapPart(line: Line, from: number, to: number): VisualRow[] {
    const atWords = line.length <= LONG_LINE;
    const hanging = atWords ? this.#hangingIndent(line) : 0;
    const cells = cellsOf(line.text.slice(from, to), this.#tabSize);
    const position = (index: number): number =>
      line.from + from + (cells[index]?.offset ?? to - from);
    const rows: VisualRow[] = [];
    let first = 0;
    do {
      const indent = first === 0 ? 0 : hanging;
      const end = this.#rowEnd(cells, first, indent, atWords);
      rows.push({ line, from: position(first), to: position(end), indent });
      first = end;
    } while (first < cells.length);
    return rows;
  }

  #hangingIndent(line: Line): number {
    const indent = columnAfter(leadingSpace(line.text), this.#tabSize);
    return indent * 2 <= this.#wrapWidth ? indent : 0;
  }

  #rowEnd(cells: readonly Cell[], first: number, x: number, atWords: boolean): number {
    let afterSpace: number | undefined;
    let seenText = false;
    for (let index = first; index < cells.length; index++) {
      const { grapheme } = cells[index]!;
      x += widthAt(grapheme, x, this.#tabSize);
      if (x > this.#wrapWidth) return afterSpace ?? Math.max(index, first + 1);
      if (grapheme !== " " && grapheme !== "\t") seenText = true;
      else if (atWords && seenText) afterSpace = index + 1;
    }
    return cells.length;
  }
}
