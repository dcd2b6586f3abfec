// Joins the engine to the session's runners and problems.
import { cached } from "../../base/async.ts";
import type { BuildOptions } from "../../course/tests/index.ts";
import type { Problem } from "../../run/problem.ts";
import type { Diagnostic, DiagnosticCollection } from "../problems/api.ts";
import type { RunService } from "../runs/api.ts";
import type { TestRun } from "./api.ts";

/** The user's and plugins' runners are where tty9 runs, which may not be where the tests do. */
export function runnerFinder(run: RunService): BuildOptions["runnerFor"] {
  return (path) =>
    run.detectRunner({ path }).then(
      ({ name, definition }) => ({ name, definition }),
      () => undefined,
    );
}

function diagnosticOf(problem: Problem, line: number): Diagnostic {
  const { severity, message, explanation, related, fixes, ranges, place } = problem;
  const from = { line, column: place?.column ?? 0 };
  return {
    severity,
    message,
    explanation,
    related,
    fixes,
    range: ranges?.[0] ?? { from, to: { line, column: Number.MAX_SAFE_INTEGER } },
  };
}

/** Marks the lines that did not compile, crashed or leaked. */
export function publish(collection: DiagnosticCollection, { problems, results }: TestRun): void {
  const byFile = new Map<string, Map<string, Diagnostic>>();
  const found = results.flatMap((result) =>
    result.status === "timeout" ? [] : (result.problems ?? []),
  );
  for (const problem of [...problems, ...found]) {
    const { place, message } = problem;
    if (!place) continue;
    const own = cached(byFile, place.path, () => new Map<string, Diagnostic>());
    cached(own, `${place.line} ${message}`, () => diagnosticOf(problem, place.line));
  }
  for (const [file, diagnostics] of byFile) collection.set(file, [...diagnostics.values()]);
}
