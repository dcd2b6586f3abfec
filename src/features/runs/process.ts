import path from "node:path/posix";
import { StringDecoder } from "node:string_decoder";
import { stripVTControlCharacters } from "node:util";
import { removeFrom } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { describeError, reportFailure, UserError } from "../../base/errors.ts";
import { serviceOf } from "../../kernel/plugin.ts";
import type { Window } from "../../kernel/window.ts";
import { readLimits } from "../../run/limits.ts";
import { type Plan, planRun } from "../../run/plan.ts";
import { PtyStage } from "../../run/pty-stage.ts";
import { execute, INTERRUPTED, notify, sayExit } from "../../run/run.ts";
import type { Configuration } from "../../run/project.ts";
import type { DebugLauncher } from "../../workspace/debug-target.ts";
import type { ExitStatus } from "../../workspace/workspace.ts";
import type { ProcessEvents, RunEvents, Runner, RunProcess, RunResult, RunState } from "./api.ts";
import type { RunnerResolution, Resolver } from "./resolver.ts";
import type { RunOutput } from "./run-output.ts";
import type { HubServices } from "./services.ts";

/** What a process needs of the `run` service. */
export interface ProcessHost extends Pick<Emitter<RunEvents>, "emit"> {
  readonly services: HubServices;
  readonly processes: RunProcess[];
  debuggerNamed(name: string | undefined): DebugLauncher | undefined;
}

/** What a process needs of the run that it belongs to. */
export interface ProcessOwner {
  readonly kind: string;
  readonly label: string;
  readonly configuration: Configuration;
  readonly request: { readonly env?: Readonly<Record<string, string>> } | undefined;
  readonly debugs: boolean;
  readonly wasTypedInto: boolean;
  readonly output: RunOutput;
  readonly resolver: Resolver;
  resolve(): Promise<RunnerResolution>;
  restart(debugOnce: boolean | undefined): Promise<RunProcess>;
  refresh(): void;
}

const STATES = { stopping: -1, stopped: 0, starting: 1, started: 2 } as const;

const KEPT_OUTPUT_BYTES = 256 * 1024;

export class Process extends Emitter<ProcessEvents> implements RunProcess {
  readonly name: string;
  private readonly startedIn: Window;
  readonly stage: PtyStage;
  readonly exited: Promise<ExitStatus>;
  running: RunState = STATES.starting;
  pid = 0;
  runner: Runner | undefined;
  file: string | undefined;
  debug = false;
  paused = false;
  readonly #stopper = new AbortController();
  readonly #decoder = new StringDecoder();
  readonly #recent = { chunks: [] as Buffer[], bytes: 0 };
  #given: Pick<Plan, "args" | "cwd"> | undefined;
  #found: Pick<RunResult, "problems" | "buildFailed"> = { problems: [], buildFailed: false };

