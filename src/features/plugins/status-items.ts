// A plugin's status item may change in any timer or callback, and nothing tells us of that.
import { createHook, executionAsyncResource } from "node:async_hooks";
import { Registration } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import type { Windows } from "../../kernel/windows.ts";
import type { StatusItem } from "../layout/api.ts";

/** Looks at the items after the process has done anything. While it is idle, so is this. */
export class StatusWatch {
  readonly #texts = new Map<StatusItem, string | undefined>();
  readonly #hook = createHook({ after: () => this.#lookSoon() });
  #look: NodeJS.Immediate | undefined;
  #pending = false;

  constructor(private readonly windows: Pick<Windows, "all">) {}

  add(item: StatusItem): Registration {
    this.#texts.set(item, undefined);
    this.#hook.enable();
    return new Registration(() => {
      this.#texts.delete(item);
      if (this.#texts.size === 0) this.#hook.disable();
    });
  }

  #lookSoon(): void {
    if (this.#pending || executionAsyncResource() === this.#look) return;
    this.#pending = true;
    this.#look = setImmediate(() => {
      this.#pending = false;
      for (const [item, before] of this.#texts) {
        const text = item.text();
        if (text === before) continue;
        this.#texts.set(item, text);
        for (const { screen } of this.windows.all) screen.invalidate();
      }
    });
  }
}

/** A function that is asked in every frame. If it throws, that is reported once. */
export function sparing<Args extends unknown[], T>(
  ask: (...args: Args) => T,
  fallback: T,
): (...args: Args) => T {
  let hasFailed = false;
  return (...args) => {
    try {
      return ask(...args);
    } catch (error) {
      if (!hasFailed) reportFailure(error);
      hasFailed = true;
      return fallback;
    }
  };
}
