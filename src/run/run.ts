// One run, from the info line to the explanation of how it ended.
import { within } from "../base/async.ts";
import { describeError, errorCode, UserError } from "../base/errors.ts";
import { printable, wrap } from "../base/graphemes.ts";
import type { DebugTarget } from "../workspace/debug-target.ts";
import type { ExitStatus, Pty, Workspace } from "../workspace/workspace.ts";
import { BackgroundWarnings, besideFaults } from "./background-warnings.ts";
import { BuildProgress } from "./build-progress.ts";
import type { BuildRequest, BuildResult, BuiltProgram } from "./c/index.ts";
import { CRASH_REPORT_VARIABLE } from "./checks/runtime/report.ts";
import type { ParallelRun } from "./cluster/index.ts";
import { expandCmd } from "./expand/cmd.ts";
import { expandInfo } from "./expand/text.ts";
import type { BuildField } from "./format/runner.ts";
import {
  explainLimit,
  imposeLimits,
  mentionMemoryLimit,
  type Limits,
  type LimitRefusal,
} from "./limits.ts";
import { commandOf, movedTo, type Plan } from "./plan.ts";
import type { Problem } from "./problem.ts";
import { missingProgram, remedyFor, scriptRemedy } from "./remedies.ts";
import type { ProgramLaunch, OutputListener, Program, Stage } from "./stage.ts";

/** How long a runner's `cmdStop` or `cmdCleanup` may take. */
const STOP_COMMAND_MS = 5000;
const STOP_GRACE_MS = 1000;
/** How much of the output's end is searched for the cause of a failure. */
const TAIL_BYTES = 4096;
const NOT_FOUND = 127;

/** Shell functions that only a profile defines. Other runners are spared a login shell's start. */
const NEEDS_PROFILE = /(^|[;&|]\s*)(nvm|rvm|conda|module|sdk|workon) /m;

/** Valgrind has checks of its own, and a limit on addresses leaves no room for ours. */
const RULES_OUT_CHECKS = /\bvalgrind\b|\bulimit\b[^;&|]* -\w*v/;

export const INTERRUPTED: ExitStatus = { code: 130, signal: "SIGINT" };

export interface ExecuteOptions {
  readonly limits: Limits;
  /** Stops the run. */
  readonly signal: AbortSignal;
  /** Ends after the runner's `build`. */
  readonly buildOnly?: boolean;
  readonly choose?: BuildRequest["choose"];
  readonly onStart?: (pid: number) => void;
  /** Takes all the problems so far: after a build, and again at the end. */
  readonly onProblems?: (problems: readonly Problem[], buildFailed: boolean) => void;
}

/** Rejects with a `UserError` where the program could not be started. */
export async function execute(
  workspace: Workspace,
  plan: Plan,
  stage: Stage,
  options: ExecuteOptions,
): Promise<ExitStatus> {
  const { signal } = options;
  const parallel =
    plan.runner.launcher &&
    new (await import("./cluster/index.ts")).ParallelRun(workspace, plan, signal, (message) =>
      notify(stage, message),
    );
  try {
    return await new Run(workspace, plan, stage, options, parallel).execute();
  } catch (error) {
    if (signal.aborted) return INTERRUPTED;
    throw error;
  } finally {
    await parallel?.close();
  }
}

/** Says a sentence of tty9's own, set apart from the program's output. */
export function notify(stage: Stage, message: string): void {
  const text = printable(message);
  stage.say(stage.color ? `\x1b[33m${wrap(text, stage.columns).join("\n")}\x1b[m\n` : `${text}\n`);
}

export function sayExit(stage: Stage, code: number): void {
  const line = `Process exited with code: ${code}`;
  stage.say(stage.color ? `\x1b[0;2m${line}\x1b[m\n` : `${line}\n`);
}

/** A runner's own PATH need not lead to bash. */
async function withBash<T>(start: (bash: string) => Promise<T>): Promise<T> {
  for (const bash of ["bash", "/bin/bash"]) {
    try {
      return await start(bash);
    } catch (error) {
      if (error instanceof UserError || errorCode(error) !== "ENOENT") throw error;
    }
  }
  throw new UserError(remedyFor("bash"));
}

class Run {
  #built: BuiltProgram | undefined;
  #tail: Buffer = Buffer.alloc(0);
  /** What the program's own output and end showed. */
  #found: readonly Problem[] = [];

  constructor(
    private readonly workspace: Workspace,
    private plan: Plan,
    private readonly stage: Stage,
    private readonly options: ExecuteOptions,
    private readonly parallel: ParallelRun | undefined,
  ) {}

