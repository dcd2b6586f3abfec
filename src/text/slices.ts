import { Registration } from "../base/disposable.ts";
import { reportFailure } from "../base/errors.ts";

/** Long work, which yields wherever it may be interrupted. */
export type Work<Result> = Generator<void, Result, void>;

/** How long a key may have to wait for background work. */
const SLICE_MS = 4;

interface SliceOptions {
  readonly onFailure?: (error: unknown) => void;
  /** Unless false, the first slice runs at once, so that short work is done on return. */
  readonly startNow?: boolean;
}

/** Runs work a slice at a time, letting input in between. Disposing abandons the rest. */
export function runInSlices<Result>(
  work: Work<Result>,
  onDone: (result: Result) => void,
  { onFailure = reportFailure, startNow = true }: SliceOptions = {},
): Registration {
  let next: NodeJS.Immediate | undefined;
  function runSlice(): void {
    const deadline = performance.now() + SLICE_MS;
    try {
      let step = work.next();
      while (!step.done && performance.now() < deadline) step = work.next();
      if (step.done) onDone(step.value);
      else next = setImmediate(runSlice);
    } catch (error) {
      onFailure(error);
    }
  }
  if (startNow) runSlice();
  else next = setImmediate(runSlice);
  return new Registration(() => clearImmediate(next));
}
