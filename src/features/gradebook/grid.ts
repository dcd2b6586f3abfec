// Students by tests, with one cell selected. Blessed's table has no such cursor, and draws every row.
import type { Canvas, Span } from "../../../widgets/canvas.ts";
import { type Pointer, Widget } from "../../../widgets/widget.ts";
import { Emitter } from "../../base/emitter.ts";
import { textWidth, truncate } from "../../base/graphemes.ts";
import { clamp } from "../../base/values.ts";
import type { Book, BookRow } from "../../course/grading/book.ts";
import type { TestStatus } from "../../course/tests/types.ts";
import type { KeyEvent } from "../../protocol/input.ts";

const MAX_NAME_WIDTH = 24;
const SCORE_WIDTH = 9;
const MAX_CELL_WIDTH = 12;
/** The column of the whole mark. Tests count from 0. */
export const TOTAL = -1;

const SIGNS: Record<TestStatus, Span> = {
  passed: { text: "✓", look: "success" },
  failed: { text: "F", look: "error" },
  crashed: { text: "C", look: "error" },
  timeout: { text: "T", look: "error" },
  limit: { text: "L", look: "error" },
  unbuilt: { text: "B", look: "warning" },
  skipped: { text: "F", look: "error" },
  fault: { text: "?", look: "muted" },
};

function signOf(cell: BookRow["cells"][number]): Span {
  return typeof cell === "number" ? { text: String(cell), look: "accent" } : SIGNS[cell ?? "fault"];
}

export class Grid extends Widget {
  readonly events = new Emitter<{ select: void; activate: void }>();
  override focusable = true;
  column = TOTAL;
  #tests: Book["tests"] = [];
  #rows: readonly BookRow[] = [];
  #index = 0;
  #top = 0;
  #left = 0;
  #widestName = 0;
  #isRevealing = true;

  get selected(): BookRow | undefined {
    return this.#rows[this.#index];
  }

  get rowCount(): number {
    return this.#rows.length;
  }

  /** The selection stays on the same student, or goes to `name`. */
  show(tests: Book["tests"], rows: readonly BookRow[], name = this.selected?.name): void {
    [this.#tests, this.#rows] = [tests, rows];
    this.#widestName = rows.reduce((widest, row) => Math.max(widest, textWidth(row.name)), 7);
    this.#moveTo(
      rows.findIndex((row) => row.name === name),
      this.column,
    );
  }

  get #nameWidth(): number {
    return Math.min(this.#widestName, MAX_NAME_WIDTH, Math.floor(this.width / 3));
  }

  get #cellsStart(): number {
    return 1 + this.#nameWidth + SCORE_WIDTH;
  }

  /** Wide enough for the tests' names where they fit, and else for their numbers. */
  get #cellWidth(): number {
    const room = Math.floor((this.width - this.#cellsStart - 1) / this.#tests.length);
    const wanted = Math.max(2, ...this.#tests.map(({ name }) => textWidth(name))) + 1;
    return wanted <= Math.min(room, MAX_CELL_WIDTH) ? wanted : this.#tests.length > 99 ? 4 : 3;
  }

  get #columnsInView(): number {
    return Math.max(1, Math.floor((this.width - this.#cellsStart - 1) / this.#cellWidth));
  }

  override layout(): void {
    const rows = this.height - 1;
    if (this.#isRevealing && rows > 0) {
      this.#top = clamp(this.#top, this.#index - rows + 1, this.#index);
    }
    this.#isRevealing &&= rows <= 0;
    this.#top = clamp(this.#top, 0, this.#rows.length - rows);
    const columns = this.#columnsInView;
    this.#left = clamp(this.#left, this.column - columns + 1, this.column);
    this.#left = clamp(this.#left, 0, this.#tests.length - columns);
  }

  override paint(canvas: Canvas): void {
    const [start, width] = [this.#cellsStart, this.#cellWidth];
    const end = this.#left + this.#columnsInView;
    const tests = this.#tests.slice(this.#left, end);
    const xOf = (column: number): number => start + (column - this.#left) * width;
    const right = (y: number, column: number, { text, look }: Span): unknown =>
      canvas.text(
        xOf(column) + width - Math.min(width, textWidth(text)),
        y,
        truncate(text, width),
        look,
      );
    const hasNames = this.#tests.every(({ name }) => textWidth(name) < width);

    canvas.text(1, 0, "Student", "muted");
    canvas.text(start - 7, 0, "Score", this.column === TOTAL ? "strong" : "muted");
    if (this.#left > 0) canvas.text(start - 1, 0, "←", "accent");
    if (end < this.#tests.length) canvas.text(this.width - 1, 0, "→", "accent");
    tests.forEach(({ name }, at) => {
      const column = this.#left + at;
      const look = column === this.column ? "strong" : "muted";
      right(0, column, { text: hasNames ? name : String(column + 1), look });
    });
    this.#rows.slice(this.#top, this.#top + this.height - 1).forEach((row, at) => {
      const [y, isSelected] = [at + 1, this.#top + at === this.#index];
      const score = String(row.score ?? "-");
      canvas.text(1, y, truncate(row.name, this.#nameWidth), isSelected ? "strong" : "text");
      canvas.text(start - 2 - score.length, y, score);
      if (row.hasNotes) canvas.text(start - 2, y, "*", "warning");
      if (row.comments > 0) canvas.text(start - 1, y, "#", "accent");
      tests.forEach((_, offset) =>
        right(y, this.#left + offset, signOf(row.cells[this.#left + offset] ?? null)),
      );
      if (!isSelected) return;
      const [x, size] = this.column === TOTAL ? [start - 8, 6] : [xOf(this.column) + 1, width];
      const cell = canvas.part({ x, y, width: size, height: 1 });
      cell.flatten(this.focused ? "focused" : "current");
    });
  }

  override onKey({ name }: KeyEvent): boolean {
    if (name === "Enter") {
      this.perform(() => this.events.collect("activate"));
      return true;
    }
    const page = Math.max(1, this.height - 2);
    const moves: Record<string, [number, number]> = {
      Up: [-1, 0],
      Down: [1, 0],
      PageUp: [-page, 0],
      PageDown: [page, 0],
      Home: [-Infinity, 0],
      End: [Infinity, 0],
      Left: [0, -1],
      Right: [0, 1],
    };
    const move = moves[name];
    if (move) this.#moveTo(this.#index + move[0], this.column + move[1]);
    return !!move;
  }

  override onMouse({ action, x, y, clicks }: Pointer): boolean {
    if (action !== "down" || y === 0) return false;
    const offset = Math.floor((x - this.#cellsStart - 1) / this.#cellWidth);
    this.#moveTo(this.#top + y - 1, offset < 0 ? TOTAL : this.#left + offset);
    if (clicks === 2) this.perform(() => this.events.collect("activate"));
    return true;
  }

  override onScroll(rows: number): void {
    this.#top += rows;
  }

  #moveTo(index: number, column: number): void {
    this.#index = clamp(index, 0, this.#rows.length - 1);
    this.column = clamp(column, TOTAL, this.#tests.length - 1);
    this.#isRevealing = true;
    this.invalidate();
    this.events.emit("select");
  }
}
