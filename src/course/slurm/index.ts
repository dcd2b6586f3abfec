// Grades a batch as Slurm job arrays, until everyone is graded or no more can be.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { wordsOf } from "../../run/c/toolchain.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { type Batch, type BatchEvents, pendingOf, withHost } from "../grading/batch.ts";
import { readPlan } from "../grading/plan.ts";
import { GradingJob, type JobRecord } from "./job.ts";
import { FLAGS_VARIABLE, Scheduler, SlurmError } from "./scheduler.ts";
import { submit } from "./submit.ts";
import { type LostTask, watch } from "./watch.ts";

const STUDENTS_PER_TASK = 4;
/** Jobs in a row that may grade nobody. */
const MAX_FRUITLESS_JOBS = 2;
/** For tty9 and the compiler, besides what a test may take. */
const OWN_MEMORY_MB = 1024;

/** The job is cancelled when the signal aborts, unless `leavesJob` then says otherwise. */
export function gradeOnSlurm(
  batch: Batch,
  events: BatchEvents,
  leavesJob: () => boolean,
): Promise<void> {
  return withHost(batch.out, async (host) => {
    const grading = new ClusterGrading(host, await Scheduler.find(host), batch, events);
    try {
      await grading.run();
    } catch (error) {
      if (!leavesJob()) await grading.cancel();
      throw error;
    }
  });
}

function describeLoss({ node, cause }: LostTask): string {
  return `A task${node ? ` on ${node}` : ""} did not finish. ${cause}`;
}

class ClusterGrading {
  readonly #request: Omit<JobRecord, "tasks">;
  readonly #events: BatchEvents;
  readonly #badNodes = new Set<string>();
  #job: GradingJob | undefined;

  constructor(
    private readonly host: Workspace,
    private readonly scheduler: Scheduler,
    private readonly batch: Batch,
    events: BatchEvents,
  ) {
    const { students, ...options } = batch;
    this.#request = { batch: options, flags: wordsOf(host.info.env[FLAGS_VARIABLE]) };
    // Several tasks, and several attempts, report the same things.
    const [untold, warned] = [new Set(students), new Set<string>()];
    let status = "";
    this.#events = {
      signal: events.signal,
      onGraded: (name) => untold.delete(name) && events.onGraded?.(name),
      onWarning: (text) => !warned.has(text) && warned.add(text) && events.onWarning?.(text),
      onStatus: (text) => text !== status && events.onStatus?.((status = text)),
    };
  }

  async run(): Promise<void> {
    const { scheduler, batch } = this;
    const { signal, onWarning } = this.#events;
    const maxArraySize = await scheduler.maxArraySize(signal);
    const memoryMB = await this.#memoryToAskFor();
    let students = (await this.#pickUp())
      ? await this.#stillPending(batch.students)
      : batch.students;
    let failure: UserError | undefined;
    for (let round = 0, fruitless = 0; students.length > 0; round++) {
      signal?.throwIfAborted();
      const submission = {
        ...{ ...this.#request, students, maxArraySize, memoryMB },
        // Alone in a task, a submission that brings it down takes no other along.
        studentsPerTask: round === 0 ? STUDENTS_PER_TASK : 1,
        excludedNodes: [...this.#badNodes],
      };
      const job = await submit(scheduler, submission, (each) => (this.#job = each)).catch(
        (error: unknown) => {
          // With the bad nodes left out, there may be none.
          throw (error instanceof SlurmError && this.#badNodes.size > 0 && failure) || error;
        },
      );
      const lost = await this.#follow(job);
      const left = await this.#stillPending(students);
      fruitless = left.length < students.length ? 0 : fruitless + 1;
      students = left;
      const [loss] = lost;
      // The students' records have the causes of any other faults.
      if (left.length === 0 || (!loss && round > 0)) return;
      if (!loss) continue;
      failure = new UserError(describeLoss(loss), { code: loss.code });
      const allAre = (kind: LostTask["kind"]): boolean => lost.every((each) => each.kind === kind);
      if (allAre("cancelled") && lost.length === job.record.tasks.length) {
        throw new UserError("The job was cancelled.", {
          hint: "The same command goes on from there.",
        });
      }
      if (fruitless >= (allAre("error") ? 1 : MAX_FRUITLESS_JOBS)) throw failure;
      for (const { kind, node } of lost) if (kind === "node" && node) this.#badNodes.add(node);
      onWarning?.(`${failure.message} Trying ${count(left.length, "submission")} again.`);
    }
  }

  async cancel(): Promise<void> {
    const job = this.#job;
    if (!job) return;
    try {
      await this.scheduler.cancel(job.name);
      job.remove();
    } catch {
      this.#events.onWarning?.(`The job could not be cancelled. Try: scancel --name ${job.name}`);
    }
  }

  /** Follows what an earlier run submitted, unless that was asked for with other options. */
  async #pickUp(): Promise<boolean> {
    const jobs = GradingJob.allIn(this.batch.out);
    for (const job of jobs) {
      const { batch, flags } = job.record;
      const tasks = await this.scheduler.tasksOf(job.name, this.#events.signal);
      const live = tasks.find(({ hasEnded }) => !hasEnded);
      if (!live) job.remove();
      else if (JSON.stringify({ batch, flags }) === JSON.stringify(this.#request)) {
        this.#events.onWarning?.(
          `Going on with job ${live.id.split("_")[0]}, from an earlier run.`,
        );
        await this.#follow(job);
      } else {
        await this.scheduler.cancel(job.name);
        job.remove();
      }
    }
    return jobs.length > 0;
  }

  async #follow(job: GradingJob): Promise<LostTask[]> {
    this.#job = job;
    const lost = await watch(this.scheduler, job, this.#events);
    this.#job = undefined;
    job.remove();
    return lost;
  }

  async #stillPending(students: readonly string[]): Promise<string[]> {
    // NFS remembers that a file was missing, until its folder is read again.
    for (const name of ["", ...students]) {
      await fs.promises.readdir(path.join(this.batch.out, name)).catch(() => {});
    }
    const pending = await pendingOf({ ...this.batch, students });
    const left = new Set(pending);
    for (const name of students) if (!left.has(name)) this.#events.onGraded?.(name);
    return pending;
  }

  /** A cluster's default may be less than a test allows, and would then fail a sound program. */
  async #memoryToAskFor(): Promise<number | undefined> {
    const isChosen =
      this.#request.flags.some((flag) => flag.startsWith("--mem")) ||
      Object.keys(this.host.info.env).some((name) => name.startsWith("SBATCH_MEM_PER"));
    if (isChosen) return undefined;
    const { cases } = await readPlan(this.host, this.batch.assignment);
    const wanted = OWN_MEMORY_MB + Math.max(0, ...cases.map(({ limits }) => limits.memoryMB));
    const had = await this.scheduler.memoryMB(this.#events.signal);
    return wanted <= had ? Math.ceil(wanted) : undefined;
  }
}
