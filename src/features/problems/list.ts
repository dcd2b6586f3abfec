import { Emitter } from "../../base/emitter.ts";
import { count } from "../../base/values.ts";
import type { Documents } from "../documents/api.ts";
import { ProblemEntry, type Finding } from "./entry.ts";

/** The owner of what builds and runs find. */
export const RUN_OWNER = "run";

/** The checks' own warnings, such as of a leak, are only notes: the run went as it would have. */
export function isFault({ phase, severity, raw }: Finding): boolean {
  return phase === "run" && (severity === "error" || raw === undefined);
}

/** What stopped the program comes first, then what stopped the build, then the warnings. */
function urgency({ problem: { phase, severity } }: ProblemEntry): number {
  return { error: 6, warning: 3, info: 0 }[severity] + (phase === "run" ? 2 : phase ? 1 : 0);
}

/** Leaves out what a check says of a line that the build speaks of, or that another check has said. */
function withoutRepeats(entries: readonly ProblemEntry[]): ProblemEntry[] {
  const lineOf = ({ place }: ProblemEntry): string => `${place?.path}:${place?.line}`;
  const built = new Set(entries.filter(({ problem }) => problem.phase === "build").map(lineOf));
  const said = new Set<string>();
  return entries.filter((entry) => {
    if (!entry.problem.compiles) return true;
    const saying = `${lineOf(entry)} ${entry.problem.message}`;
    return !built.has(lineOf(entry)) && !said.has(saying) && said.add(saying);
  });
}

/**
 * A check finds every error of syntax and types, but no linker's error, and not every warning. So a
 * warning stays until its text is edited.
 */
function isOutdated(entry: ProblemEntry, checked: readonly Finding[]): boolean {
  const { severity, message, place } = entry.problem;
  if (place?.column === undefined) return false;
  return (
    (severity === "error" && !message.includes("[-Werror")) ||
    entry.underlines.some(({ isStale }) => isStale) ||
    checked.some((each) => each.place?.line === entry.place?.line)
  );
}

/** Every owner's problems, the most urgent first. */
export class ProblemList extends Emitter<{ change: void }> {
  entries: readonly ProblemEntry[] = [];
  /** Such as `1 error, 2 warnings`; nothing where there are none. */
  summary: string | undefined;
  /** Whether any text has changed since the last run began. */
  isBuildOld = false;
  /** With those that `entries` leaves out as repeats. */
  #all: readonly ProblemEntry[] = [];
  /** A run reports its build's problems again when it ends. These stay away. */
  readonly #retired = new WeakSet<Finding>();

  constructor(private readonly documents: Documents) {
    super();
  }

  get hasErrors(): boolean {
    return this.entries[0]?.problem.severity === "error";
  }

  ownedBy(owner: string): ProblemEntry[] {
    return this.entries.filter((entry) => entry.owner === owner);
  }

  /** Puts `findings` in place of `former`. One that is listed already keeps the line it has moved to. */
  replace(
    former: readonly ProblemEntry[],
    owner: string,
    findings: readonly Finding[],
  ): ProblemEntry[] {
    const known = new Map(former.map((entry) => [entry.problem, entry]));
    const fresh = findings
      .filter((it) => !this.#retired.has(it))
      .map((it) => known.get(it) ?? new ProblemEntry(owner, it, this.documents));
    const [leaving, staying] = [new Set(former), new Set(fresh)];
    for (const entry of former) if (!staying.has(entry)) entry.dispose();
    this.#all = [...this.#all.filter((entry) => !leaving.has(entry)), ...fresh];
    this.entries = withoutRepeats(this.#all).sort((a, b) => urgency(b) - urgency(a));
    const counts = (["error", "warning", "info"] as const).flatMap((severity) => {
      const { length } = this.entries.filter(({ problem }) => problem.severity === severity);
      return length > 0 ? [count(length, severity === "info" ? "note" : severity)] : [];
    });
    this.summary = counts.join(", ") || undefined;
    this.emit("change");
    return fresh;
  }

  remove(entries: readonly ProblemEntry[]): void {
    if (entries.length > 0) this.replace(entries, "", []);
  }

  clear(): void {
    this.remove(this.#all);
  }

  /** Drops the build's problems in `path` that a check of newer text has overtaken. */
  retireBuilt(path: string, checked: readonly Finding[]): void {
    if (!this.isBuildOld) return;
    const outdated = this.ownedBy(RUN_OWNER).filter(
      (it) => it.problem.phase === "build" && it.place?.path === path && isOutdated(it, checked),
    );
    for (const { problem } of outdated) this.#retired.add(problem);
    this.remove(outdated);
  }

  onLine(path: string | undefined, line: number): ProblemEntry[] {
    return this.entries.filter(({ place }) => place?.line === line && place.path === path);
  }
}
