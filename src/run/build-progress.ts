import type { Disposable } from "../base/disposable.ts";
import { printable, truncate } from "../base/graphemes.ts";
import type { Stage } from "./stage.ts";

const TICK_MS = 1000;
const ERASE_LINE = "\x1b[K";

/** A line that tells of a slow build, rewrites itself, and leaves no trace. Only on a terminal. */
export class BuildProgress implements Disposable {
  /** The source that was last begun. */
  source: string | undefined;
  readonly #start = performance.now();
  #timer: NodeJS.Timeout | undefined;
  #shown = false;

  constructor(private readonly stage: Stage) {
    this.#resume();
  }

  /** Says something that stays. */
  say(text: string): void {
    this.#erase();
    this.stage.say(text);
  }

  /** Keeps out of the way of a question. */
  async whileAsking<T>(ask: () => Promise<T>): Promise<T> {
    this.dispose();
    const answer = await ask();
    this.#resume();
    return answer;
  }

  dispose(): void {
    clearInterval(this.#timer);
    this.#erase();
  }

  #resume(): void {
    if (this.stage.color) this.#timer = setInterval(() => this.#show(), TICK_MS);
  }

  #show(): void {
    const seconds = Math.round((performance.now() - this.#start) / 1000);
    const line = `Building… ${seconds} s  ${printable(this.source ?? "")}`;
    this.stage.say(`\x1b[2m${truncate(line, this.stage.columns - 1)}\x1b[m${ERASE_LINE}\r`);
    this.#shown = true;
  }

  #erase(): void {
    if (this.#shown) this.stage.say(ERASE_LINE);
    this.#shown = false;
  }
}
