// A run of several processes, for a runner that has a `launcher`. docs/cluster.md describes it.
import { randomUUID } from "node:crypto";
import path from "node:path/posix";
import { UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { BuildRequest, BuildResult, BuiltProgram } from "../c/request.ts";
import { Toolchain } from "../c/toolchain.ts";
import { CRASH_REPORT_VARIABLE } from "../checks/runtime/report.ts";
import { ReportFile } from "../diagnostics/faults/report-file.ts";
import { quote } from "../expand/shell.ts";
import { commandOf, type Plan } from "../plan.ts";
import type { Problem } from "../problem.ts";
import { remedyFor } from "../remedies.ts";
import type { Launcher } from "./launcher.ts";
import { mpiProblems } from "./mpi-problems.ts";
import { MPI_REPORT_VARIABLE, RANKS_VARIABLE } from "./mpi-runtime.ts";
import { buildWithMpi, findMpi, type Mpi } from "./mpi.ts";
import { mpiexec } from "./mpiexec.ts";
import { srun } from "./srun.ts";

const MAX_RANKS = 100_000;
const UNSEEN = "cannot see the job's folder";
const LOCAL_FOLDERS = ["/tmp", "/var/tmp", "/dev/shm"];

/** Runs as each process, with the job's folder and then the program's words. */
const TASK = `
[ -d "$1" ] || { echo "\${SLURMD_NODENAME:-$(uname -n)} ${UNSEEN}" >&2; exit 1; }
shift
[ "$TTY9_MPI_INPUT" ] && [ "$PMI_RANK" = 0 ] && exec <&9
export ${RANKS_VARIABLE}=\${${RANKS_VARIABLE}:-$SLURM_STEP_NUM_TASKS}
"$@"
code=$?
case $code in 132|134|135|136|139)
  rank=\${PMI_RANK:-\${OMPI_COMM_WORLD_RANK:-$SLURM_PROCID}}
  printf 'report crash\\nrank %s\\n' "$rank" >> "$${MPI_REPORT_VARIABLE}"
esac
# srun ends the others only for a failure, and they may be waiting for this one.
[ $code = 0 ] && grep -qs '^report unfinalized' "$${MPI_REPORT_VARIABLE}" && exit 1
exit $code`;

const BYPASS_INPUT = "[ -t 0 ] || { export TTY9_MPI_INPUT=9; exec 9<&0 </dev/null; }; ";

export class ParallelRun {
  readonly #name = `tty9-${randomUUID().slice(0, 8)}`;
  readonly #tools: Toolchain;
  readonly #isOnCluster: boolean;
  #mpi: Mpi | undefined;
  #usesMpi: boolean | undefined;
  #launcher: Launcher | undefined;
  /** Holds the reports, and on a cluster the program. */
  #folder = "";
  #report: ReportFile | undefined;

  constructor(
    private readonly workspace: Workspace,
    private plan: Plan,
    signal: AbortSignal,
    private readonly notify: (message: string) => void,
  ) {
    this.#tools = new Toolchain(workspace, { env: plan.env, signal });
    this.#isOnCluster = plan.runner.launcher === "srun";
  }

  async build(request: BuildRequest): Promise<BuildResult> {
    const tools = this.#tools;
    if (this.#isOnCluster && !(await tools.which("srun"))) throw new UserError(remedyFor("srun"));
    this.#mpi = await findMpi(tools, request.language);
    const { result, usesMpi } = await buildWithMpi(this.workspace, request, tools, this.#mpi);
    this.#usesMpi = usesMpi;
    return result;
  }

  /** Gives the program as it is to run. */
  async prepare(built: BuiltProgram, plan: Plan): Promise<BuiltProgram> {
    const { workspace, notify } = this;
    this.plan = plan;
    const launcher = (this.#launcher = await (this.#isOnCluster ? srun : mpiexec)({
      ...{ workspace, notify, name: this.#name },
      tools: this.#tools,
      mpi: this.#mpi,
      usesMpi: this.#usesMpi ?? this.#mpi !== undefined,
      ranks: ranksIn(this.#tools.env.NP),
    }));
    if (this.#usesMpi === false && launcher.ranks !== 1) {
      notify("This program never calls MPI_Init, so its processes are separate copies of it.");
    }
    const folder = (this.#folder = await this.#makeFolder());
    const env: Record<string, string> = {
      ...launcher.env,
      ...built.env,
      [MPI_REPORT_VARIABLE]: path.join(folder, "mpi.report"),
      // srun's own count stands, since the user's flags may have changed it.
      [RANKS_VARIABLE]: this.#isOnCluster ? "" : String(launcher.ranks),
      // MPI's transport would take the signals of a crash from our reporter.
      UCX_ERROR_SIGNALS: "",
    };
    if (env[CRASH_REPORT_VARIABLE]) env[CRASH_REPORT_VARIABLE] = path.join(folder, "crash.report");
    if (!this.#isOnCluster || !built.variant) return { ...built, env };
    // The nodes may not see the cache, and it may be swept while the job waits.
    const program = path.join(folder, "bin", path.basename(built.program));
    await workspace.fs.mkdir(path.dirname(program));
    await workspace.fs.copy(built.program, program);
    return { ...built, program, env };
  }

  /** The bash that starts the processes. A `<` or `|` among the arguments is the launcher's. */
  command(program: string): string {
    const { plan } = this;
    const { cmd = ["$program", "$args"] } = plan.runner;
    const words = [...(this.#launcher?.words ?? []), "/bin/sh", "-c", TASK, "sh", this.#folder];
    const runner = { ...plan.runner, cmd: ["launch", ...cmd] };
    this.#launcher?.watch?.();
    const bypass = this.#launcher?.bypassesInput ? BYPASS_INPUT : "";
    const launch = `launch() { ${bypass}exec ${words.map(quote).join(" ")} "$@"; }`;
    return `${launch}; ${commandOf({ ...plan, runner }, program)}`;
  }

  /** `found` are what the crash reporter told. */
  async problems(built: BuiltProgram, found: readonly Problem[]): Promise<Problem[]> {
    const { workspace } = this;
    const file = built.env[MPI_REPORT_VARIABLE] ?? "";
    const report = (this.#report = await ReportFile.read(workspace, built.program, file));
    const own = report ? await mpiProblems(workspace, report, built, this.plan.cwd) : [];
    // A process without a place was ended by the launcher, after the failure that we explain.
    return [...own, ...found.filter(({ place }) => place || own.length === 0)];
  }

  /** A last sentence on how the run ended. Call it after `problems`. */
  explain(code: number, tail: string): string | undefined {
    const recorded = (kind: string): string[] =>
      this.#report?.records.flatMap((each) => (each.kind === kind ? each.texts("rank") : [])) ?? [];
    if (recorded("alone").length > 0) {
      return `The processes did not find each other: each was rank 0 of 1, so they were stopped. ${this.#launcher?.remedy}`;
    }
    const node = new RegExp(`(\\S+) ${UNSEEN}`).exec(tail)?.[1];
    if (node) {
      return `${node} cannot see ${path.dirname(this.#folder)}. Move the program to a folder that the nodes share, such as your home.`;
    }
    const crashed = recorded("crash").sort((a, b) => Number(a) - Number(b));
    if (crashed.length > 0 && this.#launcher?.ranks !== 1) {
      return `The crash was in rank${crashed.length > 1 ? "s" : ""} ${crashed.join(", ")}.`;
    }
    if (code !== 0) return this.#launcher?.explain(code, tail);
    if (this.#usesMpi === false || recorded("started").length > 0) return undefined;
    return "tty9 did not see MPI start, so it cannot tell whether the processes found each other.";
  }

  async close(): Promise<void> {
    await this.#launcher?.close?.();
    if (!this.#folder) return;
    await this.workspace.fs.remove(this.#folder, { recursive: true }).catch(() => {});
  }

  /** On a cluster, the working folder is the one that the nodes must see anyway. */
  async #makeFolder(): Promise<string> {
    const { fs, info } = this.workspace;
    const { cwd } = this.plan;
    const local = LOCAL_FOLDERS.find((each) => isWithin(each, cwd));
    if (local && this.#isOnCluster) {
      this.notify(`This folder is in ${local}, which a cluster's nodes seldom share.`);
    }
    const isBeside = this.#isOnCluster && (await fs.stat(cwd)).writable;
    const folder = path.join(isBeside ? cwd : info.cacheFolder, `.${this.#name}`);
    await fs.mkdir(folder, { mode: 0o700 });
    if (isBeside) await fs.writeFile(path.join(folder, ".gitignore"), "*\n");
    return folder;
  }
}

function ranksIn(text = ""): number | undefined {
  if (text.trim() === "") return undefined;
  const ranks = /^\s*\d+\s*$/.test(text) ? Number(text) : 0;
  if (ranks >= 1 && ranks <= MAX_RANKS) return ranks;
  throw new UserError(`NP is ${text}, which is no number of processes.`, {
    hint: `Give a whole number from 1 to ${MAX_RANKS}.`,
  });
}
