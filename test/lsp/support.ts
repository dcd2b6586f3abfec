import fs from "node:fs";
import path from "node:path";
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
