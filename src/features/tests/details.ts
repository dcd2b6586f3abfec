import type { Canvas, Look, Span } from "../../../widgets/canvas.ts";
import { Widget } from "../../../widgets/widget.ts";
import { wrap } from "../../base/graphemes.ts";
import { type DetailLine, detailsOf, isSummaryRepeated } from "../../course/tests/describe.ts";
import { NO_TESTS_HINT } from "../../course/tests/project.ts";
import type { TestResult } from "./api.ts";

const LOOKS: Record<NonNullable<DetailLine["role"]>, Look> = {
  label: "muted",
  expected: "success",
  actual: "error",
  hint: "accent",
};

export interface Subject {
  readonly folder: string;
  readonly result?: TestResult;
  /** Said where there is no result. */
  readonly state?: string;
  readonly notes: readonly string[];
}

/** What the selected test did. The difference comes before the input, since the console is low. */
export class Details extends Widget {
  subject: Subject = { folder: "/", notes: [] };

  override heightFor(width: number): number {
    return this.#rows(width).length;
  }

  override paint(canvas: Canvas): void {
    this.#rows(this.width).forEach((row, y) => canvas.spans(0, y, [row]));
  }

  #rows(columns: number): Span[] {
    const { folder, result, state, notes } = this.subject;
    const prose = (text: string, look?: Look): Span[] =>
      wrap(text, Math.max(1, columns)).map((line) => ({ text: line, look }));
    const noted = notes.flatMap((note) => prose(note, "warning"));
    if (!result) return [...prose(state ?? NO_TESTS_HINT, "muted"), ...noted];
    const details = detailsOf(result, { cwd: folder, columns, isInputLast: true });
    return [
      ...(isSummaryRepeated(result) ? [] : prose(result.summary, "strong")),
      ...details.map(({ text, role }) => ({ text, look: role && LOOKS[role] })),
      ...noted,
    ];
  }
}
