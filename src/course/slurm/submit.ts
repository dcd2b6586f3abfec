// Shares students out among tasks, and asks for less until the cluster takes the job.
import { GradingJob, type JobRecord } from "./job.ts";
import { type Scheduler, SlurmError } from "./scheduler.ts";

/** More would flood the queue, and gain little. */
const MAX_TASKS = 200;
const TOO_MANY = /MaxSubmit|job submit limit|Invalid job array specification/i;

export interface Submission extends Omit<JobRecord, "tasks"> {
  readonly students: readonly string[];
  /** Starting a task costs as much as grading a student or two. */
  readonly studentsPerTask: number;
  readonly maxArraySize: number;
  readonly memoryMB: number | undefined;
  readonly excludedNodes: readonly string[];
}

export function shareOut(students: readonly string[], tasks: number): string[][] {
  return Array.from({ length: tasks }, (_, task) =>
    students.filter((_, at) => at % tasks === task),
  );
}

/** `onCreate` is told of each job before Slurm is. */
export async function submit(
  scheduler: Scheduler,
  submission: Submission,
  onCreate: (job: GradingJob) => void,
): Promise<GradingJob> {
  const { batch, flags, students, studentsPerTask, maxArraySize, excludedNodes } = submission;
  const wanted = Math.ceil(students.length / studentsPerTask);
  let tasks = Math.max(1, Math.min(wanted, maxArraySize, MAX_TASKS));
  const { memoryMB } = submission;
  for (;;) {
    const job = GradingJob.create({ batch, flags, tasks: shareOut(students, tasks) });
    onCreate(job);
    const array = `--array=0-${tasks - 1}${batch.jobs ? `%${batch.jobs}` : ""}`;
    try {
      await scheduler.submit([
        ...(memoryMB ? [`--mem=${memoryMB}M`] : []),
        ...(excludedNodes.length > 0 ? [`--exclude=${excludedNodes.join(",")}`] : []),
        ...flags,
        ...(maxArraySize > 0 ? [array] : []),
        // The script opens its own log: Slurm would take a node that fails at that for a broken one.
        ...["--output=/dev/null", "--chdir=/", "--ntasks=1", "--export=ALL"],
        `--job-name=${job.name}`,
        job.script,
      ]);
      return job;
    } catch (error) {
      if (!(tasks > 1 && error instanceof SlurmError && TOO_MANY.test(error.said))) throw error;
      tasks = Math.floor(tasks / 2);
      job.remove();
    }
  }
}
