import type { Span } from "../../../widgets/canvas.ts";
import { Owner } from "../../base/disposable.ts";
import type { Problem, SourcePlace } from "../../run/problem.ts";
import type { TextEdit } from "../../text/positions.ts";
import type { Documents, LineMark, RangeMark } from "../documents/api.ts";
import type { Severity } from "./api.ts";

/** A run's problem, or a plugin's diagnostic, which has no phase. */
export interface Finding extends Omit<Problem, "severity" | "phase"> {
  readonly severity: Severity;
  readonly phase?: Problem["phase"];
  /** It is from a compiler that checks the text between builds. */
  readonly compiles?: boolean;
}

export interface CurrentFix {
  readonly label: string;
  readonly edits: readonly TextEdit[];
}

export const SIGNS: Record<Severity, Span> = {
  error: { text: "×", look: "error" },
  warning: { text: "!", look: "warning" },
  info: { text: "i", look: "accent" },
};

/** Beneath the debugger's arrow, which shares the column. */
const PRIORITIES = { error: -1, warning: -2, info: -3 };

/** A finding whose places follow the edits made since it was found. */
export class ProblemEntry extends Owner {
  readonly underlines: readonly RangeMark[];
  readonly #marks: Map<SourcePlace, LineMark>;
  /** The underline that starts at the place, whose column therefore follows it. */
  readonly #lead: RangeMark | undefined;
  readonly #fixes: { label: string; edits: { mark: RangeMark; text: string }[] }[];

  constructor(
    readonly owner: string,
    readonly problem: Finding,
    documents: Documents,
  ) {
    super();
    const { place, severity, related, phase, ranges = [], fixes = [] } = problem;
    const sign = {
      sign: { ...SIGNS[severity], column: 1 },
      priority: PRIORITIES[severity],
    } as const;
    const places = [...(place ? [place] : []), ...related.map((each) => each.place)];
    const markOf = (each: SourcePlace): LineMark =>
      this.own(documents.markLine(each.path, each.line, each === place ? sign : {}));
    this.#marks = new Map(places.map((each) => [each, markOf(each)]));

    // A compiler's columns are those of the saved text, which may have been edited since.
    const fits = ({ path }: { path: string }): boolean => !phase || !documents.find(path)?.changed;
    this.underlines = (place && fits(place) ? ranges : []).map((range) =>
      this.own(documents.markRange(place!.path, range, { underline: true })),
    );
    this.#lead = this.underlines.find(
      ({ range: { from } }) => from.line === place?.line && from.column === place.column,
    );
    this.#fixes = fixes
      .filter(({ edits }) => edits.every(fits))
      .map(({ label, edits }) => ({
        label,
        edits: edits.map(({ path, from, to, text }) => ({
          mark: this.own(documents.markRange(path, { from, to })),
          text,
        })),
      }));
  }

  get place(): SourcePlace | undefined {
    const place = this.problem.place && this.#now(this.problem.place);
    const start = this.#lead?.isStale ? undefined : this.#lead?.range.from;
    return place && start?.line === place.line ? { ...place, column: start.column } : place;
  }

  get related(): Problem["related"] {
    return this.problem.related.map(({ label, place }) => ({ label, place: this.#now(place) }));
  }

  /** Those whose text has not been touched. */
  get fixes(): CurrentFix[] {
    return this.#fixes
      .filter(({ edits }) => edits.every(({ mark }) => !mark.isStale))
      .map(({ label, edits }) => ({
        label,
        edits: edits.map(({ mark: { path, range }, text }) => ({ path, ...range, text })),
      }));
  }

  #now(place: SourcePlace): SourcePlace {
    const { path, line } = this.#marks.get(place) ?? place;
    return { ...place, path, line };
  }
}