  async execute(): Promise<ExitStatus> {
    const { plan, stage, options, parallel } = this;
    const { info, build } = plan.runner;
    if (info && !options.buildOnly) {
      const text = expandInfo(info, plan.variables).trimEnd();
      stage.say(stage.color ? `\x1b[1m${text}\x1b[m\n` : `${text.replace(/\x1b\[[\d;]*m/g, "")}\n`);
    }
    const built = build && (await this.#build(build));
    if (built) options.onProblems?.(built.problems, !built.ok);
    if (built?.ok === false) return { code: 1 };
    this.#built = built;
    const warnings = built && !build?.fast ? this.#startAnalysis(built) : undefined;
    if (built && options.buildOnly) return { code: 0 };
    if (!build) await this.#checkScript();
    if (built?.cwd) this.plan = movedTo(plan, built.cwd);
    if (built?.unchecked) {
      const { uncheckedNotice } = await import("./checks/notice.ts");
      const notice = await uncheckedNotice(this.workspace, built.unchecked);
      if (notice) notify(stage, notice);
    }

    const { ProblemWatcher, formatProblem } = await import("./diagnostics/index.ts");
    const ready = built && parallel ? await parallel.prepare(built, this.plan) : built;
    const watcher = new ProblemWatcher(this.workspace, { cwd: plan.cwd, built: ready });
    const status = await this.#runProgram(ready, (chunk) => {
      watcher.write(chunk);
      this.#tail = Buffer.concat([this.#tail, chunk.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
    });
    // The debugger paused at a crash and placed it. Its signal alone says less, or something else.
    const found = (await watcher.finish(status)).filter(
      ({ phase, place }) => !plan.debug || phase === "build" || place,
    );
    const problems = ready && parallel ? await parallel.problems(ready, found) : found;
    const style = { cwd: plan.cwd, color: stage.color, columns: stage.columns };
    const late = (await warnings?.settle()) ?? [];
    for (const problem of [...besideFaults(late, problems), ...problems]) {
      stage.say(formatProblem(problem, style));
    }
    if (warnings?.isCutShort) {
      notify(stage, "The search for more warnings goes on at the next run.");
    }
    const compileFailed = problems.some(
      (each) => each.phase === "build" && each.severity === "error",
    );
    const cause =
      options.signal.aborted || compileFailed ? undefined : this.#explain(status, watcher.refused);
    if (cause) notify(stage, cause);
    this.#found = problems;
    this.#report(built, warnings, compileFailed);
    return status;
  }

  #startAnalysis(built: BuiltProgram): BackgroundWarnings {
    const { signal, onProblems } = this.options;
    const onFound = onProblems && ((): void => this.#report(built, warnings, false));
    const warnings = new BackgroundWarnings(this.workspace, built, {
      env: this.plan.env,
      signal,
      onFound,
    });
    return warnings;
  }

  #report(
    built: BuiltProgram | undefined,
    warnings: BackgroundWarnings | undefined,
    failed: boolean,
  ): void {
    const late = besideFaults(warnings?.found ?? [], this.#found);
    this.options.onProblems?.([...(built?.problems ?? []), ...late, ...this.#found], failed);
  }

  async #checkScript(): Promise<void> {
    const { file, runner } = this.plan;
    const remedy = await scriptRemedy(this.workspace, file, runner.name === "Shell command");
    if (remedy) notify(this.stage, remedy);
  }

  async #build(recipe: BuildField): Promise<BuildResult> {
    const { file, env, debug, cwd } = this.plan;
    if (!file) throw new UserError("There is nothing to build.", { hint: "Give a source file." });
    const { buildProgram } = await import("./c/index.ts");
    const { choose } = this.options;
    const { cmd, script } = this.plan.runner;
    const progress = new BuildProgress(this.stage);
    const build = (request: BuildRequest): Promise<BuildResult> =>
      this.parallel?.build(request) ?? buildProgram(this.workspace, request);
    return build({
      ...recipe,
      checks: recipe.checks !== false && !RULES_OUT_CHECKS.test(JSON.stringify([cmd, script])),
      file,
      env,
      debug,
      cwd,
      args: this.plan.isCwdDefault && !this.options.buildOnly ? this.plan.args.words : undefined,
      signal: this.options.signal,
      choose: choose && ((programs) => progress.whileAsking(() => choose(programs))),
      color: this.stage.color,
      columns: this.stage.columns,
      write: (text) => progress.say(text),
      onCompile: (name) => void (progress.source = name),
    }).finally(() => progress.dispose());
  }

  async #runProgram(
    built: BuiltProgram | undefined,
    onOutput: OutputListener,
  ): Promise<ExitStatus> {
    const { plan } = this;
    const env = { ...plan.env, ...built?.env };
    if (!plan.debug) {
      const code =
        (built && this.parallel?.command(built.program)) ?? commandOf(plan, built?.program);
      const unwatched = this.#reportsByFile(built);
      return this.#await(await this.#startShell(code, { env, unwatched }, onOutput));
    }
    const { commandWithStandIn, debugCmd, plainStart } = await import("./debug-command.ts");
    // Without a program, the runner names its own to the shim.
    const program = built?.program ?? (plan.runner.debugger === "gdb" ? undefined : plan.file);
    const { dropped } = debugCmd(plan);
    if (dropped) notify(this.stage, `The debugger runs the program without ${dropped}.`);
    const plain = plainStart(plan);
    const start = (target: Omit<DebugTarget, "debugger">): Promise<Pty> =>
      this.#startDebugger({ ...target, warnings: built?.problems }, onOutput);
    if (program && plain) {
      const target = { program, cwd: plan.cwd, env, ...plain };
      return this.#await(await start(target));
    }
    const { GdbShim } = await import("./gdb-shim.ts");
    const shim = new GdbShim(this.workspace, start, (message) => notify(this.stage, message));
    try {
      const command = await shim.install(
        program ? commandWithStandIn(plan, shim.standInFor(program)) : commandOf(plan),
      );
      const status = await this.#await(await this.#startShell(command, { env }, onOutput));
      if (!shim.called && status.code === 0) {
        const missed = program ? "ran the program" : "called c9gdbshim.js";
        notify(this.stage, `Nothing was debugged: the runner never ${missed}.`);
      }
      return status;
    } finally {
      await shim.close();
    }
  }

  #startDebugger(target: Omit<DebugTarget, "debugger">, onOutput: OutputListener): Promise<Pty> {
    const name = this.plan.runner.debugger;
    if (!name || !this.stage.debug) {
      throw new UserError(`${this.plan.runner.name} cannot debug here.`);
    }
    this.options.signal.throwIfAborted();
    return this.stage.debug({ ...target, debugger: name, limits: this.#limitsFor("sh") }, onOutput);
  }

  /** Whether this is a plain C program, all of whose faults the crash reporter tells of. */
  #reportsByFile(built: BuiltProgram | undefined): boolean {
    const { build, script, cmd = ["$program"] } = this.plan.runner;
    const isPlain = build?.language === "c" && !script && !this.parallel && cmd[0] === "$program";
    return (
      isPlain &&
      built?.env[CRASH_REPORT_VARIABLE] !== undefined &&
      !this.#flags.includes("-fsanitize") &&
      !this.options.limits.memoryMB &&
      !this.options.limits.processes
    );
  }

  #startShell(
    code: string,
    launch: Pick<ProgramLaunch, "env" | "unwatched">,
    onOutput: OutputListener,
  ): Promise<Program> {
    const { runner, cwd } = this.plan;
    const startUp = NEEDS_PROFILE.test(runner.script ?? "") ? "--login" : "--norc";
    const args = [startUp, "-c", this.#limitsFor("bash") + code];
    this.options.signal.throwIfAborted();
    return withBash((command) => this.stage.start({ command, args, cwd, ...launch }, onOutput));
  }

  /** Every place where a compiler's flag may have been given, as one text. */
  get #flags(): string {
    const { CFLAGS, CXXFLAGS, LDFLAGS } = { ...this.workspace.info.env, ...this.plan.env };
    const commands = this.#built?.commands?.map((command) => command.arguments);
    return JSON.stringify([this.plan.runner.definition, CFLAGS, CXXFLAGS, LDFLAGS, commands]);
  }

  #limitsFor(shell: "bash" | "sh"): string {
    const sanitized = this.plan.runner.build?.sanitize || /-fsanitize=\S*address/.test(this.#flags);
    return imposeLimits(this.options.limits, shell, sanitized);
  }

  async #await(program: Program): Promise<ExitStatus> {
    const { signal, onStart } = this.options;
    let stopping: Promise<void> | undefined;
    const stop = (): void => void (stopping = this.#stop(program));
    if (signal.aborted) stop();
    else signal.addEventListener("abort", stop);
    onStart?.(program.pid);
    try {
      return await program.exited;
    } finally {
      signal.removeEventListener("abort", stop);
      await stopping;
    }
  }

  async #stop(program: Program): Promise<void> {
    const { cmdStop, cmdCleanup } = this.plan.runner;
    if (cmdStop) {
      await this.#runAside(cmdStop);
      await within(STOP_GRACE_MS, program.exited);
    }
    await program.kill();
    if (cmdCleanup) await this.#runAside(cmdCleanup);
  }

  async #runAside(cmd: readonly string[]): Promise<void> {
    try {
      const code = expandCmd(cmd, this.plan);
      const { cwd, env } = this.plan;
      const options = { cwd, env, signal: AbortSignal.timeout(STOP_COMMAND_MS) };
      const { stdout, stderr } = await withBash((bash) =>
        this.workspace.proc.exec(bash, ["--norc", "-c", code], options),
      );
      this.stage.say(printable(stdout + stderr));
    } catch (error) {
      notify(this.stage, `${cmd.join(" ")} failed: ${describeError(error)}`);
    }
  }

  #explain(status: ExitStatus, refused: LimitRefusal | undefined): string | undefined {
    if (status.code === INTERRUPTED.code) return undefined;
    const { limits } = this.options;
    const tail = this.#tail.toString();
    const ofLaunch = this.parallel?.explain(status.code, tail);
    if (ofLaunch) return ofLaunch;
    const missing = status.code === NOT_FOUND ? missingProgram(tail) : undefined;
    if (missing) return remedyFor(missing);
    return explainLimit(limits, status, tail, refused) ?? mentionMemoryLimit(limits, status);
  }
}
