// An `AbortSignal` crosses a link as a promise of whether it was aborted, which frees itself.
import { deferred } from "../../base/async.ts";

export type Aborted = Promise<boolean> | undefined;

/** Rejects with the signal's reason if it was aborted, whatever became of `call`. */
export async function withAborted<T>(
  signal: AbortSignal | undefined,
  call: (aborted: Aborted) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const aborted = deferred<boolean>();
  const abort = (): void => aborted.resolve(true);
  signal?.addEventListener("abort", abort);
  try {
    return await call(signal && aborted.promise);
  } finally {
    aborted.resolve(false);
    signal?.removeEventListener("abort", abort);
    signal?.throwIfAborted();
  }
}

export function signalOf(aborted: Aborted): AbortSignal {
  const controller = new AbortController();
  aborted?.then((isAborted) => isAborted && controller.abort()).catch(() => {});
  return controller.signal;
}
