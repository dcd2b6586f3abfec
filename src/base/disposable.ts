import { reportFailure } from "./errors.ts";

export interface Disposable {
  dispose(): void;
}

/** The means of undoing something. Disposing twice is harmless. */
export class Registration implements Disposable {
  #steps: (() => void)[] | null;

  constructor(undo: () => void) {
    this.#steps = [undo];
  }

  /** Lets an owner forget a registration that was disposed early. */
  whenDisposed(step: () => void): void {
    if (this.#steps) this.#steps.push(step);
    else step();
  }

  dispose(): void {
    const steps = this.#steps ?? [];
    this.#steps = null;
    for (const step of steps) step();
  }
}

/** Owns disposables, and undoes them newest first. */
export class Owner implements Disposable {
  readonly #owned = new Set<Disposable>();
  #disposed = false;

  get disposed(): boolean {
    return this.#disposed;
  }

  own<T extends Disposable>(item: T): T {
    if (this.#disposed) {
      item.dispose();
    } else {
      this.#owned.add(item);
      if (item instanceof Registration) item.whenDisposed(() => this.#owned.delete(item));
    }
    return item;
  }

  onDispose(undo: () => void): Registration {
    return this.own(new Registration(undo));
  }

  dispose(): void {
    this.#disposed = true;
    const owned = [...this.#owned].reverse();
    this.#owned.clear();
    for (const item of owned) {
      try {
        item.dispose();
      } catch (error) {
        reportFailure(error);
      }
    }
  }
}

/** Adds `item` to `list` until the result is disposed. */
export function addTo<T>(list: T[], item: T, onChange?: () => void): Registration {
  list.push(item);
  onChange?.();
  return new Registration(() => {
    removeFrom(list, item);
    onChange?.();
  });
}

export function removeFrom<T>(list: T[], item: T): void {
  const index = list.indexOf(item);
  if (index >= 0) list.splice(index, 1);
}
