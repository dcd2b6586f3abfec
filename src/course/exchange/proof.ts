// Runs every test, hidden or not, against the solution, and then against the starter.
import fs from "node:fs/promises";
import path from "node:path";
import { UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Assignment } from "../assignment.ts";
import { describeResult, runTests, type Suite } from "../tests/index.ts";
import { listOf } from "./report.ts";
import { sha256 } from "./stored.ts";

const FAILURES_SHOWN = 3;

/** Throws if the solution fails. Gives a sentence for each thing that leaves the proof in doubt. */
export async function prove(
  workspace: Workspace,
  { folder, cases }: Suite,
  { files }: Assignment,
  signal?: AbortSignal,
): Promise<string[]> {
  if (cases.length === 0) return ["It has no tests, so nothing proves that it can be solved."];
  const name = path.basename(folder);
  const isSolved = (file: string): Promise<unknown> =>
    fs.stat(path.join(folder, "solution", file)).catch(() => undefined);
  if (!(await Promise.all(files.map(isSolved))).some(Boolean)) {
    throw new UserError(`${name} is not published: it has no solution/${files[0]}.`, {
      hint: "The tests are proven against the solution.",
    });
  }
  const { results } = await runTests(workspace, folder, { signal });
  const failed = results.filter(({ status }) => status !== "passed" && status !== "skipped");
  if (failed.length > 0) {
    const shown = failed[0]!.status === "unbuilt" ? 1 : FAILURES_SHOWN;
    const details = failed.slice(0, shown).map((each) => describeResult(each, { cwd: folder }));
    throw new UserError(
      `${name} is not published: the solution fails ${failed.length} of ` +
        `${count(results.length, "test")}: ${listOf(failed.map((each) => each.name))}.\n\n` +
        details.map((text) => text.trimEnd()).join("\n\n"),
    );
  }
  const skipped = results.filter(({ status }) => status === "skipped");
  if (skipped.length > 0) return skipped.map((test) => `${test.name} is not run: ${test.summary}`);
  return (await starterPasses(workspace, folder, signal))
    ? ["The starter passes every test, so it may hold the solution."]
    : [];
}

/** Stops at the first failure, since an unfinished starter may use up each test's time. */
async function starterPasses(
  workspace: Workspace,
  folder: string,
  signal?: AbortSignal,
): Promise<boolean> {
  // Links to all but the solution. The name is the same each time, so that the build cache serves.
  const unsolved = path.join(workspace.info.cacheFolder, "starters", sha256(folder).slice(0, 16));
  const remove = (): Promise<void> => fs.rm(unsolved, { recursive: true, force: true });
  const failure = new AbortController();
  await remove();
  try {
    await fs.mkdir(path.join(unsolved, "solution"), { recursive: true, mode: 0o700 });
    for (const name of await fs.readdir(folder)) {
      if (name !== "solution") await fs.symlink(path.join(folder, name), path.join(unsolved, name));
    }
    await runTests(workspace, unsolved, {
      signal: AbortSignal.any([failure.signal, ...(signal ? [signal] : [])]),
      onResult: ({ status }) => status !== "passed" && failure.abort(),
    });
    return !failure.signal.aborted;
  } catch (error) {
    if (failure.signal.aborted) return false;
    throw error;
  } finally {
    await remove();
  }
}
