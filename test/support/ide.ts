// Drives the built program as a user does: keys go into a real pty, and an emulator shows the screen.
import { spawn as spawnProcess } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import pty from "@lydell/node-pty";
import unicode11 from "@xterm/addon-unicode11";
import xterm from "@xterm/headless";
import { privateEnv, tempFolder, writeFiles } from "./folders.ts";
import { keyBytes } from "./keys.ts";
import { TTY9 } from "./installed.ts";
import { until } from "./until.ts";

const LOOKS_AT_REST = 6;

/** A project folder and a home of its own. Its session is ended with the test. */
export function project(t, files = {}, { name = "lab", env = {}, home = {} } = {}) {
  const folder = path.join(tempFolder(t), name);
  fs.mkdirSync(folder);
  writeFiles(folder, files);
  const place = new Project(t, folder, { ...privateEnv(t), ...env });
  writeFiles(place.env.HOME, home);
  t.teardown(async () => {
    await place.endSessions();
    const [omission] = /A paintStamp omits.*\n.*\n.*/.exec(place.log()) ?? [];
    if (omission) throw new Error(omission);
  });
  return place;
}

/** Opens tty9 on a new project. `open` is the command line; `home` maps paths to dotfiles. */
export async function launch(t, { files, open = [], cols, rows, ...options } = {}) {
  return project(t, files, options).open(open, { cols, rows });
}

class Project {
  constructor(t, folder, env) {
    Object.assign(this, { t, folder, env });
  }

  path(name) {
    return path.join(this.folder, name);
  }

  read(name, encoding = "utf8") {
    return fs.readFileSync(this.path(name), encoding);
  }

  write(files) {
    writeFiles(this.folder, files);
  }

  /** The traces of what failed in this project's sessions. */
  log() {
    const folder = path.join(this.env.HOME, ".local/state/tty9", os.hostname(), "workspaces");
    const logs = (fs.existsSync(folder) ? fs.readdirSync(folder) : [])
      .map((key) => path.join(folder, key, "log"))
      .filter((file) => fs.existsSync(file));
    return logs.map((file) => fs.readFileSync(file, "utf8")).join("");
  }

  /** Starts tty9 on a terminal, and waits for nothing. */
  start(words = [], options = {}) {
    const ide = new Ide(this, [words].flat(), options);
    this.t.teardown(() => ide.hangUp());
    return ide;
  }

  /** Starts tty9, and waits for its first screen. */
  async open(words, options) {
    const ide = this.start(words, options);
    await ide.waitFor(/ File +Edit /);
    return ide;
  }

  /** Runs a tty9 command with no terminal. */
  cli(...words) {
    const child = spawnProcess(process.execPath, [TTY9, ...words], {
      cwd: this.folder,
      env: this.env,
      stdio: ["ignore", "pipe", "pipe"],
    });
    const result = { stdout: "", stderr: "" };
    child.stdout.on("data", (chunk) => (result.stdout += chunk));
    child.stderr.on("data", (chunk) => (result.stderr += chunk));
    return new Promise((resolve) => child.on("close", (code) => resolve({ ...result, code })));
  }

  /** Every process that descends from this project's tty9, known by the home that it inherited. */
  processes(among = fs.readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    return among.flatMap((pid) => {
      try {
        const variables = fs.readFileSync(`/proc/${pid}/environ`, "latin1").split("\0");
        if (!variables.includes(`HOME=${this.env.HOME}`)) return [];
        const command = fs
          .readFileSync(`/proc/${pid}/cmdline`, "utf8")
          .replaceAll("\0", " ")
          .trim();
        return [{ pid: Number(pid), command }];
      } catch {
        return [];
      }
    });
  }

  sessions(among) {
    return this.processes(among).filter(({ command }) => command.startsWith("tty9 session"));
  }

  /** Sends a signal to the sessions, and waits until they have gone. */
  async endSessions(signal = "SIGTERM") {
    const pids = this.sessions().map(({ pid }) => pid);
    for (const pid of pids) {
      try {
        process.kill(pid, signal);
      } catch {
        // It was on its way out.
      }
    }
    // Looking at every process each time would cost more than the ending does.
    await until(() => this.sessions(pids).length === 0 && this.sessions().length === 0);
  }
}

class Ide {
  /** Everything that tty9 has written to the terminal. */
  output = "";
  exitCode;
  #shown;

  constructor(
    project,
    words,
    { cols = 80, rows = 24, env = {}, command = [process.execPath, TTY9] },
  ) {
    this.project = project;
    this.terminal = new xterm.Terminal({ cols, rows, allowProposedApi: true });
    this.terminal.loadAddon(new unicode11.Unicode11Addon());
    this.terminal.unicode.activeVersion = "11";
    const [program, ...args] = [...command, ...words];
    this.pty = pty.spawn(program, args, {
      cols,
      rows,
      cwd: project.folder,
      env: { ...project.env, ...env },
    });
    this.pty.onData((data) => {
      this.output += data;
      this.terminal.write(data);
    });
    this.terminal.onData((answer) => this.send(answer));
    this.pty.onExit(({ exitCode }) => this.terminal.write("", () => (this.exitCode = exitCode)));
  }

