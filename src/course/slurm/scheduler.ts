// Slurm's commands, as grading needs them. It uses none that needs Slurm's accounting.
import { UserError } from "../../base/errors.ts";
import { explainSlurm } from "../../run/cluster/slurm.ts";
import { remedyFor } from "../../run/remedies.ts";
import type { Workspace } from "../../workspace/workspace.ts";

export const FLAGS_VARIABLE = "SBATCH_FLAGS";
const ANSWER_MS = 120_000;

/** slurm.conf(5) and squeue(1) list the states. In any other, a task may still do something. */
const ENDED =
  /^(COMPLETED|CANCELLED|FAILED|TIMEOUT|NODE_FAIL|PREEMPTED|BOOT_FAIL|DEADLINE|OUT_OF_MEMORY)$/;

export interface TaskState {
  /** As scancel takes it: `JOB_TASK`. */
  readonly id: string;
  readonly index: number;
  readonly state: string;
  readonly hasEnded: boolean;
  readonly node: string;
  readonly reason: string;
}

/** One of Slurm's commands failed. */
export class SlurmError extends UserError {
  constructor(readonly said: string) {
    const lines = said.trim().split("\n").slice(-3);
    super(`${lines.join("; ").replace(/\.$/, "")}.`, { hint: explainSlurm(said, FLAGS_VARIABLE) });
  }
}

export class Scheduler {
  private constructor(private readonly host: Workspace) {}

  static async find(host: Workspace): Promise<Scheduler> {
    if (await host.proc.which("sbatch")) return new Scheduler(host);
    throw new UserError(remedyFor("sbatch"), { hint: "Without --slurm, it grades here." });
  }

  /** How many tasks an array may have. 0 where the site allows no arrays. */
  async maxArraySize(signal?: AbortSignal): Promise<number> {
    const config = await this.#run("scontrol", ["show", "config"], signal);
    const limits = [/^MaxArraySize\s*= (\d+)/m, /\bmax_array_tasks=(\d+)/];
    return Math.min(...limits.map((pattern) => Number(pattern.exec(config)?.[1] ?? Infinity)));
  }

  /** That of the smallest node. It is 1 on a cluster that does not count memory. */
  async memoryMB(signal?: AbortSignal): Promise<number> {
    const rows = await this.#run("sinfo", ["--noheader", "--exact", "--format=%m"], signal);
    return Math.min(...(rows.match(/\d+/g) ?? [0]).map(Number));
  }

  /** Not to be interrupted: a job that arrived after its cancellation would run. */
  async submit(args: readonly string[]): Promise<void> {
    await this.#run("sbatch", args);
  }

  /** Slurm forgets a task some minutes after it ends. */
  async tasksOf(name: string, signal?: AbortSignal): Promise<TaskState[]> {
    const args = ["--noheader", "--me", "--all", "--array", "--states=all", `--name=${name}`];
    const rows = await this.#run("squeue", [...args, "--format=%i|%K|%T|%N|%r"], signal);
    return [...rows.matchAll(/^(\d\S*)\|(.*)\|(\w+)\|(.*)\|(.*)$/gm)].map(
      ([, id = "", index, state = "", node = "", reason = ""]) => {
        return { id, index: Number(index) || 0, state, hasEnded: ENDED.test(state), node, reason };
      },
    );
  }

  async cancel(name: string, ids: readonly string[] = []): Promise<void> {
    await this.#run("scancel", ids.length > 0 ? ids : ["--me", `--name=${name}`]);
  }

  async #run(command: string, args: readonly string[], stop?: AbortSignal): Promise<string> {
    const { env: inherited } = this.host.info;
    // A user's defaults for these commands would hide tasks from us, or make a command wait.
    const defaults = Object.keys(inherited).filter((name) =>
      /^(SQUEUE_|SCANCEL_|SINFO_|SBATCH_WAIT$)/.test(name),
    );
    const env = Object.fromEntries(defaults.map((name) => [name, null]));
    const late = AbortSignal.timeout(ANSWER_MS);
    const signal = stop ? AbortSignal.any([stop, late]) : late;
    const { code, stdout, stderr } = await this.host.proc
      .exec(command, args, { env, signal })
      .catch((error: unknown) => {
        throw late.aborted ? new SlurmError(`${command}: Socket timed out on send/recv`) : error;
      });
    if (code !== 0) throw new SlurmError(stderr || `${command} ended with code ${code}`);
    return stdout;
  }
}
