// Runners carry regular expressions, and one that backtracks could hold the session for years.
import { UserError } from "../../base/errors.ts";
import { withTimeLimit } from "../../base/time-limit.ts";

const MAX_MATCH_MS = 500;

/** Runs `task`, which applies `pattern`, and gives up with a `UserError` if that takes too long. */
export function matchInTime<T>(pattern: RegExp, task: () => T): T {
  const done = withTimeLimit(() => ({ result: task() }), MAX_MATCH_MS);
  if (done) return done.result;
  throw new UserError(`The pattern /${pattern.source}/ takes too long to match.`, {
    hint: "Avoid a repeat inside a repeat, as in (a+)+.",
  });
}

export function compilePattern(source: string, flags?: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}
