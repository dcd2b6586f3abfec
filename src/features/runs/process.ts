import path from "node:path/posix";
import { removeFrom } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { describeError, reportFailure, UserError } from "../../base/errors.ts";
import { readLimits } from "../../run/limits.ts";
import { planRun } from "../../run/plan.ts";
import { PtyStage } from "../../run/pty-stage.ts";
import { execute, INTERRUPTED, notify, sayExit } from "../../run/run.ts";
import type { ExitStatus } from "../../workspace/workspace.ts";
import type { ProcessEvents, Runner, RunProcess, RunState } from "./api.ts";
import type { RunTab } from "./run-tab.ts";
import type { Runs } from "./runs.ts";

const STATES = { stopping: -1, stopped: 0, starting: 1, started: 2 } as const;

export class Process extends Emitter<ProcessEvents> implements RunProcess {
  readonly name: string;
  readonly stage: PtyStage;
  readonly exited: Promise<ExitStatus>;
  running: RunState = STATES.starting;
  pid = 0;
  runner: Runner | undefined;
  file: string | undefined;
  debug = false;
  paused = false;
  readonly #stopper = new AbortController();

  /** `debugOnce` overrides the tab's toggle. Nothing starts until `predecessor` has stopped. */
  constructor(
    private readonly runs: Runs,
    private readonly tab: RunTab,
    private readonly debugOnce: boolean | undefined,
    predecessor: RunProcess | undefined,
  ) {
    super();
    this.name = tab.label;
    this.stage = new PtyStage(runs.services.workspace, tab.view.size, {
      interrupt: () => void this.stop(),
      launchDebugger: (target, size) =>
        runs.hub.debuggerNamed(target.debugger)?.(target, size, (paused) =>
          this.#notePause(paused),
        ) ?? Promise.reject(new UserError(`The debugger ${target.debugger} is no longer loaded.`)),
    });
    runs.hub.processes.push(this);
    this.exited = Promise.resolve(predecessor?.stop()).then(() => this.#live());
  }

  async stop(): Promise<void> {
    if (this.running > STATES.stopped) {
      this.#enter("stopping");
      this.#stopper.abort();
    }
    await this.exited;
  }

  restart({ debug = this.debugOnce }: { debug?: boolean } = {}): Promise<RunProcess> {
    return this.runs.restart(this.tab, debug);
  }

  #notePause(paused: boolean): void {
    if (paused === this.paused) return;
    this.paused = paused;
    this.tab.refresh();
  }

  #enter(state: keyof typeof STATES): void {
    this.running = STATES[state];
    if (state === "stopped") removeFrom<RunProcess>(this.runs.hub.processes, this);
    this.emit(state);
    this.runs.hub.emit(state, { process: this });
  }

  async #live(): Promise<ExitStatus> {
    this.runs.hub.emit("create", { process: this });
    let status: ExitStatus = { code: 1 };
    try {
      status = await this.#run();
      // Alone, the code of the signal that ended it would look like a crash.
      if (this.#stopper.signal.aborted) notify(this.stage, "The run was stopped.");
      sayExit(this.stage, status.code);
    } catch (error) {
      notify(this.stage, describeError(error));
      if (!(error instanceof UserError)) reportFailure(error);
    }
    this.stage.end();
    this.#enter("stopped");
    return status;
  }

  async #run(): Promise<ExitStatus> {
    const { runs, tab, stage } = this;
    const { workspace, save } = runs.services;
    const { signal } = this.#stopper;
    if (!(await save.saveAll({ skipUntitled: true }))) {
      throw new UserError("Nothing was run, because a file was not saved.");
    }
    const [{ runner, target, buildOnly, faults }, limits] = await Promise.all([
      tab.resolve(),
      readLimits(workspace),
    ]);
    for (const fault of faults) notify(stage, `Skipped ${describeError(fault)}`);
    if (this.debugOnce && !runs.hub.debuggerNamed(runner.debugger)) throw cannotDebug(runner);
    this.runner = runner;
    this.file = target.file || undefined;
    this.debug = this.debugOnce ?? tab.debugs;
    tab.widget.invalidate();

    const { configuration, request } = tab;
    const options = { ...configuration, env: { ...configuration.env, ...request?.env } };
    const plan = await planRun(workspace, runs.project, runner, target, {
      ...options,
      debug: this.debug,
    });
    if (signal.aborted) return INTERRUPTED;
    tab.view.folder = plan.cwd;
    this.#enter("starting");
    return execute(workspace, plan, stage, {
      limits,
      signal,
      buildOnly,
      choose: (programs) => this.#choose(programs),
      onStart: (pid) => {
        this.pid = pid;
        if (!signal.aborted) this.#enter("started");
      },
      onProblems: (problems, buildFailed) =>
        runs.hub.emit("problems", {
          process: this,
          problems,
          buildFailed,
          expectsInput: tab.wasTypedInto,
        }),
    });
  }

  async #choose(programs: readonly string[]): Promise<string | undefined> {
    const { prompts, workspace } = this.runs.services;
    const choices = programs.map((file) => ({
      file,
      label: path.relative(workspace.info.root, file),
    }));
    const title = `${path.basename(this.file ?? "")}: run which program?`;
    return (await prompts.choose(title, choices))?.file;
  }
}

export function cannotDebug({ name, debugger: wanted }: Runner): UserError {
  return new UserError(
    wanted ? `tty9 has no debugger for ${wanted}, which ${name} uses.` : `${name} has no debugger.`,
    { hint: "Run without debugging, or choose another runner." },
  );
}
