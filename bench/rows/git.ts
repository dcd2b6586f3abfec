import fs from "node:fs";
import { writeFiles } from "../../test/support/folders.ts";
import { Desk, TTY9_EDITOR } from "../editors.ts";
import { medians, pluck, repeat } from "../figures.ts";
import { privateNode, scoped } from "../lab.ts";
import { USUAL_FILE } from "../samples.ts";
import { echoTime } from "../typing.ts";

const FILES = 100_000;
const PER_FOLDER = 500;
const ROUNDS = 9;
const OFF = "checks, git and history off";
const IDENTITY = ["-c", "user.name=Ada", "-c", "user.email=ada@example.org", "-c", "gc.auto=0"];

/** The usual project, committed with so many more files. */
function repository(scope, files, options) {
  const desk = new Desk(scope, TTY9_EDITOR, USUAL_FILE, options);
  for (let n = 0; n < files; n++) {
    const folder = desk.project.path(`tree/${Math.floor(n / PER_FOLDER)}`);
    if (n % PER_FOLDER === 0) fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(`${folder}/${n}.c`, "");
  }
  desk.run("git", "-c", "init.defaultBranch=trunk", "init", "-q");
  desk.run("git", "add", "-A");
  desk.run("git", ...IDENTITY, "commit", "-q", "-m", "Start");
  return desk;
}

function settingsFor(enabled) {
  const settings = {
    git: { enabled },
    history: enabled ? {} : { megabytes: 0 },
    language: { check: enabled },
    languageServers: { enabled: false },
  };
  return { ".config/tty9/settings.json": JSON.stringify(settings) };
}

async function onAndOff(measure) {
  return { tty9: await measure(true), [OFF]: await measure(false) };
}

export async function* gitStart(scope) {
  const desk = repository(scope, FILES);
  const rounds = await repeat(ROUNDS, () =>
    onAndOff(async (enabled) => {
      writeFiles(desk.project.env.HOME, settingsFor(enabled));
      const { terminal, ms } = await desk.openAndType();
      await desk.quit(terminal);
      return ms;
    }),
  );
  yield {
    work: "Cold start in a repository of 100,000 files",
    unit: "ms",
    figures: medians(rounds),
    target: { times: 1.1, of: OFF },
  };
}

export async function* gitEditing(scope) {
  const node = privateNode(scope);
  const measure = (enabled) =>
    scoped(async (inner) => {
      const desk = repository(inner, 0, { node });
      writeFiles(desk.project.env.HOME, settingsFor(enabled));
      const terminal = await desk.openForTyping();
      if (enabled) await terminal.shown(/ trunk /);
      const ms = await echoTime(terminal);
      // The line that is being typed shows no errors.
      terminal.press("Enter");
      if (enabled) await terminal.shown(/\d errors?/);
      terminal.press("Ctrl-S");
      await terminal.shown(enabled ? /sample\.c +\S?M/ : "sample.c ×");
      await terminal.still();
      return { ms, MB: desk.memory() };
    });
  const rounds = await repeat(3, () => onAndOff(measure));
  const figuresOf = (key) => medians(rounds.map((round) => pluck(round, key)));
  const work = "in a repository, with changed lines and errors marked";
  yield {
    work: `Key to echo, ${work}`,
    unit: "ms",
    figures: figuresOf("ms"),
    target: { times: 1.1, of: OFF },
  };
  yield {
    work: `Memory, ${work}`,
    unit: "MB",
    figures: figuresOf("MB"),
    target: { plus: 5, of: OFF },
  };
}
