import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { tempFolder } from "../support/folders.ts";
import { launch, project } from "../support/ide.ts";
import { until } from "../support/until.ts";

test("quitting restores the terminal, and leaves no process and no file in the project", async (t) => {
  const ide = await launch(t);
  t.is(ide.terminal.buffer.active.type, "alternate");
  ide.press("Ctrl-Q");
  t.is(await ide.exit(), 0);
  t.is(ide.terminal.buffer.active.type, "normal");
  t.is(ide.terminal.modes.mouseTrackingMode, "none");
  await until(() => ide.project.processes().length === 0);
  t.deepEqual(fs.readdirSync(ide.project.folder), []);
});

test("ls and kill find a detached session", async (t) => {
  const ide = await launch(t, { name: `it's "my" läb` });
  const lab = ide.project;
  t.regex((await lab.cli("ls")).stdout, /it's "my" läb\tattached/);
  ide.command("Detach");
  await ide.see("Detached.");
  t.regex((await lab.cli("ls")).stdout, /läb\tdetached/);
  await lab.start(["--ssh-command", "ssh"], { cols: 200 }).see("running without --ssh-command");
  t.like(await lab.cli("kill"), { code: 0 });
  t.like(await lab.cli("ls"), { code: 0, stdout: "" });
  const again = await lab.cli("kill");
  t.is(again.code, 1);
  t.regex(again.stderr, /No session is running/);
});

test("several starts at once over a dead session's socket make one session", async (t) => {
  const first = await launch(t);
  await first.project.endSessions("SIGKILL");
  t.is(await first.exit(), 1);
  t.notRegex(first.text, /\n\s+at /);
  const ides = await Promise.all([1, 2, 3].map(() => first.project.open()));
  await until(() => first.project.sessions().length === 1);
  // At 80x24 the whole File menu shows.
  ides[0].press("F2");
  for (const ide of ides) await ide.see("Quit");
});

test("a tiny window says so, and works again when it grows", async (t) => {
  const ide = await launch(t);
  ide.resize(20, 4);
  await ide.see("Window too small");
  ide.resize(100, 30);
  await ide.see(() => ide.statusLine.includes("F1 Commands"));
});

test("bad command lines get a sentence", async (t) => {
  const lab = project(t);
  const complaint = async (...words) => {
    const { code, stderr } = await lab.cli(...words);
    t.is(code, 1);
    t.is(stderr.trim().split("\n").length, 1, stderr);
    return stderr;
  };
  t.regex(await complaint(), /terminal/);
  t.regex(await complaint("nowhere/main.c"), /there is no folder nowhere\./);
  t.regex(await complaint("--frobnicate"), /Unknown argument: frobnicate/);
  t.regex(await complaint("\x1b[2Jx/y.c"), /␛\[2Jx/);
});

test("a socket folder that others can enter is refused", async (t) => {
  const lab = project(t);
  const folder = path.join(lab.env.TMPDIR, `tty9-${process.getuid()}`);
  fs.mkdirSync(folder);
  fs.chmodSync(folder, 0o755);
  t.regex((await lab.cli("ls")).stderr, /not a private folder/);
});

test("a session goes on loading its own code after an upgrade has replaced it", async (t) => {
  const [root, copy] = [path.resolve(import.meta.dirname, "../.."), tempFolder(t)];
  for (const part of ["bin", "dist/lib", "keymaps"]) {
    fs.cpSync(path.join(root, part), path.join(copy, part), { recursive: true });
  }
  const lab = project(t, { "a.txt": "old" });
  const ide = await lab.open("a.txt", { command: [process.execPath, `${copy}/bin/tty9.cjs`] });
  fs.rmSync(path.join(copy, "dist"), { recursive: true });
  ide.type("new ");
  ide.command("Save");
  await ide.see("new old", "a.txt ×");
  t.is(lab.read("a.txt"), "new old");
});

test("ending a session stops its runs in order, so that their clean-up runs", async (t) => {
  const runner = {
    script: "echo serving; cat",
    cmdCleanup: ["touch", "cleaned"],
    selector: "source.x",
  };
  const files = { "a.x": "", ".c9/runners/Server.run": JSON.stringify(runner) };
  const ide = await launch(t, { files, open: "a.x" });
  ide.press("F5");
  await ide.see("serving");
  await ide.project.cli("kill");
  t.true(fs.existsSync(ide.project.path("cleaned")));
});
