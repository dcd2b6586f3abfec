// A whole run of a folder's tests, as the user.
import path from "node:path/posix";
import { cached } from "../../base/async.ts";
import { UserError } from "../../base/errors.ts";
import { isRecord } from "../../base/values.ts";
import { readLimits } from "../../run/limits.ts";
import type { Problem, SourcePlace } from "../../run/problem.ts";
import { type Aborted, signalOf, withAborted } from "../../workspace/rpc/abort.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { matchesName } from "../assignment.ts";
import { type BuildOptions, buildTarget } from "./build.ts";
import type { DebugPlan } from "./debug.ts";
import { findTests } from "./find.ts";
import { noteOnAccepted } from "./formats/kattis.ts";
import { workspaceLauncher } from "./launcher.ts";
import { runCase } from "./run-case.ts";
import type { BuiltTarget, Suite, TestCase, TestResult } from "./types.ts";
import { openWorkFolder, type WorkFolder } from "./work-folder.ts";

/** A test without its contents. */
export type TestEntry = Pick<
  TestCase,
  "name" | "format" | "place" | "answer" | "hidden" | "points"
>;

export interface TestList {
  readonly folder: string;
  readonly title?: string;
  /** All of the folder's, though only some may run. */
  readonly tests: readonly TestEntry[];
  readonly notes: readonly string[];
}

export interface TestRun extends TestList {
  readonly results: readonly TestResult[];
  /** The builds' errors and warnings. */
  readonly problems: readonly Problem[];
}

export interface RunOptions extends Pick<BuildOptions, "runnerFor"> {
  /** Names of tests or of their folders, or globs. */
  readonly only?: readonly string[];
  readonly signal?: AbortSignal;
  /** `chosen` are the names of those that will run, in order. */
  onFound?(list: TestList, chosen: readonly string[]): void;
  onResult?(result: TestResult): void;
}

declare module "../../workspace/workspace.ts" {
  interface AgentServices {
    listTests(folder: string): Promise<TestList>;
    planDebug(folder: string, name: string): Promise<DebugPlan>;
    runTests(
      folder: string,
      options: Omit<RunOptions, "signal">,
      aborted: Aborted,
    ): Promise<TestRun>;
  }
}

function listOf({ folder, assignment, cases, notes }: Suite): TestList {
  const tests = cases.map(({ name, format, place, answer, hidden, points }) => ({
    name,
    format,
    place,
    answer,
    hidden,
    points,
  }));
  return { folder, title: assignment?.title, tests, notes: [...notes, ...noteOnAccepted(cases)] };
}

function choose({ cases }: Suite, only: readonly string[] = []): readonly TestCase[] {
  if (only.length === 0) return cases;
  const chosen = only.flatMap((typed) => {
    // A shell completes the name of a test's file.
    const stem = typed.replace(/^(\.\/)?(tests?\/)?|\.(in|out|ans|c|cc|cpp)$|\/$/g, "");
    const readings = [
      cases.filter(({ name }) => name === typed),
      cases.filter(({ name }) => matchesName(stem, name) || matchesName(`${stem}/*`, name)),
      cases.filter(({ name }) => name.endsWith(`/${stem}`)),
    ];
    const found = readings.find((each) => each.length > 0);
    if (found) return found;
    const names = cases.slice(0, 10).map(({ name }) => name);
    const hint = `There are: ${names.join(", ")}${cases.length > names.length ? ", …" : "."}`;
    throw new UserError(`No test is called ${typed}.`, {
      hint: names.length > 0 ? hint : undefined,
    });
  });
  return cases.filter((each) => chosen.includes(each));
}

/** The chosen tests, and those before them that they count on. */
function withEarlier({ cases }: Suite, chosen: readonly TestCase[]): TestCase[] {
  const last = cases.findLastIndex((each) => each.followsEarlier && chosen.includes(each));
  return cases.filter(
    (each, at) => chosen.includes(each) || (at < last && each.format === cases[last]?.format),
  );
}

/** Points every place at the user's own file, and not at its copy. */
function relocated<T>(value: T, work: WorkFolder): T {
  const isPlace = (each: unknown): each is SourcePlace =>
    isRecord(each) && typeof each.path === "string";
  return JSON.parse(JSON.stringify(value), (_, each: unknown) =>
    isPlace(each) ? { ...each, path: work.originOf(each.path) } : each,
  ) as T;
}

/** An output that only a missing validator could judge is neither right nor wrong. */
function withDoubt({ expected }: TestCase, result: TestResult): TestResult {
  if (!expected.caveat || !result.difference?.actual) return result;
  return { ...result, status: "skipped", summary: "The output cannot be judged here" };
}

/** The files that a test expects, and that are not there yet. */
async function absentFiles({ fs }: Workspace, work: WorkFolder, test: TestCase): Promise<string[]> {
  const files = Object.keys(test.expected.files ?? {}).map((name) => path.join(work.path, name));
  const stats = await Promise.all(files.map((file) => fs.stat(file).catch(() => undefined)));
  return files.filter((_, at) => !stats[at]);
}

/** Runs nothing. */
export async function listTests(workspace: Workspace, folder: string): Promise<TestList> {
  if (workspace.link) return (await workspace.link.services()).listTests(folder);
  return listOf(await findTests(workspace, folder));
}

/**
 * Runs the tests one at a time, since they may share files. In a teacher's folder, it tests the
 * solution. It rejects where the tests cannot be read, and when it is aborted.
 */
export async function runTests(
  workspace: Workspace,
  folder: string,
  options: RunOptions = {},
): Promise<TestRun> {
  const { link } = workspace;
  const { signal, ...rest } = options;
  if (link) {
    return withAborted(signal, async (aborted) =>
      (await link.services()).runTests(folder, rest, aborted),
    );
  }

  const suite = await findTests(workspace, folder);
  const chosen = choose(suite, options.only);
  const list = listOf(suite);
  options.onFound?.(
    list,
    chosen.map(({ name }) => name),
  );
  const launch = workspaceLauncher(workspace, signal, await readLimits(workspace));
  const builds = new Map<string, Promise<BuiltTarget>>();
  const results: TestResult[] = [];
  const work = await openWorkFolder(workspace, suite, chosen);
  try {
    for (const test of withEarlier(suite, chosen)) {
      const target = test.unsupported ? { key: "", kind: "none" as const } : test.target;
      const built = await cached(builds, target.key, () =>
        buildTarget(workspace, work.path, target, options),
      );
      const host = { launch, launchFilter: launch, workspace, withNotes: true };
      const toBeMade = await absentFiles(workspace, work, test);
      const result = relocated(withDoubt(test, await runCase(test, built, host)), work);
      // A later test that expects the same file must make it for itself, as it must at grading.
      for (const file of toBeMade) await workspace.fs.remove(file).catch(() => {});
      signal?.throwIfAborted();
      if (!chosen.includes(test)) continue;
      results.push(result);
      options.onResult?.(result);
    }
  } finally {
    await work.remove();
  }
  const built = await Promise.all(builds.values());
  const unchecked = built.flatMap((each) =>
    each.ok && each.unchecked ? `The run-time checks are off: ${each.unchecked}.` : [],
  );
  const problems = relocated(
    built.flatMap((each) => each.problems),
    work,
  );
  return { ...list, notes: [...new Set([...list.notes, ...unchecked])], results, problems };
}

/** The remote end's half of `runTests`. */
export function serveTests(
  workspace: Workspace,
  folder: string,
  options: RunOptions,
  aborted: Aborted,
): Promise<TestRun> {
  return runTests(workspace, folder, { ...options, signal: signalOf(aborted) });
}
