import { spansWidth, type Canvas } from "../../../widgets/canvas.ts";
import { Widget, type Pointer } from "../../../widgets/widget.ts";
import { clamp } from "../../base/values.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { FileDiff } from "../../text/files/comparison.ts";
import { DiffRows, type Piece, type PlacedHunk } from "./rows.ts";

/** Each side then has room for about 44 characters. */
const SIDE_BY_SIDE_COLUMNS = 96;
const CONTEXT_LINES = 3;
/** For the mark beside the current hunk. */
const MARGIN = 1;

function paintRow(canvas: Canvas, x: number, y: number, row: readonly Piece[]): void {
  for (const { text, look, marked } of row) {
    const start = x;
    x = canvas.text(x, y, text, look);
    if (marked) canvas.restyle(start, y, x - start, "current");
  }
}

/** Diffs that scroll, with one current hunk, which is in view if any is. */
export class DiffView extends Widget {
  override focusable = true;
  #diffs: readonly FileDiff[] = [];
  #laidOut: { rows: DiffRows; width: number; sideBySide: boolean } | undefined;
  /** Set by the user. */
  #sideBySide: boolean | undefined;
  #top = 0;
  #current = 0;

  get sideBySide(): boolean {
    return this.#sideBySide ?? this.width >= SIDE_BY_SIDE_COLUMNS;
  }

  get hunk(): PlacedHunk | undefined {
    const hunk = this.#layout.hunks[this.#current];
    return hunk && this.#isInView(hunk) ? hunk : undefined;
  }

  get hasHunks(): boolean {
    return this.#layout.hunks.length > 0;
  }

  /** `2 of 5`. */
  get position(): string {
    const { length } = this.#layout.hunks;
    return length > 1 ? `${this.#current + 1} of ${length}` : "";
  }

  /** With `keepPlace`, these are the same files after a change. */
  show(diffs: readonly FileDiff[], keepPlace = false): void {
    this.#diffs = diffs;
    this.#laidOut = undefined;
    if (!keepPlace) this.#top = this.#current = 0;
    const { hunks } = this.#layout;
    this.#current = clamp(this.#current, 0, hunks.length - 1);
    if (keepPlace && !this.hunk) this.step(0);
    this.invalidate();
  }

  /** Makes a later or an earlier hunk the current one. */
  step(by: number): void {
    const { hunks } = this.#layout;
    this.#current = clamp(this.#current + by, 0, hunks.length - 1);
    const hunk = hunks[this.#current];
    if (hunk && (hunk.top < this.#top || hunk.bottom > this.#top + this.height)) {
      this.#top = hunk.top - Math.min(CONTEXT_LINES, this.height >> 2);
    }
    this.layout();
    this.invalidate();
  }

  switchLayout(): void {
    this.#sideBySide = !this.sideBySide;
    this.step(0);
  }

  override layout(): void {
    this.#top = clamp(this.#top, 0, this.#layout.rows.length - this.height);
  }

  override paint(canvas: Canvas): void {
    const hunk = this.focused ? this.hunk : undefined;
    this.#layout.rows.slice(this.#top, this.#top + this.height).forEach((row, y) => {
      const at = this.#top + y;
      if (hunk && at >= hunk.top && at < hunk.bottom) canvas.text(0, y, ">", "focused");
      paintRow(canvas, MARGIN, y, row);
    });
  }

  override onKey({ name }: KeyEvent): boolean {
    const page = Math.max(1, this.height - 1);
    const distances: Record<string, number> = {
      PageUp: -page,
      PageDown: page,
      Space: page,
      Home: -Infinity,
      End: Infinity,
    };
    if (name === "Up" || name === "Down") this.#move(name === "Up" ? -1 : 1);
    else if (name in distances) this.onScroll(distances[name]!);
    else return false;
    return true;
  }

  override onScroll(rows: number): void {
    this.#top += rows;
    this.layout();
    const { hunks } = this.#layout;
    const inView = hunks.filter((hunk) => this.#isInView(hunk));
    const nearest = inView.at(rows > 0 ? 0 : -1);
    if (!this.hunk && nearest) this.#current = hunks.indexOf(nearest);
    this.invalidate();
  }

  override onMouse({ action, y }: Pointer): boolean {
    if (action !== "down") return false;
    const at = this.#top + y;
    const index = this.#layout.hunks.findIndex(({ top, bottom }) => top <= at && at < bottom);
    if (index >= 0) this.#current = index;
    this.focus();
    this.invalidate();
    return true;
  }

  /** To the next hunk where that is in view, else by a row. */
  #move(by: 1 | -1): void {
    const next = this.#layout.hunks[this.#current + by];
    if (next && this.#isInView(next)) this.#current += by;
    else this.onScroll(by);
    this.invalidate();
  }

  #isInView({ top, bottom }: PlacedHunk): boolean {
    return bottom > this.#top && top < this.#top + this.height;
  }

  get #layout(): DiffRows {
    const { sideBySide } = this;
    const width = this.width - MARGIN;
    if (this.#laidOut?.width !== width || this.#laidOut.sideBySide !== sideBySide) {
      const rows = new DiffRows(this.#diffs, { width, sideBySide, context: CONTEXT_LINES });
      this.#laidOut = { rows, width, sideBySide };
    }
    return this.#laidOut.rows;
  }
}

/** The changed lines alone. It says so where it has no room for all. */
export class Excerpt extends Widget {
  #laidOut: { rows: DiffRows["rows"]; width: number } | undefined;

  constructor(private readonly diff: FileDiff) {
    super();
  }

  override heightFor(width: number): number {
    return this.#rowsFor(width).length;
  }

  override paint(canvas: Canvas): void {
    const rows = this.#rowsFor(this.width);
    const shown = rows.slice(0, rows.length > this.height ? this.height - 1 : undefined);
    shown.forEach((row, y) => paintRow(canvas, 0, y, row));
    const rest = [
      { text: `${rows.length - shown.length} more in Show Changes`, look: "muted" },
    ] as const;
    if (shown.length < rows.length) canvas.spans(this.width - spansWidth(rest), shown.length, rest);
  }

  #rowsFor(width: number): DiffRows["rows"] {
    if (this.#laidOut?.width !== width) {
      const { rows } = new DiffRows([this.diff], { width, sideBySide: false, context: 0 });
      this.#laidOut = { rows, width };
    }
    return this.#laidOut.rows;
  }
}
