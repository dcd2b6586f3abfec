// The client alone, on a real pty, with the test playing the session.
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import pty from "@lydell/node-pty";
import test from "ava";
import { build } from "esbuild";
import { Channel } from "../../src/protocol/channel.ts";
import { diffFrames } from "../../src/protocol/frame-update.ts";
import { tempFolder } from "../support/folders.ts";
import { until } from "../support/until.ts";
import { Emulator, frameOf, rowOf } from "./emulator.ts";

const PROGRAM = `
  import net from "node:net";
  import { attachTerminal, report } from "../../src/terminal/client.ts";
  console.log("pid", process.pid);
  attachTerminal(net.connect("socket"), { files: [], plugins: [] }).then((ending) => (process.exitCode = report(ending)));
`;
const { outputFiles } = await build({
  stdin: { contents: PROGRAM, resolveDir: import.meta.dirname },
  bundle: true,
  platform: "node",
  write: false,
});
const SCRIPT = `
  modes=$(stty -g); "$0" client.cjs; code=$?
  [ "$modes" = "$(stty -g)" ] && echo "restored after $code"
  read line; echo "then read <$line>"; read line
`;
const SIZE = { cols: 100, rows: 20 };

async function attach(t, { answerDelay = 0 } = {}) {
  const cwd = tempFolder(t, { "client.cjs": outputFiles[0].text });
  const server = net.createServer().listen(path.join(cwd, "socket"));
  const env = { PATH: process.env.PATH, TERM: "xterm-256color", LANG: "C.UTF-8" };
  const shell = pty.spawn("sh", ["-c", SCRIPT, process.execPath], { cwd, env, ...SIZE });
  const emulator = new Emulator(SIZE);
  emulator.write("\x1bc");
  shell.onData((data) => emulator.write(data));
  emulator.terminal.onData((answer) => setTimeout(() => shell.write(answer), answerDelay));
  const [socket] = await once(server, "connection");
  t.teardown(() => [shell.kill(), socket.destroy(), server.close()]);

  const channel = new Channel(socket);
  const received = [];
  channel.on("message", (message) => received.push(message));
  const text = () => emulator.frame.lines.map(({ chars }) => chars.join("").trimEnd()).join("\n");
  const sees = (wanted) =>
    until(
      () => text().includes(wanted),
      () => `"${wanted}" in:\n${text()}`,
    );
  const { normal } = emulator.terminal.buffer;
  const pid = await until(() => Number(normal.getLine(0).translateToString().slice(4)));
  await until(() => received.length > 0);
  const show = (content) => {
    const lines = Array.from({ length: SIZE.rows }, () => rowOf(SIZE.cols, content));
    channel.send({ type: "frame", update: diffFrames(undefined, frameOf(lines)) });
  };
  return { shell, terminal: emulator.terminal, channel, received, pid, show, sees };
}

function isRestored({ modes, buffer, _core }) {
  const untouched =
    modes.mouseTrackingMode === "none" && !modes.bracketedPasteMode && modes.wraparoundMode;
  return untouched && buffer.active.type === "normal" && !_core.coreService.isCursorHidden;
}

test.serial(
  "it says hello, draws, passes on input and sizes, and leaves as it found things",
  async (t) => {
    const { shell, terminal, channel, received, show, sees } = await attach(t);
    t.like(received[0], { type: "hello", size: SIZE, terminal: { colours: 256, unicode: true } });
    show("héllo 漢");
    await sees("héllo 漢");
    t.false(isRestored(terminal));

    shell.write("\x13\x1b");
    await until(() => received.flatMap(({ events = [] }) => events).length === 2);
    t.deepEqual(
      received.flatMap(({ events = [] }) => events.map(({ name }) => name)),
      ["Ctrl-S", "Escape"],
    );
    shell.resize(90, 20);
    t.deepEqual((await until(() => received.find(({ type }) => type === "resize"))).size, {
      cols: 90,
      rows: 20,
    });

    channel.send({ type: "bye", code: 3, message: "Gone\x1b[2J." });
    await sees("Gone␛[2J.\nrestored after 3");
    t.true(isRestored(terminal));
  },
);

test.serial("answers still on their way do not reach the shell", async (t) => {
  const { shell, channel, sees } = await attach(t, { answerDelay: 100 });
  channel.send({ type: "bye", code: 0 });
  await sees("restored after 0");
  setTimeout(() => shell.write("typed\r"), 150);
  t.true(await sees("then read <typed>"));
});

for (const [cause, act, wanted] of [
  ["the session's death", ({ channel }) => channel.destroy(), "edits back.\nrestored after 1"],
  ["SIGTERM", ({ pid }) => process.kill(pid, "SIGTERM"), "restored after 143"],
  ["a fault", ({ channel }) => channel.send({ type: "frame" }), "restored after 1"],
]) {
  test.serial(`the terminal is restored after ${cause}`, async (t) => {
    const client = await attach(t);
    act(client);
    await client.sees(wanted);
    t.true(isRestored(client.terminal));
  });
}

const stateOf = (pid) =>
  fs.existsSync(`/proc/${pid}`) ? fs.readFileSync(`/proc/${pid}/stat`, "utf8").split(" ")[2] : "Z";

test.serial(
  "it hands the terminal back while suspended, and ends when the terminal goes",
  async (t) => {
    const { shell, terminal, pid, show, sees } = await attach(t);
    show("the screen");
    await sees("the screen");
    process.kill(pid, "SIGTSTP");
    await until(() => isRestored(terminal) && stateOf(pid) === "T");
    process.kill(pid, "SIGCONT");
    await sees("the screen");
    shell.destroy();
    t.true(await until(() => stateOf(pid) === "Z"));
  },
);

test.serial("keys get through while the terminal takes no output", async (t) => {
  const { shell, channel, received, show, sees } = await attach(t);
  shell.pause();
  channel.send({ type: "clipboard", text: "x".repeat(70_000) });
  show("newest");
  await until(() => {
    shell.write("a");
    return received.length > 20;
  });
  shell.resume();
  t.true(await sees("newest"));
});
