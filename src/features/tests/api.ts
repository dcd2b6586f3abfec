import type { Listenable } from "../../base/emitter.ts";
import type { TestList, TestResult, TestRun } from "../../course/tests/index.ts";

export type { TestList, TestResult, TestRun };

export interface TestsEvents {
  /** Anything that the service shows. */
  change: void;
  /** The files have been saved by now. */
  start: { readonly folder: string };
  /** Not for a run that was stopped. `allPassed` needs every test of the folder to have run. */
  end: TestRun & { readonly allPassed: boolean };
}

/** The tests of one project at a time. */
export interface Tests extends Listenable<TestsEvents> {
  /** The project whose tests were last listed or run. */
  readonly list: TestList | undefined;
  /** The latest result of each of its tests, by name. */
  readonly results: ReadonlyMap<string, TestResult>;
  /** The last run that came to its end. */
  readonly last: TestRun | undefined;
  /** The names of the tests whose latest result is a failure. */
  readonly failing: readonly string[];
  /** The names of those that are yet to run. Nothing while no run is going on. */
  readonly pending: readonly string[] | undefined;
  /** Whether a file of the project has been edited since the last run began. */
  readonly isOutdated: boolean;
  /** Reads a project's tests, and runs nothing. */
  find(folder: string): Promise<TestList>;
  /** Stops any other run first. It saves nothing, and gives nothing if it is stopped. */
  run(folder: string, only?: readonly string[]): Promise<TestRun | undefined>;
  stop(): void;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    tests: Tests;
  }
}
