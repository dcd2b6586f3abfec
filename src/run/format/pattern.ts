// Runners carry regular expressions, and one that backtracks could hold the session for years.
import vm from "node:vm";
import { lazy } from "../../base/async.ts";
import { errorCode, UserError } from "../../base/errors.ts";

const MAX_MATCH_MS = 500;

const sandbox = lazy(() => ({ context: vm.createContext(), call: new vm.Script("task()") }));

/** Runs `task`, which applies `pattern`, and gives up with a `UserError` if that takes too long. */
export function matchInTime<T>(pattern: RegExp, task: () => T): T {
  const { context, call } = sandbox();
  context.task = task;
  try {
    return call.runInContext(context, { timeout: MAX_MATCH_MS }) as T;
  } catch (error) {
    if (errorCode(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new UserError(`The pattern /${pattern.source}/ takes too long to match.`, {
      hint: "Avoid a repeat inside a repeat, as in (a+)+.",
    });
  }
}

export function compilePattern(source: string, flags?: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}
