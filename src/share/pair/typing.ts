import type { InputEvent } from "../../protocol/input.ts";

const GAP_MS = 1000;

/** The host may end a guest's typing in the middle of a word, and a Q in that word must not leave. */
export class Typing {
  #lastAt = -Infinity;

  /** For what they do while they may type. */
  note(event: InputEvent, now = performance.now()): void {
    this.#lastAt = isTyped(event) ? now : -Infinity;
  }

  /** For what they do after. A gap, or any other key, ends it. */
  goesOnWith(event: InputEvent, now = performance.now()): boolean {
    const goesOn = isTyped(event) && now - this.#lastAt < GAP_MS;
    this.#lastAt = goesOn ? now : -Infinity;
    return goesOn;
  }
}

function isTyped(event: InputEvent): boolean {
  if (event.type !== "key") return false;
  return event.text !== undefined || /^(Enter|Tab|Backspace)$/.test(event.name);
}
