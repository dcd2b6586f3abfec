/** Runs the tasks of each key one at a time, in order, and forgets a key that has none. */
export class KeyedQueue {
  readonly #latest = new Map<string, Promise<unknown>>();

  get idle(): boolean {
    return this.#latest.size === 0;
  }

  run<T>(key: string, task: () => T | Promise<T>): Promise<T> {
    const result = Promise.resolve(this.#latest.get(key)).then(task);
    const forget = (): unknown => this.#latest.get(key) === settled && this.#latest.delete(key);
    const settled: Promise<unknown> = result.then(forget, forget);
    this.#latest.set(key, settled);
    return result;
  }
}
