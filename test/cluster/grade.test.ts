import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { privateEnv, tempFolder, writeFiles } from "../support/folders.ts";
import { isInstalled, testIf, TTY9 } from "../support/programs.ts";
import { HAS_SLURM, startSlurm } from "../support/slurm.ts";
import { until } from "../support/until.ts";

const onCluster = testIf(HAS_SLURM && isInstalled("bwrap"), "Slurm and bubblewrap", test.serial);

const program = (body) =>
  `#include <stdio.h>\n#include <unistd.h>\nint main(void) { int n; scanf("%d", &n); ${body}; }\n`;
const RIGHT = program('printf("%d\\n", 2 * n)');
const ASSIGNMENT = {
  "double/assignment.json": '{ "version": 1, "title": "Double", "files": ["double.c"] }',
  "double/solution/double.c": RIGHT,
  "double/tests/two.in": "2\n",
  "double/tests/two.out": "4\n",
  "double/hidden/five.in": "5\n",
  "double/hidden/five.out": "10\n",
};

let cluster, env;
const teardowns = [];
test.before(async () => {
  if (!HAS_SLURM) return;
  cluster = await startSlurm({ config: ["MaxArraySize=2"] });
  env = { ...privateEnv({ teardown: (each) => teardowns.push(each) }), ...cluster.env };
});
test.after.always(async () => {
  await cluster?.stop();
  for (const each of teardowns) each();
});

function course(t, students = { ann: RIGHT }) {
  const cwd = path.join(tempFolder(t), "Zoë's %j $(course)");
  writeFiles(cwd, ASSIGNMENT);
  for (const [name, text] of Object.entries(students)) {
    writeFiles(cwd, { [`work/${name}/${text ? "double.c" : "notes.txt"}`]: text ?? "" });
  }
  function grade({ out = "out", flags = ["--slurm"], more = {} } = {}) {
    const words = [TTY9, "grade", "double", "work", "--out", out, ...flags];
    const child = spawn(process.execPath, words, { cwd, env: { ...env, ...more } });
    const run = { child, said: "", code: once(child, "close").then(([code]) => code) };
    for (const output of [child.stdout, child.stderr]) {
      output.on("data", (text) => (run.said += text));
    }
    t.teardown(() => child.kill("SIGKILL"));
    const says = (pattern) =>
      until(
        () => pattern.test(run.said),
        () => `${pattern} in ${run.said}`,
      );
    return Object.assign(run, { says });
  }
  const read = (file) => fs.readFileSync(path.resolve(cwd, file), "utf8");
  return {
    cwd,
    grade,
    read,
    scoreOf: (name) => JSON.parse(read(`out/${name}/results.json`)).score,
  };
}

const HELD = { more: { SBATCH_FLAGS: "--hold" } };

onCluster("more submissions than MaxArraySize get the results that they get locally", async (t) => {
  const students = {
    ann: RIGHT,
    bob: program('printf("%d\\n", n * n)'),
    cy: program("*(volatile int *)0 = n"),
    dee: "int main(void) { return missing; }",
    ...Object.fromEntries(["e", "f", "g", "h", "i"].map((name) => [name, undefined])),
  };
  const { cwd, grade, read, scoreOf } = course(t, students);
  const [there, here] = [grade(), grade({ out: "local", flags: [] })];
  t.deepEqual([await there.code, await here.code], [0, 0], there.said);
  t.deepEqual(["ann", "bob", "cy"].map(scoreOf), [2, 1, 0]);
  for (const file of ["grades.csv", ...Object.keys(students).map((s) => `${s}/results.json`)]) {
    t.is(read(`out/${file}`), read(`local/${file}`), file);
  }
  t.false(fs.existsSync(`${cwd}/out/.slurm`));
});

onCluster("a waiting job says why, and Ctrl-C cancels it", async (t) => {
  const run = course(t).grade({ more: { SBATCH_PARTITION: "closed" } });
  await run.says(/Job \d+ is waiting: its partition is closed/);
  run.child.kill("SIGINT");
  t.is(await run.code, 130);
  t.deepEqual(await cluster.jobs(), []);
});

onCluster("a lost login leaves the job, and the same command picks it up", async (t) => {
  const { grade, scoreOf } = course(t);
  const first = grade(HELD);
  await first.says(/is waiting: it is held/);
  first.child.kill("SIGHUP");
  await first.code;
  const [job] = await cluster.jobs("%F");
  const second = grade(HELD);
  await second.says(new RegExp(`Going on with job ${job},`));
  await cluster.run("scontrol", "release", job);
  t.is(await second.code, 0, second.said);
  t.is(scoreOf("ann"), 2);
});

onCluster("a task that is killed mid-test is run again, and costs no mark", async (t) => {
  const [sleeper, gate] = [`t9-${process.pid}`, tempFolder(t)];
  const waits = `prctl(PR_SET_NAME, "${sleeper}"); while (access("${gate}/open", F_OK)) usleep(100000)`;
  const ann = `#include <sys/prctl.h>\n${program(`${waits}; printf("%d\\n", 2 * n)`)}`;
  const { cwd, grade, scoreOf } = course(t, { ann });
  const run = grade({ flags: ["--slurm", "--expose", gate] });
  const isSleeper = (pid) => {
    try {
      return fs.readFileSync(`/proc/${pid}/comm`, "utf8") === `${sleeper}\n`;
    } catch {
      return false;
    }
  };
  // A search of /proc is costly, so it waits for the build, which is kept as the tests begin.
  await until(() => fs.existsSync(`${cwd}/out/ann`) && fs.readdirSync("/proc").some(isSleeper));
  await cluster.run("scancel", "--full", "--signal=TERM", ...(await cluster.jobs("%F")));
  await run.says(/A task on n\d did not finish\. .* Trying 1 submission again\./);
  writeFiles(gate, { open: "" });
  t.is(await run.code, 0, run.said);
  t.is(scoreOf("ann"), 2);
});

onCluster("a job that somebody cancels is not submitted again", async (t) => {
  const run = course(t).grade(HELD);
  await run.says(/is waiting/);
  await cluster.run("scancel", ...(await cluster.jobs("%F")));
  t.is(await run.code, 1);
  t.regex(run.said, /The job was cancelled\./);
});

onCluster(
  "results in a folder that the nodes do not share are refused, with no zero",
  async (t) => {
    const { grade } = course(t);
    const out = `${cluster.env.TMPDIR}/out`;
    const run = grade({ out });
    t.is(await run.code, 1);
    t.regex(run.said, /tty9: A task on n2 .* Give --out a folder that the nodes share/);
    t.false(fs.existsSync(`${out}/ann/feedback.json`));
  },
);

onCluster("Slurm's refusal is explained", async (t) => {
  const run = course(t).grade({ more: { SBATCH_FLAGS: "-p nowhere" } });
  t.is(await run.code, 1);
  t.regex(run.said, /add --partition=NAME to SBATCH_FLAGS/);
});
