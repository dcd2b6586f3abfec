import { UserError } from "../../base/errors.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Launcher } from "../tests/types.ts";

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
