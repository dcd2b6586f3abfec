import type { Registration } from "../../base/disposable.ts";
import type { Listenable } from "../../base/emitter.ts";
import type { Window } from "../../kernel/window.ts";
import type { BuildRequest } from "../../run/c/request.ts";
import type { Arguments } from "../../run/format/command-line.ts";
import type { Runner } from "../../run/format/runner.ts";
import type { Problem } from "../../run/problem.ts";
import type { DebugLauncher } from "../../workspace/debug-target.ts";
import type { ExitStatus } from "../../workspace/workspace.ts";

export type { Runner };

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    run: RunService;
  }
}

/** A runner's fields, as in a `.run` file. */
export type RunnerDefinition = Readonly<Record<string, unknown>>;

/** Cloud9's numbers: stopping, stopped, starting, started. */
export type RunState = -1 | 0 | 1 | 2;

export interface RunOptions {
  /** A file, absolute or from the workspace's folder; or a command. */
  readonly path?: string;
  readonly args?: readonly string[];
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly debug?: boolean;
  /** For its tab, in place of the file's name. */
  readonly title?: string;
  /** A file to read in place of the keyboard. */
  readonly stdin?: string;
  /**
   * For a runner that builds a test program.
   * @internal
   */
  readonly test?: BuildRequest["test"];
}

export interface RunResult extends ExitStatus {
  /** The last 256 KB that the program wrote to its terminal, as plain text. */
  readonly output: string;
  readonly problems: readonly Problem[];
  readonly buildFailed: boolean;
}

export interface ProcessEvents {
  /** What the program has written to its terminal, escape sequences included. */
  output: string;
  starting: void;
  started: void;
  stopping: void;
  stopped: void;
}

/** One run, with its build. Running again makes another. */
export interface RunProcess extends Listenable<ProcessEvents> {
  /** Its tab's name. */
  readonly name: string;
  /**
   * The window that started it, for as long as that is open.
   * @internal
   */
  readonly window: Window;
  readonly running: RunState;
  /** 0 until the program has started. */
  readonly pid: number;
  /** These three are known once the runner has been chosen. */
  readonly runner: Runner | undefined;
  readonly file: string | undefined;
  readonly debug: boolean;
  /**
   * What the user gave a run of their own, once its program has started. `keys` is missing where
   * too many were typed to keep.
   * @internal
   */
  readonly ran?: { readonly args: Arguments; readonly cwd: string; readonly keys?: Buffer };
  /** Never rejects. A run that could not start has said why in its tab, and has the code 1. */
  readonly exited: Promise<ExitStatus>;
  /** Resolves with `exited`. */
  readonly result: Promise<RunResult>;
  /** Ends the program and all its descendants. */
  stop(): Promise<void>;
  /** Runs the same again in the same tab, stopping what runs there. */
  restart(options?: { readonly debug?: boolean }): Promise<RunProcess>;
}

export interface RunEvents {
  create: { process: RunProcess };
  /** Before the build. */
  starting: { process: RunProcess };
  started: { process: RunProcess };
  /** All of the run's problems so far: after its build, and again when it ends. */
  problems: {
    process: RunProcess;
    problems: readonly Problem[];
    buildFailed: boolean;
    /** Whether the user has typed to this run or the one before, and so may be typing ahead. */
    expectsInput: boolean;
  };
  stopping: { process: RunProcess };
  stopped: { process: RunProcess };
}

/** Every way of starting a run saves all files and focuses the run's tab in the current window. */
export interface RunService extends Listenable<RunEvents> {
  /** Those that have not stopped. */
  readonly processes: readonly RunProcess[];
  /** `runner` is `auto`, a runner's name or a definition. Runs of one `name` share a tab. */
  run(runner: string | RunnerDefinition, options: RunOptions, name?: string): Promise<RunProcess>;
  /**
   * What the Run command does: runs the focused run tab, else the default configuration, else the
   * focused file. `debug` holds for this once, whatever the tab's toggle says.
   */
  runFocused(options?: { readonly debug?: boolean }): Promise<RunProcess>;
  stopAll(): Promise<void>;
  /**
   * The files of variables that configurations name, as they were typed.
   * @internal
   */
  listEnvFiles(): Promise<string[]>;

  addRunner(name: string, definition: RunnerDefinition): Registration;
  addBuilder(name: string, definition: RunnerDefinition): Registration;
  getRunner(name: string): Promise<Runner>;
  listRunners(): Promise<string[]>;
  /** The runner that `auto` stands for. */
  detectRunner(options: { readonly path: string }): Promise<Runner>;
  /** `name` is what runners give as their `debugger`. */
  registerDebugger(name: string, launcher: DebugLauncher): Registration;
}
