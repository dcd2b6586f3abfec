import { constants, openSync, writeSync } from "node:fs";
import { Emitter } from "../base/emitter.ts";
import { errorCode } from "../base/errors.ts";

const RETRY_MS = { first: 2, longest: 250 };
const STDOUT = 1;

/**
 * Writes to the terminal without ever blocking. `process.stdout` does block on a stalled
 * terminal, and then neither keys nor signals would be heard.
 */
export class TtyWriter extends Emitter<{ drain: void; lost: void }> {
  readonly #fd = openWithoutBlocking();
  #unwritten = Buffer.alloc(0);
  #retry: NodeJS.Timeout | undefined;

  get congested(): boolean {
    return this.#unwritten.length > 0;
  }

  write(text: string): void {
    if (!text) return;
    this.#unwritten = Buffer.concat([this.#unwritten, Buffer.from(text)]);
    this.#flush(RETRY_MS.first);
  }

  #flush(retryMs: number): void {
    const waited = this.#retry !== undefined;
    clearTimeout(this.#retry);
    this.#retry = undefined;
    try {
      this.#unwritten = this.#unwritten.subarray(writeSync(this.#fd, this.#unwritten));
      retryMs = RETRY_MS.first;
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") {
        this.#unwritten = Buffer.alloc(0);
        this.emit("lost");
        return;
      }
    }
    if (this.congested) {
      const next = Math.min(2 * retryMs, RETRY_MS.longest);
      this.#retry = setTimeout(() => this.#flush(next), retryMs).unref();
    } else if (waited) {
      queueMicrotask(() => this.emit("drain"));
    }
  }
}

/** A descriptor of our own, since the mode of the inherited one is shared with the shell. */
function openWithoutBlocking(): number {
  for (const device of [`/proc/self/fd/${STDOUT}`, "/dev/tty"]) {
    try {
      return openSync(device, constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
    } catch {
      // After `su` the device belongs to another account.
    }
  }
  return STDOUT;
}
