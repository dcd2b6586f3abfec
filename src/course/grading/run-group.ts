// Builds one program in a sandbox, and runs its tests there.
import path from "node:path";
import { UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { type Entry, type Isolation, MachineFault, type Sandbox } from "../isolation/sandbox.ts";
import { TestFiles } from "../tests/files.ts";
import { buildTarget, describeResult, runCase } from "../tests/index.ts";
import { chooseProgram, findCandidates } from "../tests/program.ts";
import type { BuiltTarget, Launcher, TestCase, TestResult } from "../tests/types.ts";
import { type Build, keepBuild, keptBuild } from "./builds.ts";
import type { Group } from "./plan.ts";
import { digestOf, type TestRecord } from "./store.ts";

const MAX_OUTPUT_LENGTH = 8000;
/** With its indent, a line of feedback fits a terminal of 80. */
const COLUMNS = 76;

export interface GroupRun {
  readonly isolation: Isolation;
  readonly group: Group;
  readonly cases: readonly TestCase[];
  readonly staged: readonly Entry[];
  /** Where the build is kept, and the digest of the student's files. */
  readonly kept?: { readonly file: string; readonly digest: string };
  /** The code is the teacher's own. */
  readonly isTrusted?: boolean;
  readonly signal?: AbortSignal;
}

function recordOf(group: Group, test: TestCase, result: TestResult, cwd: string): TestRecord {
  const { name, status, share, place } = result;
  // A sandbox's path means nothing outside it.
  const tidy = (text: string): string => text.replaceAll(`${cwd}/`, "").slice(0, MAX_OUTPUT_LENGTH);
  const isInCode = place && isWithin(cwd, path.normalize(place.path));
  return {
    name,
    fingerprint: test.fingerprint,
    status,
    share,
    summary: tidy(result.summary),
    output:
      status === "passed" ? undefined : tidy(describeResult(result, { cwd, columns: COLUMNS })),
    place: isInCode ? { file: path.relative(cwd, place.path), line: place.line } : undefined,
    isPublic: !test.hidden || (status === "unbuilt" && !group.hasHiddenFiles),
  };
}

/** Where the student has no file of the name that the teacher's program has, theirs is looked for. */
async function ownProgram(
  { fs, info }: Workspace,
  { target, cases }: Group,
): Promise<string | undefined> {
  const files = new TestFiles(fs, info.root);
  if (target.file && (await files.has(target.file))) return target.file;
  const candidates = await findCandidates(files, ["."]);
  const file = chooseProgram(candidates, cases[0]?.name ?? "");
  if (file || candidates.length === 0) return file;
  throw new UserError(`The program could be any of ${candidates.slice(0, 8).join(", ")}.`, {
    hint: "Leave only one among the student's files.",
  });
}

/** The build swallows many errors, and would blame the code for what follows from them. */
export async function buildIn(sandbox: Sandbox, group: Group, debug = false): Promise<BuiltTarget> {
  const { workspace } = sandbox;
  const { runners } = group;
  const file = group.takesAnyProgram ? await ownProgram(workspace, group) : group.target.file;
  if (group.takesAnyProgram && !file) {
    if (sandbox.fault) throw sandbox.fault;
    return { ok: false, output: "No program was handed in.", problems: [] };
  }
  const target = { ...group.target, file };
  const built = await buildTarget(workspace, workspace.info.root, target, {
    runnerFor: runners && ((file) => Promise.resolve(runners.selecting(file, "python3"))),
    debug,
  });
  if (sandbox.fault) throw sandbox.fault;
  if (!built.ok && built.isFault) throw new MachineFault(built.output.trim());
  return built;
}

/** A test's filter is given the expected output, so it runs where no student's program has. */
function filterApart({ isolation, group }: GroupRun): Launcher {
  return async (launch) => {
    const sandbox = await isolation.open(launch.limits);
    try {
      await sandbox.unpack(group.support);
      return await sandbox.launch({ ...launch, cwd: sandbox.workspace.info.root });
    } finally {
      await sandbox.close();
    }
  };
}

/** Throws at a fault of the machine. What it has yielded until then is sound. */
export async function* runGroup(run: GroupRun): AsyncIterable<TestRecord> {
  const { isolation, group, cases, kept, signal } = run;
  const diskMB = Math.max(...cases.map(({ limits }) => limits.diskMB));
  let sandbox = await isolation.open({ diskMB });
  const stop = (): void => void sandbox.close();
  signal?.addEventListener("abort", stop);
  try {
    const key = digestOf(group.digest, kept?.digest ?? "", sandbox.root);
    let build: Build | undefined = kept && keptBuild(kept.file, key);
    await sandbox.unpack(build?.entries ?? run.staged);
    signal?.throwIfAborted();
    const built: BuiltTarget = build?.built ?? (await buildIn(sandbox, group));
    if (run.isTrusted) await isolation.shareRuntime(sandbox);
    if (built.ok && !build) {
      build = { built, entries: await sandbox.pack() };
      if (kept) keepBuild(kept.file, key, build);
    }
    let clean = await sandbox.stamp();
    for (const test of cases) {
      // A test that has changed or left a file must not affect the next.
      if (build && !group.isChain && (await sandbox.stamp()) !== clean) {
        sandbox = await sandbox.renew();
        await sandbox.unpack(build.entries);
        clean = await sandbox.stamp();
      }
      signal?.throwIfAborted();
      const { launch, workspace } = sandbox;
      const result = await runCase(test, built, {
        launch,
        workspace,
        launchFilter: filterApart(run),
      });
      signal?.throwIfAborted();
      if (sandbox.fault) throw sandbox.fault;
      if (result.status === "fault") throw new MachineFault(result.summary);
      yield recordOf(group, test, result, workspace.info.root);
    }
  } finally {
    signal?.removeEventListener("abort", stop);
    await sandbox.close();
  }
}
