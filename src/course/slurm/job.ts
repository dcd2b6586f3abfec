// A grading job's folder, in the folder of results: all that its tasks and its watcher share.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { selfCommand } from "../../base/folders.ts";
import { isRecord } from "../../base/values.ts";
import { quote } from "../../run/expand/shell.ts";
import type { Batch } from "../grading/batch.ts";
import { readStored, replaceFile, writeStored } from "../grading/store.ts";

/** job.json. */
export interface JobRecord {
  readonly batch: Omit<Batch, "students">;
  /** The user's own, for sbatch. */
  readonly flags: readonly string[];
  /** The students of each task. */
  readonly tasks: readonly (readonly string[])[];
}

/** A line of a task's log. Any other line is what a program said as it failed. */
export type TaskEvent =
  | { readonly type: "graded"; readonly name: string }
  | { readonly type: "warning"; readonly text: string }
  | { readonly type: "error"; readonly text: string; readonly code?: string }
  | { readonly type: "done" };

export interface TaskLog {
  readonly events: readonly TaskEvent[];
  readonly otherLines: readonly string[];
}

const jobsFolder = (out: string): string => path.join(out, ".slurm");

export class GradingJob {
  /** Slurm knows the job by it. It is stored before the job is submitted, so no job is ever lost. */
  readonly name: string;
  readonly script: string;

  private constructor(
    readonly folder: string,
    readonly record: JobRecord,
  ) {
    this.name = path.basename(folder);
    this.script = path.join(folder, "task.sh");
  }

  static create(record: JobRecord): GradingJob {
    const name = `tty9-grade-${randomUUID().slice(0, 8)}`;
    const job = new GradingJob(path.join(jobsFolder(record.batch.out), name), record);
    writeStored(path.join(job.folder, "job.json"), record);
    const words = [...selfCommand, "--agent", "grade", job.folder].map(quote).join(" ");
    const log = `${quote(job.folder)}/"\${SLURM_ARRAY_TASK_ID:-0}.log"`;
    replaceFile(job.script, `#!/bin/sh\nexec ${words} >>${log} 2>&1\n`);
    return job;
  }

  static open(folder: string): GradingJob | undefined {
    const record = readStored<JobRecord>(path.join(folder, "job.json"));
    return record && new GradingJob(folder, record);
  }

  /** Those that earlier runs left. */
  static allIn(out: string): GradingJob[] {
    const top = jobsFolder(out);
    const names = fs.existsSync(top) ? fs.readdirSync(top) : [];
    return names.flatMap((name) => GradingJob.open(path.join(top, name)) ?? []);
  }

  /** By task. One that has not begun, or cannot reach the folder, has none. */
  logs(): Map<number, TaskLog> {
    const logs = new Map<number, TaskLog>();
    for (const name of fs.existsSync(this.folder) ? fs.readdirSync(this.folder) : []) {
      if (!/^\d+\.log$/.test(name)) continue;
      logs.set(parseInt(name), parseLog(fs.readFileSync(path.join(this.folder, name), "utf8")));
    }
    return logs;
  }

  remove(): void {
    try {
      fs.rmSync(this.folder, { recursive: true, force: true });
      fs.rmdirSync(path.dirname(this.folder));
    } catch {
      // Another job is there, or NFS keeps a log that a task still has open.
    }
  }
}

function parseLog(text: string): TaskLog {
  const [events, otherLines]: [TaskEvent[], string[]] = [[], []];
  for (const line of text.split("\n").slice(0, -1)) {
    try {
      const event: unknown = JSON.parse(line);
      if (isRecord(event)) events.push(event as TaskEvent);
    } catch {
      if (line.trim()) otherLines.push(line);
    }
  }
  return { events, otherLines };
}
