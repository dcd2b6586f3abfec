// The gradebook's tab: a heading, the grid, the selected cell in words, and the commonest failures.
import type { Canvas, Span } from "../../../widgets/canvas.ts";
import { type Hint, Widget } from "../../../widgets/widget.ts";
import { clamp } from "../../base/values.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import { Grid } from "./grid.ts";

type Line = readonly Span[];

const MIN_GRID_ROWS = 4;
const MIN_DETAIL_ROWS = 3;

export interface Action {
  readonly key: string;
  /** Without one, the bottom line leaves it out. */
  readonly label?: string;
  readonly run: () => unknown;
}

/** What the view shows, asked for each frame. */
export interface Content {
  heading(): Line;
  /** The first line is a title. */
  detail(width: number): readonly Line[];
  failures(): readonly Line[];
  actions(): readonly Action[];
}

export class GradebookView extends Widget {
  readonly grid = this.add(new Grid());
  #detailTop = 0;
  #failureRows = 0;

  constructor(private readonly content: Content) {
    super();
  }

  override layout(): void {
    const room = this.height - 1;
    const spare = room - MIN_GRID_ROWS - MIN_DETAIL_ROWS;
    const failures = Math.min(this.content.failures().length, Math.floor(room / 6), spare - 1);
    this.#failureRows = failures > 0 ? failures + 1 : 0;
    const rest = room - this.#failureRows;
    const detail = clamp(
      Math.floor(room / 4),
      Math.min(MIN_DETAIL_ROWS, rest - MIN_GRID_ROWS),
      rest,
    );
    const height = Math.min(this.grid.rowCount + 1, rest - Math.max(0, detail));
    this.grid.place({ left: 0, top: 1, height });
    this.#detailTop = 1 + height;
  }

  override paint(canvas: Canvas): void {
    const section = (top: number, end: number, [title = [], ...lines]: readonly Line[]): void => {
      if (top >= end) return;
      canvas.fill(0, top, this.width, "divider", "─");
      if (title.length > 0) canvas.spans(1, top, [{ text: " " }, ...title, { text: " " }]);
      lines.slice(0, end - top - 1).forEach((line, at) => canvas.spans(1, top + 1 + at, line));
    };
    const failuresTop = this.height - this.#failureRows;
    canvas.spans(1, 0, this.content.heading());
    section(this.#detailTop, failuresTop, this.content.detail(this.width - 2));
    section(failuresTop, this.height, [
      [{ text: "Commonest failures", look: "strong" }],
      ...this.content.failures(),
    ]);
  }

  override onKey({ name }: KeyEvent): boolean {
    const action = this.content.actions().find(({ key }) => key === name);
    if (action) this.perform(action.run);
    return !!action;
  }

  override hints(): Hint[] {
    return this.content.actions().flatMap(({ key, label }) => (label ? { key, label } : []));
  }
}
