import path from "node:path";
import type { ExitStatus, Workspace } from "../../workspace/workspace.ts";
import type { Problem } from "../problem.ts";

export interface WatchOptions {
  /** The run's working folder. */
  readonly cwd: string;
  /** What `buildProgram` gave, where it built the program. */
  readonly built?: { readonly program: string; readonly env: Readonly<Record<string, string>> };
}

/** Finds problems in the output of any run. */
export class ProblemWatcher {
  constructor(
    readonly workspace: Workspace,
    readonly options: WatchOptions,
  ) {}

  /** Takes raw terminal output, cut anywhere. */
  write(_output: string | Uint8Array): void {}

  /** Call once, also for a run that was stopped. Never rejects. */
  finish(_status: ExitStatus): Promise<Problem[]> {
    return Promise.resolve([]);
  }
}

export interface FormatOptions {
  /** Paths are shown relative to this folder. */
  readonly cwd: string;
  readonly color?: boolean;
  /** Where to wrap explanations. */
  readonly columns?: number;
}

/** A problem with its explanation and related places, safe for a terminal. Lines end in `\n`. */
export function formatProblem({ place, message }: Problem, { cwd }: FormatOptions): string {
  return `${place ? `${path.relative(cwd, place.path)}:${place.line + 1}: ` : ""}${message}\n`;
}

/** What a debugger knows about why the program stopped. */
export interface Stop {
  /** Such as `SIGSEGV`. */
  readonly signal?: string;
  readonly faultAddress?: bigint;
  /** The number of frames, or the bound at which counting them stopped. */
  readonly stackDepth?: number;
  /** The user's innermost function. */
  readonly functionName?: string;
  /** The end of the program's output, which may hold a sanitizer's or the C library's report. */
  readonly output?: string;
}

export interface Fault {
  /** What happened, in a few words. */
  readonly message: string;
  readonly explanation: string;
}

/** Why the program stopped, in plain words; nothing where it is no fault. */
export function explainStop(stop: Stop): Fault | undefined {
  return stop.signal ? { message: stop.signal, explanation: "" } : undefined;
}
