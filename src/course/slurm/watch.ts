// Follows a job until its last task has ended.
import { setTimeout as pause } from "node:timers/promises";
import { describeError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { describeReason } from "../../run/cluster/slurm.ts";
import type { BatchEvents } from "../grading/batch.ts";
import type { GradingJob, TaskLog } from "./job.ts";
import { type Scheduler, SlurmError, type TaskState } from "./scheduler.ts";

/** A busy controller serves many users, so we ask it ever more rarely. */
const FIRST_POLL_MS = 300;
const MAX_POLL_MS = 15_000;
const STUCK = /requeued.held/;

/** A task that ended before it had graded all its students. */
export interface LostTask {
  readonly node?: string;
  readonly cause: string;
  readonly code?: string;
  /** `node`: another node may do better. `error`: grading itself refused. */
  readonly kind: "node" | "error" | "cancelled" | "ended";
}

function statusOf(live: readonly TaskState[]): string {
  const waiting = live.filter(({ state }) => state === "PENDING");
  const running = live.length - waiting.length;
  const why = waiting.map(({ reason }) => describeReason(reason)).find(Boolean);
  const job = `Job ${live[0]?.id.split("_")[0]}`;
  if (running === 0) return why ? `${job} is waiting: ${why}.` : `${job} is waiting.`;
  const others = waiting.length > 0 ? `, ${waiting.length} waiting` : "";
  return `${job}: ${count(running, "task")} running${others}.`;
}

function lossOf(job: GradingJob, log?: TaskLog, task?: TaskState): LostTask | undefined {
  const { node, state = "" } = task ?? {};
  const last = log?.events.at(-1);
  if (last?.type === "done" || state === "COMPLETED") return undefined;
  if (last?.type === "error") {
    const kind = last.code === "NO_ISOLATION" ? "node" : "error";
    return { node, kind, cause: last.text, code: last.code };
  }
  if (state === "CANCELLED") return { node, kind: "cancelled", cause: "It was cancelled." };
  if (state === "FAILED" && !log) {
    const cause = `It could not write to ${job.record.batch.out}. Give --out a folder that the nodes share: each has its own /tmp.`;
    return { node, kind: "node", cause };
  }
  const said = log?.otherLines.at(-1);
  if (state === "FAILED" && said && !last) {
    const cause = `tty9 did not start (${said}). It and its Node must be in a folder that the nodes share.`;
    return { node, kind: "node", cause };
  }
  return { node, kind: "ended", cause: state ? `Slurm says ${state}.` : "It left no word." };
}

export async function watch(
  scheduler: Scheduler,
  job: GradingJob,
  { signal, onGraded, onStatus, onWarning }: BatchEvents,
): Promise<LostTask[]> {
  const known = new Map<number, TaskState>();
  /** How many of each task's events have been passed on. */
  const told = new Map<number, number>();
  for (let ms = FIRST_POLL_MS; ; ms = Math.min(ms * 1.1, MAX_POLL_MS)) {
    const tasks = await scheduler.tasksOf(job.name, signal).catch((error: unknown) => {
      if (!(error instanceof SlurmError)) throw error;
      onStatus?.(`Slurm does not answer, and tty9 keeps asking: ${describeError(error)}`);
    });
    const logs = job.logs();
    for (const [index, { events }] of logs) {
      for (const event of events.slice(told.get(index))) {
        if (event.type === "graded") onGraded?.(event.name);
        else if (event.type === "warning") onWarning?.(event.text);
      }
      told.set(index, events.length);
    }
    for (const task of tasks ?? []) if (task.hasEnded) known.set(task.index, task);
    const live = tasks?.filter(({ hasEnded }) => !hasEnded);
    if (live?.length === 0) {
      return job.record.tasks.flatMap((_, at) => lossOf(job, logs.get(at), known.get(at)) ?? []);
    }
    if (live) onStatus?.(statusOf(live));
    // Slurm holds for ever a task that a node failed to start.
    const stuck = live?.filter(({ reason }) => STUCK.test(reason)).map(({ id }) => id) ?? [];
    if (stuck.length > 0) await scheduler.cancel(job.name, stuck).catch(() => {});
    await pause(ms, undefined, { signal });
  }
}
