// Makes a target ready to run, in a work folder.
import path from "node:path/posix";
import { describeError, UserError } from "../../base/errors.ts";
import { buildProgram, type BuildRequest } from "../../run/c/index.ts";
import { isCpp, isSource, stemOf } from "../../run/c/layout.ts";
import { bareCodeOf } from "../../run/c/source-text.ts";
import { listed } from "../../run/diagnostics/text.ts";
import { defineRunner, type Runner } from "../../run/format/runner.ts";
import { Library } from "../../run/library.ts";
import { commandOf, type Plan, planRun } from "../../run/plan.ts";
import { readProject } from "../../run/project.ts";
import { missingProgram, remedyFor } from "../../run/remedies.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { whyNoAssertions } from "./assertions.ts";
import { TestFiles } from "./files.ts";
import { harnessFor, MARKS_VARIABLE } from "./harness.ts";
import { findCandidates } from "./program.ts";
import type { BuiltTarget, FailedTarget, Target } from "./types.ts";

export interface BuildOptions {
  readonly signal?: AbortSignal;
  /** Builds for the debugger. */
  readonly debug?: boolean;
  /** For languages other than C and C++. The runners of the workspace's machine, unless given. */
  runnerFor?(file: string): Promise<Pick<Runner, "name" | "definition"> | undefined>;
}

const COMMAND_MS = 120_000;
const NOT_FOUND = 127;
/** What each built-in runner needs. Its absence is the machine's fault, and not the program's. */
const TOOLS: Readonly<Record<string, string>> = {
  Go: "go",
  Java: "javac",
  "Node.js": "node",
  Python: "python3",
  Rust: "rustc",
};

const failure = (output: string, isFault?: boolean): FailedTarget => ({
  ok: false,
  output,
  problems: [],
  isFault,
});

export async function whyNoProgram({ fs }: Workspace, folder: string): Promise<FailedTarget> {
  const names = await findCandidates(new TestFiles(fs, folder), ["."]);
  const [first] = names;
  const output = first
    ? `This test could be for any of ${listed(names.slice(0, 8))}. Name it after one, as in tests/${stemOf(first)}/1.in, or set "program" in assignment.json.`
    : `There is no program to test in ${folder}.`;
  return failure(output, true);
}

export async function testRecipe(
  { fs, info }: Workspace,
  root: string,
  file: string,
): Promise<BuildRequest["test"]> {
  const code = bareCodeOf(String(await fs.readFile(file)));
  // Only GNU's linker, and those like it, can wrap `main`.
  return { root, ...harnessFor(code, info.platform === "linux") };
}

async function compile(
  workspace: Workspace,
  cwd: string,
  target: Target,
  file: string,
  { signal, debug }: BuildOptions,
): Promise<BuiltTarget> {
  let output = "";
  const isTest = target.kind === "test";
  const built = await buildProgram(workspace, {
    language: isCpp(file) ? "c++" : "c",
    sources: "needed",
    fast: target.fast && !debug,
    test: isTest ? await testRecipe(workspace, cwd, file) : undefined,
    env: target.env,
    write: (text) => (output += text),
    ...{ file, cwd, debug, signal },
  });
  const { problems } = built;
  if (!built.ok) {
    const lacksFramework = problems.some(
      ({ message, place }) => /^g(test|mock)\/.*No such file/.test(message) && place?.path === file,
    );
    if (!isTest || !lacksFramework) return { ok: false, output, problems };
    return failure(
      "googletest is not installed. Install it (on Debian and Ubuntu: sudo apt install libgmock-dev), or ask your administrator to.",
      true,
    );
  }
  const command = isTest && built.commands.find((each) => each.file === file);
  const unsound = command && (await whyNoAssertions(workspace, cwd, command));
  if (unsound) return unsound;
  const { program, env, sources, unchecked } = built;
  const argv0 = `./${path.basename(program)}`;
  return {
    ok: true,
    command: [program],
    argv0,
    cwd,
    env: isTest && !debug ? { ...env, [MARKS_VARIABLE]: "1" } : env,
    file,
    program,
    sources,
    unchecked,
    problems,
  };
}

