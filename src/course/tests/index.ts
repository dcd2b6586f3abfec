export { type BuildOptions, buildTarget } from "./build.ts";
export { describeResult, detailsOf, isFailure, STATUS_WORDS, tally } from "./describe.ts";
export { findTests } from "./find.ts";
export { workspaceLauncher } from "./launcher.ts";
export { type CaseHost, runCase } from "./run-case.ts";
export {
  listTests,
  type RunOptions,
  runTests,
  type TestEntry,
  type TestList,
  type TestRun,
} from "./run.ts";
export type * from "./types.ts";
