// A real Slurm cluster of two nodes, run by any account.
//
// It has namespaces of its own. Its network has only loopback, so every port is free and nothing
// outside can connect, whatever address Slurm or MPI binds. Its processes end with their first one.
import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { quote } from "shell-quote";
import { until } from "./until.ts";

const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;
const IS_ROOT = process.getuid() === 0;
const OWN_USER = IS_ROOT ? [] : ["--map-current-user", "--keep-caps"];
const CLIENTS = ["srun", "sbatch", "squeue", "scancel", "scontrol", "sinfo", "mpiexec"];

const find = (program) =>
  PATH.split(":")
    .map((folder) => path.join(folder, program))
    .find((file) => fs.existsSync(file));

export const HAS_SLURM =
  [...CLIENTS, "slurmctld", "slurmd", "munged", "mpicc", "ip", "nsenter", "setpriv"].every(find) &&
  spawnSync("unshare", [...OWN_USER, "--net", "true"]).status === 0;

/** Ends with its input, and so with the test's process however that ends. */
const START = `
set -e
ip link set lo up
# glibc looks up no IPv4 address on a machine that has only 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost
mungekey --create --keyfile munge.key
$PLAIN munged --force --key-file "$PWD/munge.key" --socket "$PWD/munge" --pid-file "$PWD/munge.pid" \\
  --log-file "$PWD/munge.log" --seed-file "$PWD/munge.seed"
$PLAIN slurmctld -c
for node in n1 n2; do
  unshare --mount sh -c 'mount -t tmpfs none local && exec $PLAIN slurmd -N "$0"' $node
done
echo started
read _
`;

function configuration(at, more) {
  const { username } = os.userInfo();
  return [
    "ClusterName=test",
    "SlurmctldHost=localhost(127.0.0.1)",
    `SlurmUser=${username}`,
    `SlurmdUser=${username}`,
    `AuthInfo=socket=${at("munge")}`,
    "CommunicationParameters=NoInAddrAny,NoCtldInAddrAny",
    `StateSaveLocation=${at("state")}`,
    `SlurmdSpoolDir=${at("spool-%n")}`,
    `SlurmctldPidFile=${at("controller.pid")}`,
    `SlurmdPidFile=${at("%n.pid")}`,
    `SlurmctldLogFile=${at("controller.log")}`,
    `SlurmdLogFile=${at("%n.log")}`,
    "MailProg=/bin/true",
    // The default, cgroups, needs root.
    "ProctrackType=proctrack/linuxproc",
    "TaskPlugin=task/none",
    "SelectType=select/cons_tres",
    "SelectTypeParameters=CR_CPU",
    "SlurmdParameters=config_overrides",
    "SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1",
    "MessageTimeout=60",
    "KillWait=2",
    ...[1, 2].map(
      (n) => `NodeName=n${n} NodeHostname=localhost NodeAddr=127.0.0.1 Port=682${n} CPUs=2`,
    ),
    "PartitionName=main Nodes=ALL Default=YES State=UP",
    "PartitionName=closed Nodes=ALL State=DOWN",
    ...more,
  ].join("\n");
}

/**
 * `env` leads Slurm's commands and `mpiexec` into the cluster. As on a real one, each node has its
 * own `TMPDIR`; all other folders are shared. Jobs in the partition `closed` wait. `config` has more
 * lines for slurm.conf.
 */
export async function startSlurm({ config = [] } = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "t9-")));
  const at = (name) => path.join(folder, name);
  for (const name of ["state", "spool-n1", "spool-n2", "local", "bin"]) fs.mkdirSync(at(name));
  fs.writeFileSync(at("slurm.conf"), `${configuration(at, config)}\n`);
  const env = {
    PATH: `${at("bin")}:${process.env.PATH}`,
    SLURM_CONF: at("slurm.conf"),
    TMPDIR: at("local"),
  };

  const PLAIN = IS_ROOT ? "" : "setpriv --inh-caps=-all --ambient-caps=-all";
  const namespaces = ["--net", "--uts", "--pid", "--mount-proc", "--kill-child"];
  const keeper = spawn("unshare", [...OWN_USER, ...namespaces, "bash", "-c", START], {
    cwd: folder,
    env: { PATH, PLAIN, SLURM_CONF: env.SLURM_CONF },
  });
  const exited = once(keeper, "exit");
  let said = "";
  for (const output of [keeper.stdout, keeper.stderr]) output.on("data", (text) => (said += text));
  keeper.stdin.on("error", () => {});

  const asUser = IS_ROOT ? [] : ["--user", "--preserve-credentials"];
  const enter = ["nsenter", "--target", String(keeper.pid), ...asUser, "--net", "--uts"];
  for (const client of CLIENTS) {
    const script = `#!/bin/sh\nexec ${quote([...enter, find(client)])} "$@"\n`;
    fs.writeFileSync(at(`bin/${client}`), script, { mode: 0o755 });
  }
  fs.symlinkSync(find("mpicc"), at("bin/mpicc"));

  const cluster = {
    env,
    /** Gives what one of Slurm's commands prints. */
    run: async (command, ...args) =>
      (await promisify(execFile)(at(`bin/${command}`), args, { env, cwd: folder })).stdout.trim(),
    /** A line in `format` for each job or task that has not ended. */
    jobs: async (format = "%i") =>
      (await cluster.run("squeue", "-h", "-r", "-o", format)).split("\n").filter(Boolean),
    async stop() {
      keeper.stdin.end();
      await exited;
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  try {
    await until(() => said.includes("started\n") || keeper.exitCode !== null);
    if (keeper.exitCode !== null) throw new Error(`Slurm did not start: ${said}`);
    await until(
      async () =>
        (await cluster.run("sinfo", "-h", "-p", "main", "-t", "idle", "-o", "%D")) === "2",
      () => `two idle nodes: ${said}${fs.readFileSync(at("controller.log"))}`,
    );
  } catch (error) {
    await cluster.stop();
    throw error;
  }
  return cluster;
}