/** How the file's runner would run it, with the shell's own arguments for the file's. */
async function planFor(
  workspace: Workspace,
  file: string,
  cwd: string,
  options: BuildOptions,
): Promise<Plan | undefined> {
  const project = await readProject(workspace);
  const own = async (): Promise<Runner | undefined> => {
    const catalog = await new Library(workspace.fs, workspace.fs).load("runner", project);
    return catalog.selecting(file, project.python.version);
  };
  const found = await (options.runnerFor ? options.runnerFor(file) : own());
  if (!found) return undefined;
  const runner = defineRunner(found.name, found.definition);
  const target = { command: file, file, args: { words: [], typed: '"$@"' } };
  return { ...(await planRun(workspace, project, runner, target)), cwd };
}

async function byRunner(
  workspace: Workspace,
  cwd: string,
  file: string,
  options: BuildOptions,
): Promise<BuiltTarget> {
  const plan = await planFor(workspace, file, cwd, options);
  if (!plan) {
    return failure(
      `No runner is for files like ${path.basename(file)}. Write one in .c9/runners.`,
      true,
    );
  }
  const tool = TOOLS[plan.runner.name];
  if (tool && !(await workspace.proc.which(tool))) return failure(remedyFor(tool), true);
  const command = ["bash", "--norc", "-c", commandOf(plan), "bash"];
  // Python would leave a __pycache__ in the project.
  return {
    ok: true,
    command,
    cwd,
    env: { PYTHONDONTWRITEBYTECODE: "1", ...plan.env },
    file,
    problems: [],
  };
}

async function runCommands(
  { proc }: Workspace,
  cwd: string,
  { commands = [] }: Target,
  options: BuildOptions,
): Promise<FailedTarget | undefined> {
  for (const line of commands) {
    const timeout = AbortSignal.timeout(COMMAND_MS);
    const signal = options.signal ? AbortSignal.any([options.signal, timeout]) : timeout;
    const result = await proc
      .exec("sh", ["-c", `PATH=$PATH:.; ${line}`], { cwd, signal })
      .catch((error: unknown) => {
        if (!timeout.aborted) throw error;
        return { code: 1, stdout: "", stderr: `It was stopped after ${COMMAND_MS / 1000} s.` };
      });
    const missing = result.code === NOT_FOUND && missingProgram(result.stderr);
    if (missing) return failure(remedyFor(missing), true);
    if (result.code !== 0) return failure(`${line}\n${result.stdout}${result.stderr}`);
  }
  return undefined;
}

async function build(
  workspace: Workspace,
  cwd: string,
  target: Target,
  options: BuildOptions,
): Promise<BuiltTarget> {
  for (const name of [...(target.needs ?? []), ...(target.file ? [target.file] : [])]) {
    const stat = await workspace.fs.stat(path.join(cwd, name)).catch(() => undefined);
    if (stat?.kind !== "file") return failure(`${name} is missing.`);
  }
  const failed = await runCommands(workspace, cwd, target, options);
  if (failed) return failed;
  if (target.kind === "none") return { ok: true, command: [], cwd, env: {}, problems: [] };
  if (!target.file) return whyNoProgram(workspace, cwd);
  const file = path.join(cwd, target.file);
  if (!isSource(file)) return byRunner(workspace, cwd, file, options);
  const built = await compile(workspace, cwd, target, file, options);
  if (built.ok && built.program && target.linkAs) {
    const link = path.join(cwd, target.linkAs);
    await workspace.fs.remove(link).catch(() => {});
    await workspace.fs.symlink(built.program, link);
  }
  return built;
}

/** Rejects only when aborted. What stands in the way besides the code is a result with `isFault`. */
export function buildTarget(
  workspace: Workspace,
  folder: string,
  target: Target,
  options: BuildOptions = {},
): Promise<BuiltTarget> {
  return build(workspace, folder, target, options).catch((error: unknown) => {
    options.signal?.throwIfAborted();
    // A Makefile's or a source's own fault may come as a refusal, too.
    const isMachines =
      !(error instanceof UserError) ||
      !!error.code ||
      /not installed|machine lacks/.test(error.message);
    return failure(describeError(error), isMachines);
  });
}
