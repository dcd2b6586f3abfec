import { UserError } from "../../base/errors.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Launcher, Outcome } from "../tests/types.ts";

/** A file, a folder or a link. `mode` has the type's bits too, and a link's `data` is its target. */
export interface Entry {
  /** From the sandbox's root. */
  readonly name: string;
  readonly mode: number;
  readonly data: Uint8Array;
}

/** A scratch folder, and a way to run untrusted programs in it. */
export interface Sandbox {
  /** The folder's path, as its programs see it. */
  readonly root: string;
  /** For builds and for explaining crashes. Its root is the folder for code. */
  readonly workspace: Workspace;
  readonly launch: Launcher;
  /** The first failure of the machine. Callers of `workspace` may have swallowed it. */
  readonly fault: Error | undefined;
  unpack(entries: readonly Entry[]): Promise<void>;
  /** Everything under `root`, but for object files. */
  pack(): Promise<Entry[]>;
  /** Differs once a program has left something behind, or changed a file. */
  stamp(): Promise<string>;
  /** Closes it, and gives an empty one with the same `root`. */
  renew(): Promise<Sandbox>;
  /** Ends every process in it, and removes the folder. */
  close(): Promise<void>;
}

export interface SandboxOptions {
  /** The most that any launch will ask for. */
  readonly diskMB: number;
  /** Where the folder should seem to be. An unisolated sandbox cannot choose. */
  readonly root?: string;
}

export interface Isolation {
  open(options: SandboxOptions): Promise<Sandbox>;
  /** Keeps the checks' runtime that it compiled, for later ones. No student's code may have run in it. */
  shareRuntime(sandbox: Sandbox): Promise<void>;
}

/** Folders under a sandbox's root. */
export const CODE = "code";
export const CACHE = "cache";

/** The machine failed, which says nothing of a student's work. */
export class MachineFault extends UserError {}

/** SIGHUP, SIGINT, SIGKILL and SIGTERM, as a shell reports them. */
const OUTSIDE_CODES = [129, 130, 137, 143];
/** gcc, clang and make say so when a child of theirs gets one. */
const OUTSIDE_WORDS = /\b(Hangup|Interrupt|Killed|Terminated)\b/;

/**
 * Runs a program again if an administrator or a scheduler may have ended it. They signal the
 * processes that exist at one moment, which the second run is not among. A program that ends
 * itself in this way does so again.
 */
export async function despiteSignals(run: () => Promise<Outcome>): Promise<Outcome> {
  const outcome = await run();
  const { status, exceeded, stderr } = outcome;
  if (exceeded || status.code === 0) return outcome;
  return OUTSIDE_CODES.includes(status.code) || OUTSIDE_WORDS.test(String(stderr))
    ? run()
    : outcome;
}