  /** `debugOnce` overrides the tab's toggle. Nothing starts until `predecessor` has stopped. */
  constructor(
    private readonly hub: ProcessHost,
    private readonly run: ProcessOwner,
    private readonly debugOnce: boolean | undefined,
    predecessor: RunProcess | undefined,
  ) {
    super();
    this.name = run.label;
    this.startedIn = hub.services.windows.current;
    this.stage = new PtyStage(hub.services.workspace, run.output.size, {
      interrupt: () => void this.stop(),
      onOutput: (chunk) => this.#noteOutput(chunk),
      launchDebugger: (target, size) =>
        hub.debuggerNamed(target.debugger)?.(target, size, (paused) => this.#notePause(paused)) ??
        Promise.reject(new UserError(`The debugger ${target.debugger} is no longer loaded.`)),
    });
    hub.processes.push(this);
    this.exited = Promise.resolve(predecessor?.stop()).then(() => this.#live());
  }

  get window(): Window {
    const { windows } = this.hub.services;
    return windows.all.includes(this.startedIn) ? this.startedIn : windows.current;
  }

  get ran(): RunProcess["ran"] {
    return this.#given && { ...this.#given, keys: this.stage.keys };
  }

  get result(): Promise<RunResult> {
    return this.exited.then((status) => {
      const text = String(Buffer.concat(this.#recent.chunks).subarray(-KEPT_OUTPUT_BYTES));
      const output = stripVTControlCharacters(text).replaceAll("\r\n", "\n");
      return { ...status, ...this.#found, output };
    });
  }

  async stop(): Promise<void> {
    if (this.running > STATES.stopped) {
      this.#enter("stopping");
      this.#stopper.abort();
    }
    await this.exited;
  }

  restart({ debug = this.debugOnce }: { debug?: boolean } = {}): Promise<RunProcess> {
    return this.run.restart(debug);
  }

  #noteOutput(chunk: Buffer): void {
    const recent = this.#recent;
    recent.chunks.push(chunk);
    recent.bytes += chunk.length;
    if (recent.bytes > 2 * KEPT_OUTPUT_BYTES) {
      recent.chunks = [Buffer.concat(recent.chunks).subarray(-KEPT_OUTPUT_BYTES)];
      recent.bytes = KEPT_OUTPUT_BYTES;
    }
    if (this.listenerCount("output") > 0) this.emit("output", this.#decoder.write(chunk));
  }

  #notePause(paused: boolean): void {
    if (paused === this.paused) return;
    this.paused = paused;
    this.run.refresh();
  }

  #enter(state: keyof typeof STATES): void {
    this.running = STATES[state];
    if (state === "stopped") removeFrom<RunProcess>(this.hub.processes, this);
    this.emit(state);
    this.hub.emit(state, { process: this });
  }

  async #live(): Promise<ExitStatus> {
    this.hub.emit("create", { process: this });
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
    const { hub, run, stage } = this;
    const { workspace } = hub.services;
    const { signal } = this.#stopper;
    if (!(await serviceOf(this.window, "save").saveAll({ skipUntitled: true }))) {
      throw new UserError("Nothing was run, because a file was not saved.");
    }
    const [{ runner, target, buildOnly, faults }, limits] = await Promise.all([
      run.resolve(),
      readLimits(workspace),
    ]);
    for (const fault of faults) notify(stage, `Skipped ${describeError(fault)}`);
    if (this.debugOnce && !hub.debuggerNamed(runner.debugger)) throw cannotDebug(runner);
    this.runner = runner;
    this.file = target.file || undefined;
    this.debug = this.debugOnce ?? run.debugs;
    run.refresh();

    const { configuration, request } = run;
    const options = { ...configuration, env: { ...configuration.env, ...request?.env } };
    const plan = await planRun(workspace, run.resolver.project, runner, target, {
      ...options,
      debug: this.debug,
    });
    if (signal.aborted) return INTERRUPTED;
    run.output.folder = plan.cwd;
    this.#enter("starting");
    // A listener may have stopped it, so that nothing of it is built or run.
    if (signal.aborted) return INTERRUPTED;
    return execute(workspace, plan, stage, {
      limits,
      signal,
      buildOnly,
      choose: (programs) => this.#choose(programs),
      onStart: (pid) => {
        this.pid = pid;
        if (run.kind === "runner" && !request) this.#given = { args: plan.args, cwd: plan.cwd };
        if (!signal.aborted) this.#enter("started");
      },
      onProblems: (problems, buildFailed) => {
        this.#found = { problems, buildFailed };
        hub.emit("problems", { process: this, ...this.#found, expectsInput: run.wasTypedInto });
      },
    });
  }

  async #choose(programs: readonly string[]): Promise<string | undefined> {
    const { workspace } = this.hub.services;
    const choices = programs.map((file) => ({
      file,
      label: path.relative(workspace.info.root, file),
    }));
    const title = `${path.basename(this.file ?? "")}: run which program?`;
    return (await serviceOf(this.window, "prompts").choose(title, choices))?.file;
  }
}

export function cannotDebug({ name, debugger: wanted }: Runner): UserError {
  return new UserError(
    wanted ? `tty9 has no debugger for ${wanted}, which ${name} uses.` : `${name} has no debugger.`,
    { hint: "Run without debugging, or choose another runner." },
  );
}
