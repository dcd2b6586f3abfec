import { UserError } from "../../../base/errors.ts";
import { withTimeLimit } from "../../../base/time-limit.ts";

/** How long one command may hold the session up. */
const MAX_COMMAND_MS = 4000;

function tookTooLong(): UserError {
  return new UserError("That command takes too long, so it was stopped.", {
    hint: "Use a smaller count or range, or a simpler pattern.",
  });
}

/** One command's allowance of CPU time, so that a busy machine stops nothing that would finish. */
export class Budget {
  readonly #start = process.cpuUsage();
  #nextLook = performance.now() + MAX_COMMAND_MS;

  check(): void {
    if (performance.now() < this.#nextLook) return;
    const left = MAX_COMMAND_MS - process.cpuUsage(this.#start).user / 1000;
    if (left <= 0) throw tookTooLong();
    this.#nextLook = performance.now() + left;
  }
}

/** For work that may be stuck inside a user's pattern, where nothing checks a budget. */
export function interruptibly(work: () => void): void {
  if (!withTimeLimit(() => [work()], MAX_COMMAND_MS)) throw tookTooLong();
}
