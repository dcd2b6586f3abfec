import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { privateEnv, tempFolder, writeFiles } from "../support/folders.ts";
import { launch } from "../support/ide.ts";
import { testIf, TTY9 } from "../support/programs.ts";
import { HAS_SLURM, startSlurm } from "../support/slurm.ts";
import { until } from "../support/until.ts";

const onCluster = testIf(HAS_SLURM, "Slurm, MPICH and namespaces", test.serial);

const LAB = {
  "main.c": `#include <stdio.h>
#include "team.h"
int main(int argc, char **argv) {
  int rank, size, n = 0, sum, part;
  char mode = argc > 1 ? argv[1][0] : 0;
  join(&rank, &size);
  if (rank == 0) printf("Number? "), scanf("%d", &n);
  MPI_Ibcast(&n, 1, MPI_INT, 0, MPI_COMM_WORLD, &request), await();
  if (rank == 1 && mode == 'c') *(volatile int *)0 = 1;
  if (rank == 1 && mode == 's') MPI_Send(&n, 1, MPI_INT, size, 0, MPI_COMM_WORLD);
  if (rank == 1 && mode == 'r') return 0;
  part = n * (rank + 1);
  MPI_Ireduce(&part, &sum, 1, MPI_INT, MPI_SUM, 0, MPI_COMM_WORLD, &request), await();
  if (rank == 0) printf("%d from %d %s\\n", sum, size, argv[argc - 1]);
  return MPI_Finalize();
}`,
  "team.h":
    "#include <mpi.h>\nextern MPI_Request request;\nvoid await(void), join(int *rank, int *size);",
  "team.c": `#include <unistd.h>
#include "team.h"
MPI_Request request;
/* MPI's own waits keep a core busy. */
void await(void) {
  int done;
  while (MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done) usleep(2000);
}
void join(int *rank, int *size) {
  MPI_Init(0, 0);
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, size);
}`,
};
const PLAIN = {
  "main.c": `#include <stdio.h>
#include <stdlib.h>
int main(void) { puts(getenv("SLURMD_NODENAME")); return 3; }`,
};

let cluster, lab, env;
const teardowns = [];
test.before(async () => {
  if (!HAS_SLURM) return;
  cluster = await startSlurm();
  // One folder and one cache, so that the program is compiled once for each runner.
  const t = { teardown: (each) => teardowns.push(each) };
  lab = path.join(tempFolder(t), "Zoë's $(lab)");
  writeFiles(lab, LAB);
  env = { ...privateEnv(t), ...cluster.env, NP: "2" };
});
test.after.always(async () => {
  await cluster?.stop();
  for (const each of teardowns) each();
});

function run(runner, { args = [], cwd = lab, more = {}, input = "5\n" } = {}) {
  const words = [TTY9, "run", "main.c", "--runner", runner, "--", ...args];
  const options = { cwd, env: { ...env, ...more } };
  let child;
  const done = new Promise((resolve) => {
    child = execFile(process.execPath, words, options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, said: stderr.replace(/\s+/g, " ") }),
    );
  });
  child.stdin.on("error", () => {}).end(input);
  return Object.assign(done, { child });
}

onCluster("C (MPI) runs a program of several files, with arguments and a long input", async (t) => {
  const input = "5\n".repeat(500_000);
  const result = await run("C (MPI)", { args: ["a $(b)"], more: { NP: "3" }, input });
  t.like(result, { code: 0, stdout: "Number? 30 from 3 a $(b)\n" });
  t.notRegex(result.said, /cannot tell/);
});

onCluster("C (cluster) runs on both nodes, though they cannot see the cache", async (t) => {
  const more = { NP: "", XDG_CACHE_HOME: `${cluster.env.TMPDIR}/cache` };
  const result = await run("C (cluster)", { args: ["x"], more });
  t.like(result, { code: 0, stdout: "Number? 50 from 4 x\n" });
  t.deepEqual(fs.readdirSync(lab).sort(), Object.keys(LAB).sort());
});

