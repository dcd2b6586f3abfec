import { setTimeout as pause } from "node:timers/promises";
import type { ExecResult } from "../../workspace/workspace.ts";
import { wordsOf } from "../c/toolchain.ts";
import { DEFAULT_RANKS, type Launcher, type LaunchRequest } from "./launcher.ts";
import { describeReason, explainSlurm } from "./slurm.ts";

/** A busy controller serves many users, so we ask it ever more rarely. */
const FIRST_POLL_MS = 1000;
const MAX_POLL_MS = 30_000;
const ANSWER_MS = 10_000;

const SIZE_FLAG = /^(-[nN]|--ntasks|--nodes)/;
const SIZE_VARIABLES = ["SLURM_NTASKS", "SLURM_NNODES", "SLURM_JOB_ID"];

export async function srun(request: LaunchRequest): Promise<Launcher> {
  const { tools, usesMpi, name } = request;
  const flags = wordsOf(tools.env.SRUN_FLAGS);
  const isSized =
    flags.some((flag) => SIZE_FLAG.test(flag)) || SIZE_VARIABLES.some((each) => tools.env[each]);
  const ranks = request.ranks ?? (isSized ? undefined : usesMpi ? DEFAULT_RANKS : 1);
  const watching = new AbortController();
  return {
    words: [
      "srun",
      // Prompts show at once, one Ctrl-C is enough, and only the first process reads, as in MPI.
      ...["--unbuffered", "--quit-on-interrupt", "--input=0", "--export=ALL"],
      ...(ranks ? [`--ntasks=${ranks}`] : []),
      // The others would wait for ever for a process that has crashed.
      ...(usesMpi ? ["--kill-on-bad-exit=1", ...(await pmiFlag(request))] : []),
      ...flags,
      `--job-name=${name}`,
    ],
    env: {},
    ranks,
    remedy:
      "srun needs the --mpi that suits this MPI. srun --mpi=list names them: add one to SRUN_FLAGS.",
    explain: (_, tail) => explainSlurm(tail, "SRUN_FLAGS"),
    watch: () => void watchQueue(request, watching.signal).catch(() => {}),
    async close() {
      watching.abort();
      // An srun that was killed outright leaves its job behind.
      await ask(request, "scancel", ["--me", `--name=${name}`]).catch(() => {});
    },
  };
}

function ask(request: LaunchRequest, command: string, args: string[]): Promise<ExecResult> {
  const signal = AbortSignal.timeout(ANSWER_MS);
  return request.workspace.proc.exec(command, args, { env: request.tools.toolEnv, signal });
}

/** With no PMI, srun starts copies that each believe themselves rank 0 of 1. */
async function pmiFlag(request: LaunchRequest): Promise<string[]> {
  if (request.tools.env.SLURM_MPI_TYPE) return [];
  const config = await ask(request, "scontrol", ["show", "config"]).catch(() => undefined);
  if (config?.code !== 0 || /^MpiDefault\s*= cray/m.test(config.stdout)) return [];
  if (request.mpi?.family !== "openmpi") return ["--mpi=pmi2"];
  const { stdout, stderr } = await ask(request, "srun", ["--mpi=list"]);
  return [/\bpmix\b/.test(stdout + stderr) ? "--mpi=pmix" : "--mpi=pmi2"];
}

/** Says why the job waits, each time that the reason changes, until it starts. */
async function watchQueue(request: LaunchRequest, signal: AbortSignal): Promise<void> {
  // Inside an allocation, srun makes a step and no job.
  if (request.tools.env.SLURM_JOB_ID) return;
  const query = ["--noheader", "--me", "--all", `--name=${request.name}`, "--format=%i|%T|%S|%r"];
  let told: string | undefined;
  for (let ms = FIRST_POLL_MS; ; ms = Math.min(ms * 1.5, MAX_POLL_MS)) {
    await pause(ms, undefined, { signal });
    const answer = await ask(request, "squeue", query).catch(() => undefined);
    const [id, state, start = "", reason = ""] = answer?.stdout.trim().split("|") ?? [];
    if (signal.aborted || (state && state !== "PENDING")) return;
    const why = describeReason(reason);
    if (!why || why === told) continue;
    told = why;
    const when = /^\d/.test(start)
      ? ` Slurm expects to start it at ${start.replace("T", " ")}.`
      : "";
    request.notify(`Job ${id} is waiting: ${why}.${when}`);
  }
}
