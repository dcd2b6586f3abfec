// Grades on this machine. One Node process keeps only a few cores busy, so more cores get more of them.
import { spawn } from "node:child_process";
import { once, setMaxListeners } from "node:events";
import os from "node:os";
import { createInterface } from "node:readline";
import { errorCode, messageOf, UserError } from "../../base/errors.ts";
import { selfCommand } from "../../base/folders.ts";
import { type Batch, type BatchEvents, type Executor, gradeBatch } from "./batch.ts";

const JOBS_PER_WORKER = 3;
/** Each worker starts Node, and tries the solution. */
const MIN_STUDENTS_PER_JOB = 2;

type WorkerMessage =
  | { readonly graded: string }
  | { readonly warning: string }
  | { readonly error: string; readonly hint?: string; readonly code?: string };

/** `tty9 --agent grade-batch`. The first line of input is the batch, and the input's end stops it. */
export async function serveBatch(): Promise<number> {
  const tell = (message: WorkerMessage): unknown =>
    process.stdout.write(`${JSON.stringify(message)}\n`);
  const stopper = new AbortController();
  process.stdout.on("error", () => {});
  const input = createInterface({ input: process.stdin }).on("close", () => stopper.abort());
  const [line] = (await once(input, "line")) as [string];
  try {
    await gradeBatch(JSON.parse(line) as Batch, {
      signal: stopper.signal,
      onGraded: (graded) => tell({ graded }),
      onWarning: (warning) => tell({ warning }),
    });
  } catch (error) {
    tell({ error: messageOf(error), hint: (error as UserError).hint, code: errorCode(error) });
  }
  process.stdin.destroy();
  return 0;
}

async function gradeInWorker(
  batch: Batch,
  { signal, onGraded, onWarning }: BatchEvents,
): Promise<void> {
  const [command = "", ...args] = [...selfCommand, "--agent", "grade-batch"];
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"], detached: true });
  const ended = once(child, "close");
  let failure: UserError | undefined;
  signal?.addEventListener("abort", () => child.stdin.end());
  child.stdin.on("error", () => {}).write(`${JSON.stringify(batch)}\n`);
  createInterface({ input: child.stdout }).on("line", (line) => {
    const message = JSON.parse(line) as WorkerMessage;
    if ("graded" in message) onGraded?.(message.graded);
    else if ("warning" in message) onWarning?.(message.warning);
    else failure = new UserError(message.error, message);
  });
  const [code, killer] = (await ended) as [number | null, string | null];
  if (failure) throw failure;
  if (code !== 0) onWarning?.(`A grading process ended early (${killer ?? `code ${code}`}).`);
}

export const gradeLocally: Executor = async (batch, events) => {
  const { students, jobs = os.availableParallelism() } = batch;
  const useful = Math.min(jobs, students.length / MIN_STUDENTS_PER_JOB);
  const workers = Math.ceil(useful / JOBS_PER_WORKER);
  if (workers <= 1) return gradeBatch(batch, events);

  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(events.signal ? [events.signal] : [])]);
  signal.throwIfAborted();
  setMaxListeners(workers, signal);
  const warned = new Set<string>();
  function onWarning(text: string): void {
    if (!warned.has(text)) events.onWarning?.(text);
    warned.add(text);
  }
  const shares = Array.from({ length: workers }, (_, worker) => ({
    ...batch,
    students: students.filter((_, at) => (at % jobs) % workers === worker),
    jobs: Math.ceil((jobs - worker) / workers),
  }));
  await Promise.all(
    shares.map((share) =>
      gradeInWorker(share, { ...events, signal, onWarning }).catch((error: unknown) =>
        failure.abort(error),
      ),
    ),
  );
  signal.throwIfAborted();
};