onCluster("a program without MPI runs once on a node, and keeps its exit code", async (t) => {
  const result = await run("C (cluster)", { cwd: tempFolder(t, PLAIN), more: { NP: "" } });
  t.like(result, { code: 3, stdout: "n1\n" });
});

onCluster("processes that are each rank 0 of 1 are stopped, with the remedy", async (t) => {
  const { code, stdout, said } = await run("C (cluster)", { more: { SRUN_FLAGS: "--mpi=none" } });
  t.not(code, 0);
  t.is(stdout, "");
  t.regex(said, /each was rank 0 of 1, so they were stopped\. srun needs the --mpi/);
});

onCluster("a crash on a node has its line and its rank", async (t) => {
  const { said } = await run("C (cluster)", { args: ["crash"] });
  t.regex(said, /main\.c:9: Null pointer used in main .* The crash was in rank 1\./);
});

onCluster("a failed MPI call has its line and its cause", async (t) => {
  const { said } = await run("C (MPI)", { args: ["send"] });
  t.regex(said, /main\.c:10: An MPI call failed in rank 1: .* has the ranks 0 to 1\./);
});

onCluster("a process that leaves without MPI_Finalize ends the job", async (t) => {
  const { said } = await run("C (cluster)", { args: ["return"] });
  t.regex(said, /ended in rank 1 without MPI_Finalize/);
});

onCluster("a folder that the nodes cannot see is named", async (t) => {
  const cwd = path.join(cluster.env.TMPDIR, "lab");
  writeFiles(cwd, PLAIN);
  const { stdout, said } = await run("C (cluster)", { cwd, more: { NP: "1" } });
  t.is(stdout, "");
  t.regex(said, new RegExp(`n[12] cannot see ${cwd}. Move the program`));
});

onCluster("Slurm's refusal is explained", async (t) => {
  const { said } = await run("C (cluster)", { more: { SRUN_FLAGS: "-p nowhere" } });
  t.regex(said, /sinfo lists them: add --partition=NAME to SRUN_FLAGS\./);
});

onCluster("missing tools and a bad NP are refused in a sentence", async (t) => {
  const cwd = tempFolder(t, { "main.c": "#include <mpi.h>\n" });
  const bare = { cwd, more: { PATH: cwd } };
  t.regex((await run("C (MPI)", bare)).said, /^tty9: mpicc is not on the PATH\. On a cluster/);
  t.regex((await run("C (cluster)", bare)).said, /^tty9: srun is not on the PATH/);
  t.regex((await run("C (MPI)", { more: { NP: "two" } })).said, /NP is two, which is no number/);
});

async function inIde(t, more) {
  const ide = await launch(t, { files: LAB, open: "main.c", env: { ...env, ...more } });
  await ide.see("int main");
  ide.command("Run With");
  ide.type("C (cluster)");
  ide.press("Enter");
  return ide;
}

onCluster("in a tab, a prompt shows before the input, and Stop ends the job", async (t) => {
  const ide = await inIde(t);
  await ide.see(/Number\? +\n/);
  ide.type("7");
  ide.press("Enter");
  await ide.see("21 from 2", "Process exited with code: 0");
  ide.press("F5");
  await ide.see("main.c - Running", /Number\? +\n/);
  t.deepEqual(await cluster.jobs("%T"), ["RUNNING"]);
  ide.press("Shift-F5");
  await ide.see("main.c - Stopped");
  await until(async () => (await cluster.jobs()).length === 0);
});

onCluster("a waiting job says why, and is withdrawn when the run is stopped", async (t) => {
  const running = run("C (cluster)", { more: { SRUN_FLAGS: "--partition=closed" } });
  let said = "";
  running.child.stderr.on("data", (text) => (said += text));
  await until(() => /Job \d+ is waiting: its partition is closed \(PartitionDown\)\./.test(said));
  running.child.kill("SIGTERM");
  await running;
  t.deepEqual(await cluster.jobs(), []);
  t.deepEqual(fs.readdirSync(lab).sort(), Object.keys(LAB).sort());
});
