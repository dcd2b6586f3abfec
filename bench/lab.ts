import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { NO_SITE_SETTINGS, tempFolder } from "../test/support/folders.ts";
import { project } from "../test/support/ide.ts";
import { TTY9 } from "../test/support/installed.ts";
import { Terminal } from "./terminal.ts";

const openScopes = new Set();

/** Runs `work` with what the tests' helpers need of a test: somewhere to leave their clean-up. */
export async function scoped(work) {
  const teardowns = [];
  openScopes.add(teardowns);
  try {
    return await work({ teardown: (undo) => teardowns.push(undo) });
  } finally {
    await close(teardowns);
  }
}

async function close(teardowns) {
  while (teardowns.length > 0) await teardowns.pop()();
  openScopes.delete(teardowns);
}

/** Sessions outlive their terminals, so an interrupted run must still end them. */
export async function closeAllScopes() {
  for (const teardowns of [...openScopes].reverse()) await close(teardowns);
}

/**
 * A copy of Node that no other process runs. PSS divides shared pages among those who map them, so
 * this program would otherwise take a part of Node's code off tty9's bill.
 */
export function privateNode(scope) {
  const node = path.join(tempFolder(scope), "node");
  fs.copyFileSync(process.execPath, node);
  return node;
}

/** One user: a project, a home and a bare environment, and every process started in them. */
export class Lab {
  constructor(scope, files, { home = {}, node = process.execPath } = {}) {
    this.scope = scope;
    this.project = project(scope, files, {
      home: { ...NO_SITE_SETTINGS, ...home },
      env: { TTY9_CHECK_STAMPS: "", TTY9_LINK: "" },
    });
    this.tty9 = [node, TTY9];
  }

  /** Options for starting a process here. */
  get place() {
    return { cwd: this.project.folder, env: this.project.env };
  }

  /** Runs a command to its end, with no terminal, and gives what it printed. */
  run(program, ...args) {
    return execFileSync(program, args, { ...this.place, encoding: "utf8", stdio: "pipe" });
  }

  start(command) {
    const terminal = new Terminal(command, this.place);
    this.scope.teardown(() => terminal.hangUp());
    return terminal;
  }

  /** Proportional set size in MB, over all of the processes. */
  memory() {
    return (this.#sum(() => ["smaps_rollup"], /^Pss: +(\d+)/m) * 1024) / 1e6;
  }

  /** How often any thread has gone to sleep, and so how often one has woken. */
  wakeUps() {
    const threads = (pid) => fs.readdirSync(`/proc/${pid}/task`).map((id) => `task/${id}/status`);
    return this.#sum(threads, /^voluntary_ctxt_switches:\s+(\d+)/m);
  }

  #sum(filesOf, pattern) {
    let total = 0;
    for (const { pid } of this.project.processes()) {
      try {
        for (const file of filesOf(pid)) {
          total += Number(pattern.exec(fs.readFileSync(`/proc/${pid}/${file}`, "utf8"))?.[1] ?? 0);
        }
      } catch {
        // It has ended since it was listed.
      }
    }
    return total;
  }
}
