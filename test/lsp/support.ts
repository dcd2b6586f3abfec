import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { project } from "../support/ide.ts";

const ON = { TTY9_LANGUAGE_SERVERS: "" };

/** A project in which servers are on. */
export function served(t, files, { env, ...options } = {}) {
  return project(t, files, { ...options, env: { ...ON, ...env } });
}

/** Opens a.lua, which the mock serves in that mode. */
export async function withMock(t, mode, { text = "old one\n", server, home, env } = {}) {
  const command = [process.execPath, path.join(import.meta.dirname, "mock-server.cjs"), mode];
  const mock = { languages: ["Lua"], command, runsProjectCode: false, ...server };
  const data = JSON.stringify({ version: 1, servers: { mock } });
  const lab = served(
    t,
    { "a.lua": text },
    { env, home: { ".config/tty9/language-servers.json": data, ...home } },
  );
  const inHome = (name) => path.join(lab.env.HOME, name);
  return Object.assign(await lab.open("a.lua"), {
    heard: () => (fs.existsSync(inHome("heard")) ? fs.readFileSync(inHome("heard"), "utf8") : ""),
    release: () => fs.writeFileSync(inHome("go"), ""),
    servers: () => lab.processes().filter(({ command }) => command.includes("mock-server")),
  });
}

/**
 * One IDE for several serial tests of a file, since starting is most of a test's cost. The first
 * test that asks starts it. Each leaves it as the others expect it.
 */
export function shared(start) {
  const teardowns = [];
  let started;
  test.after.always(async () => {
    for (const teardown of teardowns.reverse()) await teardown();
  });
  return async (t) => {
    const ide = await (started ??= start({ teardown: (it) => teardowns.push(it) }));
    ide.project.t = t;
    return ide;
  };
}

/** A watch begins a moment after the first problems show, so it may miss the first write. */
export async function writeUntil(ide, files, condition) {
  const timer = setInterval(() => ide.project.write(files), 5000);
  ide.project.write(files);
  await ide.see(condition).finally(() => clearInterval(timer));
}

export function settings(values) {
  return { ".config/tty9/settings.json": JSON.stringify(values) };
}

/** Lines and columns count from 1, as on the screen. */
export function goTo(ide, line, column) {
  ide.press("Ctrl-Home", ...Array(line - 1).fill("Down"), ...Array(column - 1).fill("Right"));
}

export async function trust(ide) {
  ide.command("Trust This Workspace");
  await ide.click("[ Trust ]");
}
