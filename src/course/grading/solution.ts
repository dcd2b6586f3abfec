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
import type { TestRecord } from "./store.ts";
import { readWork } from "./submissions/read.ts";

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

/** Gives a warning for each test that the solution fails wherever it runs. */
export async function trySolution(
  { host, plan, isolation, isolate, signal }: Grader,
  group: Group,
  cases: readonly TestCase[],
): Promise<string[]> {
  const folder = path.join(plan.folder, "solution");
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
