export type { Fault } from "./faults/describe.ts";
export { explainStop, type Stop } from "./faults/stop.ts";
export { type FormatOptions, formatProblem } from "./format.ts";
export { ProblemWatcher, type WatchOptions } from "./watcher.ts";
