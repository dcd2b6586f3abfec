/** Computes a value on first use. */
export function lazy<T>(compute: () => T): () => T {
  let cell: { value: T } | undefined;
  return () => (cell ??= { value: compute() }).value;
}

/** A `Map` or a `WeakMap`. */
interface Cache<Key, T> {
  has(key: Key): boolean;
  get(key: Key): T | undefined;
  set(key: Key, value: T): unknown;
}

/** What `cache` holds for `key`, which is computed and put there if it holds nothing. */
export function cached<Key, T>(cache: Cache<Key, T>, key: Key, compute: () => T): T {
  if (!cache.has(key)) cache.set(key, compute());
  return cache.get(key) as T;
}

/** Computes a value for each key on first use. */
export function memoized<Key, T>(compute: (key: Key) => T): (key: Key) => T {
  const known = new Map<Key, T>();
  return (key) => cached(known, key, () => compute(key));
}

export interface Deferred<T> {
  readonly promise: Promise<T>;
  readonly resolve: (value: T) => void;
  readonly reject: (error: unknown) => void;
}

export function deferred<T = void>(): Deferred<T> {
  let settlers!: Omit<Deferred<T>, "promise">;
  const promise = new Promise<T>((resolve, reject) => (settlers = { resolve, reject }));
  return { promise, ...settlers };
}

/** The promise's value, or `undefined` once `ms` have passed. */
export function within<T>(ms: number, promise: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout;
  const timeout = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), ms);
  });
  return Promise.race([promise, timeout]).finally(() => clearTimeout(timer));
}

/** Runs `task` again after it ends, if it was asked for meanwhile. Requests do not pile up. */
export function coalesced(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let next: Promise<void> | undefined;
  const start = (): Promise<void> => {
    next = undefined;
    return (running = task().finally(() => (running = undefined)));
  };
  return () => next ?? (running ? (next = running.then(start, start)) : start());
}

/** Runs tasks one at a time, in order. A task's failure is its caller's alone. */
export class Queue {
  #last: Promise<unknown> = Promise.resolve();

  run<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.#last.then(task);
    this.#last = result.catch(() => {});
    return result;
  }
}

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

/** Runs `action` once, `ms` after the first of any number of requests. Idle, it holds no timer. */
export class Delay {
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly ms: number,
    private readonly action: () => unknown,
  ) {}

  get pending(): boolean {
    return this.#timer !== undefined;
  }

  request(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.action();
    }, this.ms);
  }

  /** Starts the wait over. */
  restart(): void {
    this.dispose();
    this.request();
  }

  dispose(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
