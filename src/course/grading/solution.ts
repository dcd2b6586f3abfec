// Tries the teacher's solution first. What stops it in the sandbox would give every student a zero.
import fs from "node:fs";
import path from "node:path";
import { isCpp, isSource } from "../../run/c/layout.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { withoutIsolation } from "../isolation/index.ts";
import { CODE, type Isolation, MachineFault } from "../isolation/sandbox.ts";
import type { TestCase } from "../tests/types.ts";
import { type Group, type Plan, stage } from "./plan.ts";
import { buildIn, type GroupRun, runGroup } from "./run-group.ts";
import type { IndexedStudent, StudentRecord, TestRecord } from "./store.ts";
import { readWork } from "./submissions/read.ts";

export const NOTHING_HANDED_IN = "Nothing was handed in.";
/** With fewer students, what all of them fail says nothing of the test or the machine. */
export const MIN_CLASS = 3;
const EMPTY_PROGRAM = Buffer.from("int main(void) { return 0; }\n");

export interface Grader {
  readonly host: Workspace;
  readonly plan: Plan;
  readonly isolation: Isolation;
  readonly isolate: boolean;
  readonly signal?: AbortSignal;
}

async function failuresOf(run: GroupRun): Promise<TestRecord[]> {
  const failures: TestRecord[] = [];
  for await (const result of runGroup(run)) if (result.status !== "passed") failures.push(result);
  return failures;
}

/** Else each student's sandbox would compile the checks' runtime again. */
export async function compileRuntime(
  isolation: Isolation,
  group: Group,
  debug = false,
): Promise<void> {
  const sandbox = await isolation.open({ diskMB: 0 });
  try {
    const file = isCpp(group.target.file ?? "") ? "main.cpp" : "main.c";
    await sandbox.unpack([
      { name: path.join(CODE, file), mode: fs.constants.S_IFREG | 0o644, data: EMPTY_PROGRAM },
    ]);
    const { key, kind, fast, env } = group.target;
    const target = { key, kind, fast, env, file };
    await buildIn(sandbox, { ...group, target }, debug);
    await isolation.shareRuntime(sandbox);
  } finally {
    await sandbox.close();
  }
}

const solutionOf = (plan: Plan): string => path.join(plan.folder, "solution");

/**
 * With no solution to try, the class is the only evidence. Where nobody's work builds, a missing
 * library is likelier than a class of zeros. `recordOf` is called only until somebody's has.
 */
export function faultOfAllBuilds(
  plan: Plan,
  students: readonly IndexedStudent[],
  recordOf: (student: IndexedStudent) => StudentRecord,
): MachineFault | undefined {
  if (fs.existsSync(solutionOf(plan))) return undefined;
  const summaries: string[] = [];
  for (const student of students) {
    const { tests } = recordOf(student);
    if (tests.some(({ status }) => status !== "unbuilt")) return undefined;
    if (tests[0] && tests[0].summary !== NOTHING_HANDED_IN) summaries.push(tests[0].summary);
  }
  if (summaries.length < MIN_CLASS) return undefined;
  const typical = summaries.sort()[summaries.length >> 1];
  return new MachineFault(`Nobody's work builds here, so nobody was graded (${typical}).`, {
    hint: "Install what it needs, or --expose its folder. If the machine is not why, add a solution/ that builds.",
  });
}

/** Gives a warning for each test that the solution fails wherever it runs. */
export async function trySolution(
  { host, plan, isolation, isolate, signal }: Grader,
  group: Group,
  cases: readonly TestCase[],
): Promise<string[]> {
  const folder = solutionOf(plan);
  if (!fs.existsSync(folder)) {
    if (isolate && isSource(group.target.file ?? "")) await compileRuntime(isolation, group);
    return [];
  }
  // The solution may have files that no student hands in, which the tests must then do without.
  const { files } = await readWork([{ path: fs.realpathSync(folder), name: "" }], plan.wanted);
  const run = {
    isolation,
    group,
    cases,
    staged: stage(plan, group, files),
    isTrusted: true,
    signal,
  };
  const failures = await failuresOf(run);
  const [first] = failures;
  if (first?.status === "unbuilt") {
    throw new MachineFault(
      `The solution does not build here, so nobody was graded.\n${first.output}`,
      {
        hint: "Install what it needs or correct it. Use --expose for a folder outside /usr.",
      },
    );
  }
  if (first && isolate) {
    const outside = await failuresOf({ ...run, isolation: await withoutIsolation(host) });
    const blocked = failures.find(({ name }) => !outside.some((each) => each.name === name));
    if (blocked) {
      throw new MachineFault(
        `The solution fails ${blocked.name} only in the sandbox, so nobody was graded.\n${blocked.output}`,
        { hint: "A sandbox has no network, and no folder outside /usr unless you --expose it." },
      );
    }
  }
  return failures.map(({ name, summary }) => `The solution itself fails ${name}: ${summary}`);
}
