import { deferred, within } from "../base/async.ts";
import { reportFailure } from "../base/errors.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { BuiltProgram } from "./c/index.ts";
import type { Problem } from "./problem.ts";

/** How long the end of a run waits for the analysis: a glance where it can report later, else more. */
const WAIT_MS = { glance: 200, lastChance: 3000 };

/** The user is waiting for the program to start, so that goes first. */
const HEAD_START_MS = 100;

export interface BackgroundOptions {
  readonly env: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
  /** Takes the warnings whenever they are ready, even after the run. */
  readonly onFound?: () => void;
}

/** A fault tells more than a warning about its line. */
export function besideFaults(warnings: readonly Problem[], faults: readonly Problem[]): Problem[] {
  return warnings.filter(({ place }) =>
    faults.every(
      (fault) =>
        fault.severity !== "error" ||
        fault.place?.path !== place?.path ||
        fault.place?.line !== place?.line,
    ),
  );
}

/** The analysis of a program's sources, which goes on beside its run. */
export class BackgroundWarnings {
  found: readonly Problem[] = [];
  /** Known after `settle`: some sources were not analysed in time, and nobody can be told later. */
  isCutShort = false;
  readonly #stopper = new AbortController();
  readonly #wanted = deferred();
  readonly #done: Promise<boolean>;

  constructor(
    workspace: Workspace,
    built: BuiltProgram,
    private readonly options: BackgroundOptions,
  ) {
    const signal = AbortSignal.any([options.signal, this.#stopper.signal]);
    this.#done = within(HEAD_START_MS, this.#wanted.promise).then(async () => {
      const { analyze } = await import("./diagnostics/build/analysis/index.ts");
      this.found = await analyze(workspace, built, { env: options.env, signal }).catch(
        (error: unknown) => {
          // A session survives a failure of ours. `tty9 run` would end, and the program with it.
          if (options.onFound) reportFailure(error);
          return [];
        },
      );
      if (this.found.length > 0) options.onFound?.();
      return true;
    });
  }

  /** The warnings that are ready at the end of the run. */
  async settle(): Promise<readonly Problem[]> {
    this.#wanted.resolve();
    if (this.options.onFound) await within(WAIT_MS.glance, this.#done);
    else if (!(await within(WAIT_MS.lastChance, this.#done))) {
      this.isCutShort = true;
      this.#stopper.abort();
      await this.#done;
    }
    return this.found;
  }
}
