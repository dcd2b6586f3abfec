// Runs the tests against the solution, against the starter, and in a copy such as students get.
import fs from "node:fs/promises";
import path from "node:path";
import { describeError, UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Assignment } from "../assignment.ts";
import { describeResult, runTests, type Suite } from "../tests/index.ts";
import { createFolder, type Files, MAX_HAND_IN_BYTES, readContent } from "./files.ts";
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

/**
 * An imported test may use a file that is not handed out, and would then fail for every student.
 * Gives a sentence if the solution fails in a copy such as they get.
 */
export async function proveHandout(
  workspace: Workspace,
  { folder, cases }: Suite,
  assignment: Assignment,
  handout: Files,
  signal?: AbortSignal,
): Promise<string[]> {
  const only = cases
    .filter(({ format, hidden }) => !hidden && (format === "autotest" || format === "classroom"))
    .map(({ name }) => name);
  if (only.length === 0) return [];
  const files = new Map(handout);
  for (const name of assignment.files) {
    const file = await fs.realpath(path.join(folder, "solution", name)).catch(() => undefined);
    const content = file && (await readContent("/", file, MAX_HAND_IN_BYTES));
    if (content) files.set(name, content);
  }
  const copy = path.join(workspace.info.cacheFolder, "handouts", sha256(folder).slice(0, 16));
  const remove = (): Promise<void> => fs.rm(copy, { recursive: true, force: true });
  const advice = "Put the files that the tests need in starter/.";
  try {
    await remove();
    await createFolder(copy, files);
    const { results } = await runTests(workspace, copy, { only, signal });
    const failed = results.filter(({ status }) => status !== "passed" && status !== "skipped");
    const names = listOf(failed.map(({ name }) => name));
    return failed.length > 0 ? [`In a student's copy, the solution fails ${names}. ${advice}`] : [];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [`In a student's copy, the tests do not run. ${describeError(error)} ${advice}`];
  } finally {
    await remove();
  }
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
