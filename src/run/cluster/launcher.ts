import type { Workspace } from "../../workspace/workspace.ts";
import type { Toolchain } from "../c/toolchain.ts";
import type { Mpi } from "./mpi.ts";

export const DEFAULT_RANKS = 4;

export interface LaunchRequest {
  readonly workspace: Workspace;
  readonly tools: Toolchain;
  readonly mpi: Mpi | undefined;
  readonly usesMpi: boolean;
  /** How many processes the user asked for. */
  readonly ranks: number | undefined;
  /** Differs for each run. */
  readonly name: string;
  notify(message: string): void;
}

/** A program that starts several processes: mpiexec or srun. */
export interface Launcher {
  /** The words that come before the program's. */
  readonly words: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** Whether rank 0 should inherit input from a file or a pipe, and not get it through the launcher. */
  readonly bypassesInput?: boolean;
  /** How many processes it starts, unless that is for Slurm to say. */
  readonly ranks: number | undefined;
  /** What to try when its processes did not find each other. */
  readonly remedy: string;
  /** The cause of a failure of its own, from the end of the output. */
  explain(code: number, tail: string): string | undefined;
  /** Called as it starts. */
  watch?(): void;
  close?(): Promise<void>;
}
