import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import test from "ava";
import { forgetOldWorkspaces } from "../../src/features/tenancy/old-state.ts";
import { PROTOCOL_VERSION } from "../../src/protocol/messages.ts";
import { openLocalWorkspace } from "../../src/workspace/local/index.ts";
import { tempFolder } from "../support/folders.ts";
import { launch, project } from "../support/ide.ts";
import { until } from "../support/until.ts";

const settings = (session) => JSON.stringify({ version: 1, session });
const isStopped = (pid) =>
  / T /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8").replace(/\(.*\)/, ""));

test("a detached session ends with its children, by the site's clock, and edits come back", async (t) => {
  const home = {
    "site/tty9/settings.json": settings({ expireMinutes: 0 }),
    ".config/tty9/settings.json": settings({ expireMinutes: 600 }),
  };
  const ide = await launch(t, { files: { "a.txt": "" }, open: "a.txt", home });
  ide.type("not saved");
  ide.press("Alt-T");
  ide.send("nohup sleep 9999 >/dev/null & echo $((40 + 2))\r");
  await ide.see("42");
  await ide.hangUp();
  await until(() => ide.project.processes().length === 0);

  const next = await ide.project.open();
  await next.see("not saved", "a.txt ●");
  t.is(ide.project.read("a.txt"), "");
});

test("a runaway program is paused while nobody is attached", async (t) => {
  const home = { ".config/tty9/settings.json": settings({ detachedCpuSeconds: 0 }) };
  const ide = await launch(t, { home });
  ide.press("Alt-T");
  ide.send("sha1sum /dev/zero\r");
  const { pid } = await until(() =>
    ide.project.processes().find(({ command }) => command.startsWith("sha1sum")),
  );
  await ide.hangUp();
  await until(() => isStopped(pid));

  const next = await ide.project.open();
  await next.see("so it was paused", () => !isStopped(pid));
  next.press("Ctrl-C");
  await until(() => !ide.project.processes().some((each) => each.pid === pid));
});

test("state is private, and a client of another version loses nothing", async (t) => {
  const ide = await launch(t, { files: { "a.txt": "" }, open: "a.txt" });
  const lab = ide.project;
  ide.type("precious");
  await ide.see("precious");
  const sockets = path.join(lab.env.TMPDIR, `tty9-${process.getuid()}`);
  const name = fs.readdirSync(sockets).find((each) => each.endsWith(".sock"));
  const socket = net.connect(path.join(sockets, name));
  socket.write(`${JSON.stringify({ type: "hello", protocol: PROTOCOL_VERSION + 1 })}\n`);
  t.regex(String(await once(socket, "data")), /another version of tty9.*tty9 kill/);
  socket.destroy();

  await lab.cli("kill");
  const state = path.join(lab.env.HOME, ".local/state/tty9");
  const stored = fs.readdirSync(state, { recursive: true }).map((each) => path.join(state, each));
  for (const file of [sockets, ...stored]) t.is(fs.statSync(file).mode & 0o077, 0, file);
  await (await lab.open()).see("precious");
});

test("old layouts are forgotten, but never unsaved edits", async (t) => {
  const layouts = Array.from({ length: 201 }, (_, i) => [`new${i}/state.json`, "{}"]);
  const folder = tempFolder(t, {
    ...Object.fromEntries(layouts),
    "old/state.json": "{}",
    "edited/recovery/1": "x",
  });
  for (const name of ["old", "edited"]) fs.utimesSync(path.join(folder, name), 1, 1);
  await forgetOldWorkspaces((await openLocalWorkspace(folder)).fs, path.join(folder, "new0"));
  t.deepEqual(
    fs.readdirSync(folder).filter((name) => !name.startsWith("new")),
    ["edited"],
  );
});

test("doctor passes this machine, and names what a bare one lacks", async (t) => {
  const healthy = await project(t).cli("doctor");
  t.is(healthy.code, 0, healthy.stdout);
  for (const name of ["compiler", "gdb", "ptrace", "pty", "locale"])
    t.regex(healthy.stdout, new RegExp(`^ok +${name} `, "m"));

  const bare = await project(t, {}, { env: { PATH: tempFolder(t), LANG: "C" } }).cli("doctor");
  t.is(bare.code, 1);
  t.regex(bare.stdout, /FAIL +compiler +gcc is not installed.*apt install build-essential/);
  t.regex(bare.stdout, /FAIL +gdb +gdb is not installed/);
  t.regex(bare.stdout, /note +locale .*LANG=C.UTF-8/);
  t.regex(bare.stdout, /note +terminal +The output is not a terminal/);
});
