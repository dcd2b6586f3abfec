import fs from "node:fs";
import test from "ava";
import { parseCommandLine } from "../../src/run/format/command-line.ts";
import { defineRunner } from "../../src/run/format/runner.ts";
import { findTarget, planRun } from "../../src/run/plan.ts";
import { readProject } from "../../src/run/project.ts";
import { PtyStage } from "../../src/run/pty-stage.ts";
import { execute } from "../../src/run/run.ts";
import { openLocalWorkspace } from "../../src/workspace/local/index.ts";
import { tempFolder } from "../support/folders.ts";
import { until } from "../support/until.ts";

const ASK = '#!/bin/sh\nread n; echo "got $n"; exit 5\n';

/** The "debugger" here only notes its target and starts it. */
async function start(t, definition, { line = "main.c", debug, typeAhead } = {}) {
  process.env.HOME = tempFolder(t);
  delete process.env.XDG_CACHE_HOME;
  const root = tempFolder(t, { "main.c": "", "bin/ask": ASK });
  fs.chmodSync(`${root}/bin/ask`, 0o755);
  const workspace = await openLocalWorkspace(root);
  t.teardown(() => workspace.close());
  const stopper = new AbortController();
  const run = { root, output: "", targets: [], stop: () => stopper.abort() };
  const stage = new PtyStage(
    workspace,
    { cols: 80, rows: 24 },
    {
      interrupt: run.stop,
      launchDebugger(target, size) {
        run.targets.push(target);
        return workspace.proc.pty(target.program, target.args, { cwd: target.cwd, ...size });
      },
    },
  );
  stage.output.on("data", (chunk) => (run.output += chunk));
  if (typeAhead) stage.write(typeAhead);
  const target = await findTarget(workspace, parseCommandLine(line));
  const runner = defineRunner("Test", definition);
  const plan = await planRun(workspace, await readProject(workspace), runner, target, { debug });
  return Object.assign(run, {
    exited: execute(workspace, plan, stage, { limits: {}, signal: stopper.signal }),
  });
}

test.serial("no output is lost when a program prints much and exits at once", async (t) => {
  const run = await start(t, { cmd: ["seq", "50000"] });
  t.deepEqual(await run.exited, { code: 0 });
  t.is(run.output, Array.from({ length: 50000 }, (_, index) => `${index + 1}\r\n`).join(""));
});

test.serial("Stop runs cmdStop, ends the whole tree, then runs cmdCleanup", async (t) => {
  const run = await start(t, {
    script: "(setsid sleep 600 & echo pid $!.); until [ -f stopped ]; do sleep 0.02; done; exit 7",
    cmdStop: ["touch", "stopped"],
    cmdCleanup: ["echo", "cleaned $file_name"],
  });
  const [, pid] = await until(() => /pid (\d+)\./.exec(run.output));
  run.stop();
  t.deepEqual(await run.exited, { code: 7 });
  t.regex(await fs.promises.readFile(`/proc/${pid}/stat`, "utf8").catch(() => ") Z"), /\) Z/);
  t.regex(run.output, /cleaned main\.c/);
});

test.serial("Ctrl-C before the program has started stops the run", async (t) => {
  const run = await start(t, { script: "touch ran" }, { typeAhead: "\x03" });
  t.is((await run.exited).code, 130);
  t.false(fs.existsSync(`${run.root}/ran`));
});

test.serial("a call to c9gdbshim.js reaches the debugger, with what was typed ahead", async (t) => {
  const calls = [
    { script: "node $HOME/.c9/bin/c9gdbshim.js --debug=1 -b=false bin/ask $args" },
    { script: "cd bin; ~/.c9/node/bin/node /opt/c9gdbshim.js ask $args" },
    { cmd: ["sh", "-c", "gdbserver --once :15470 bin/ask $args"] },
  ];
  for (const call of calls) {
    const options = { line: "main.c 'a b' -x", debug: true, typeAhead: "42\r" };
    const run = await start(t, { ...call, debugger: "gdb", env: { MARK: "1" } }, options);
    t.deepEqual(await run.exited, { code: 5 }, run.output);
    t.regex(run.output, /got 42/);
    t.like(run.targets, [
      { debugger: "gdb", program: `${run.root}/bin/ask`, args: ["a b", "-x"], env: { MARK: "1" } },
    ]);
    t.false(fs.existsSync(`${process.env.HOME}/.c9`));
  }
});

test.serial("Python is handed to its debugger directly, with its redirections", async (t) => {
  const runner = { script: "python -m ikpdb $file", debugger: "pythondebug" };
  const run = await start(t, runner, { line: "bin/ask a <in >out", debug: true, typeAhead: "\r" });
  await run.exited;
  t.like(run.targets, [
    {
      debugger: "debugpy",
      args: ["a"],
      stdin: `${run.root}/bin/in`,
      stdout: `${run.root}/bin/out`,
    },
  ]);
});
