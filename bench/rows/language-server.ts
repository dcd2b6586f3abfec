import { setTimeout as pause } from "node:timers/promises";
import { isInstalled } from "../../test/support/installed.ts";
import { until } from "../../test/support/until.ts";
import { Desk, TTY9_EDITOR } from "../editors.ts";
import { scoped } from "../lab.ts";
import { USUAL_FILE } from "../samples.ts";
import { echoTime, STATEMENT } from "../typing.ts";

const BLIND_KEY_MS = 300;

/** Measures without clangd, and then with it. */
async function withAndWithout(link, measure) {
  const figures = {};
  for (const [name, servers] of [
    ["without", "off"],
    ["tty9", ""],
  ]) {
    figures[name] = await scoped(async (scope) => {
      const desk = new Desk(scope, TTY9_EDITOR, USUAL_FILE);
      Object.assign(desk.project.env, { TTY9_LANGUAGE_SERVERS: servers, TTY9_LINK: link });
      const terminal = await desk.openForTyping();
      const isRunning = () => desk.project.processes().some((it) => / -j=/.test(it.command));
      await until(() => servers === "off" || isRunning());
      await terminal.still();
      return measure(terminal);
    });
  }
  return figures;
}

async function bytesPerKey(terminal) {
  const before = terminal.bytes;
  for (const key of STATEMENT) {
    terminal.send(key);
    await pause(BLIND_KEY_MS);
  }
  await terminal.still();
  return (terminal.bytes - before) / STATEMENT.length;
}

export async function* languageServer() {
  if (!isInstalled("clangd")) return;
  const target = { times: 1.1, of: "without" };
  yield {
    work: "Key to echo, with clangd",
    unit: "ms",
    figures: await withAndWithout("fast", echoTime),
    target,
  };
  yield {
    work: "Bytes per typed character on a slow link, with clangd",
    unit: "B",
    figures: await withAndWithout("slow", bytesPerKey),
    target,
  };
}
