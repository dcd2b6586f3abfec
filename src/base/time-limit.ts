import vm from "node:vm";
import { lazy } from "./async.ts";
import { errorCode } from "./errors.ts";

const TIME_LIMIT_MS = 300;

const runner = lazy(() => ({ context: vm.createContext({}), script: new vm.Script("task()") }));

/**
 * Runs a task that tries a user's pattern. Gives nothing if it runs out of time or of stack: only
 * `vm` can stop a regular expression that is backtracking.
 */
export function withTimeLimit<T>(task: () => T, ms = TIME_LIMIT_MS): T | undefined {
  const { context, script } = runner();
  try {
    context.task = task;
    return script.runInContext(context, { timeout: ms }) as T;
  } catch (error) {
    if (errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT" || error instanceof RangeError) {
      return undefined;
    }
    throw error;
  } finally {
    context.task = undefined;
  }
}
