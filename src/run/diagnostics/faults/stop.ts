import { plainLines } from "../text.ts";
import { describeFault, type Fault } from "./describe.ts";
import { sanitizerReports } from "./sanitizer.ts";
import { signalReport } from "./signals.ts";

/** Hardly a program that is working as meant goes this deep, and debuggers stop counting soon after. */
const RUNAWAY_DEPTH = 500;

/** What a debugger knows about why the program stopped. */
export interface Stop {
  /** Such as `SIGSEGV`. */
  readonly signal?: string;
  readonly faultAddress?: bigint;
  /** The number of frames, or the bound at which counting them stopped. */
  readonly stackDepth?: number;
  /** The user's innermost function. */
  readonly functionName?: string;
  /** The text of that function's line. */
  readonly line?: string;
  /** The end of the program's output, which may hold a sanitizer's or the C library's report. */
  readonly output?: string;
}

/** Why the program stopped, in plain words; nothing where it is no fault. */
export function explainStop(stop: Stop): Fault | undefined {
  const { signal, faultAddress: address, stackDepth = 0, functionName, line } = stop;
  const lines = plainLines((stop.output ?? "").trimEnd());
  const isNull = address !== undefined && address < 0x1000n;
  const overflow = stackDepth >= RUNAWAY_DEPTH && !isNull ? "recursion" : undefined;
  const sanitized = !signal || signal === "SIGABRT" ? sanitizerReports(lines).at(-1) : undefined;
  const report =
    sanitized ?? (signal ? signalReport({ signal, address, overflow }, lines) : undefined);
  return report && describeFault(report.cause, { functionName, line });
}
