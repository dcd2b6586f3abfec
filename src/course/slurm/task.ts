// One task of a job array. It runs on a compute node, and its output is its log.
import fs from "node:fs";
import { describeError, errorCode, UserError } from "../../base/errors.ts";
import { gradeBatch } from "../grading/batch.ts";
import { GradingJob, type TaskEvent } from "./job.ts";

function log(event: TaskEvent): void {
  fs.writeSync(1, `${JSON.stringify(event)}\n`);
}

/** Gives the exit code. */
export async function runTask(folder: string): Promise<number> {
  const { SLURM_ARRAY_TASK_ID = "0", SLURM_CPUS_PER_TASK = "1" } = process.env;
  try {
    const { batch, tasks = [] } = GradingJob.open(folder)?.record ?? {};
    if (!batch) return 1;
    const unseen = [batch.assignment, batch.submissions].find((each) => !fs.existsSync(each));
    if (unseen) {
      throw new UserError(`There is no ${unseen}.`, {
        hint: "Move it to a folder that the nodes share, such as your home.",
      });
    }
    // Slurm's SIGTERM must end us at once: it also kills the students' programs, through no fault of theirs.
    await gradeBatch(
      {
        ...batch,
        students: tasks[Number(SLURM_ARRAY_TASK_ID)] ?? [],
        jobs: Number(SLURM_CPUS_PER_TASK),
      },
      {
        onGraded: (name) => log({ type: "graded", name }),
        onWarning: (text) => log({ type: "warning", text }),
      },
    );
    log({ type: "done" });
    return 0;
  } catch (error) {
    log({ type: "error", text: describeError(error), code: errorCode(error) });
    return 1;
  }
}
