// The run of the tests before a hand-in. It only ever warns: nothing here stops a hand-in.
import { describeError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { runTests } from "../tests/index.ts";
import type { TestResult } from "../tests/types.ts";
import { listOf, type Report } from "./report.ts";

/** A program that loops would otherwise use up the time limit of each test in turn. */
export const TRIAL_MS = 60_000;

export async function tryTests(
  workspace: Workspace,
  folder: string,
  signal?: AbortSignal,
): Promise<Report> {
  const results: TestResult[] = [];
  const timeout = AbortSignal.timeout(TRIAL_MS);
  const warnings: string[] = [];
  await runTests(workspace, folder, {
    signal: AbortSignal.any([timeout, ...(signal ? [signal] : [])]),
    onResult: (result) => results.push(result),
  }).catch((error: unknown) => {
    if (!timeout.aborted) warnings.push(`The tests could not be run. ${describeError(error)}`);
  });
  if (timeout.aborted) warnings.push("The tests were stopped after a minute.");

  const named = (...statuses: string[]): string[] =>
    results.filter(({ status }) => statuses.includes(status)).map(({ name }) => name);
  const failed = named("failed", "crashed", "timeout", "limit", "unbuilt");
  const notRun = named("skipped", "fault");
  if (failed.length > 0) {
    const why = named("unbuilt").length > 0 ? "Your code does not compile. " : "";
    const verb = failed.length === 1 ? "fails" : "fail";
    warnings.push(
      `${why}${failed.length} of ${count(results.length, "test")} ${verb}: ${listOf(failed)}.`,
    );
  }
  if (notRun.length > 0) warnings.push(`These tests could not be run: ${listOf(notRun)}.`);
  const hasPassed = results.length > 0 && warnings.length === 0;
  const lines = hasPassed
    ? [`Your code passes ${results.length} of ${count(results.length, "test")}.`]
    : [];
  return { lines, warnings };
}