  get lines() {
    const { active } = this.terminal.buffer;
    return Array.from({ length: this.terminal.rows }, (_, y) =>
      active.getLine(active.baseY + y).translateToString(true),
    );
  }

  get text() {
    return this.lines.join("\n");
  }

  get statusLine() {
    return this.lines.at(-1);
  }

  get cursor() {
    const { cursorX: x, cursorY: y } = this.terminal.buffer.active;
    return { x, y };
  }

  cellAt({ x, y }) {
    const { active } = this.terminal.buffer;
    return active.getLine(active.baseY + y).getCell(x);
  }

  shows(wanted) {
    return typeof wanted === "string" ? this.text.includes(wanted) : wanted.test(this.text);
  }

  /** Waits until the screen has each text, matches each pattern, and satisfies each function. */
  async waitFor(...conditions) {
    const holds = (each) => (typeof each === "function" ? each() : this.shows(each));
    await until(
      () => conditions.every(holds),
      () =>
        `${conditions.filter((each) => !holds(each)).join(" and ")}, on this screen:\n${this.text}`,
    );
    if (process.env.SHOW && this.text !== this.#shown) {
      console.log(`\n${this.project.t.title}\n${(this.#shown = this.text)}`);
    }
  }

  /** `waitFor`, counted as an assertion. */
  async see(...conditions) {
    await this.waitFor(...conditions);
    this.project.t.pass();
  }

  /** Waits until the screen no longer has the text. Counts as an assertion. */
  async seeNo(unwanted) {
    await until(
      () => !this.shows(unwanted),
      () => `${unwanted} to go from this screen:\n${this.text}`,
    );
    this.project.t.pass();
  }

  send(bytes) {
    if (this.exitCode === undefined) this.pty.write(bytes);
  }

  /** Keys by their names in a keymap. */
  press(...keys) {
    this.send(keys.map(keyBytes).join(""));
  }

  /** Typed at once, text with a line break inside counts as a paste: press Enter between lines. */
  type(text) {
    this.send(text.replaceAll("\n", "\r"));
  }

  paste(text) {
    this.send(`\x1b[200~${text.replaceAll("\n", "\r")}\x1b[201~`);
  }

  /** Runs a command by its title in the palette. */
  command(title) {
    this.press("F1");
    this.type(title);
    this.press("Enter");
  }

  /** Where the text first is on the screen, once it is there. */
  async find(text, { fromRow = 0 } = {}) {
    const row = () => this.lines.findIndex((line, y) => y >= fromRow && line.includes(text));
    await this.waitFor(text, () => row() >= 0);
    const y = row();
    let x = 0;
    for (let offset = this.lines[y].indexOf(text); offset > 0; x++) {
      const cell = this.cellAt({ x, y });
      if (cell.getWidth() > 0) offset -= cell.getChars().length || 1;
    }
    while (this.cellAt({ x, y }).getWidth() === 0) x++;
    return { x, y };
  }

  /** `code` is xterm's: 0 to 2 for the buttons, 32 more while dragging, 64 and 65 for the wheel. */
  mouse(code, { x, y }, final = "M") {
    this.send(`\x1b[<${code};${x + 1};${y + 1}${final}`);
  }

  /** Clicks on a text or a point. */
  async click(target, { button = 0, ...options } = {}) {
    const point = typeof target === "string" ? await this.#findAtRest(target, options) : target;
    this.mouse(button, point);
    this.mouse(button, point, "m");
  }

  /** As a user would, it does not aim at a row that is still moving. */
  async #findAtRest(text, options) {
    const seen = [];
    return until(async () => {
      const point = await this.find(text, options);
      seen.push(JSON.stringify(point));
      return (
        seen.length >= LOOKS_AT_REST && new Set(seen.slice(-LOOKS_AT_REST)).size === 1 && point
      );
    });
  }

  drag(from, to) {
    this.mouse(0, from);
    this.mouse(32, to);
    this.mouse(0, to, "m");
  }

  resize(cols, rows) {
    this.terminal.resize(cols, rows);
    this.pty.resize(cols, rows);
  }

  /** Waits for tty9 to exit, and gives its exit code. */
  async exit() {
    await this.waitFor(() => this.exitCode !== undefined);
    return this.exitCode;
  }

  /** The connection drops: the client goes, and the session stays. */
  async hangUp() {
    if (this.exitCode === undefined) this.pty.kill("SIGHUP");
    await this.exit();
  }
}
