import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { RECORDABLE_CPU } from "../src/debug/gdb/launch.ts";

/** gdb's machine interface with nothing on top: the least that any front end must wait for. */
export class BareGdb {
  #child;
  #lines;

  constructor(lab, program) {
    const args = ["-nx", "-q", "--interpreter=mi", "-iex", "set debuginfod enabled off", program];
    // Without these, gdb cannot record the C library.
    const env = { ...lab.place.env, GLIBC_TUNABLES: RECORDABLE_CPU, LD_BIND_NOW: "1" };
    this.#child = spawn("gdb", args, { ...lab.place, env, stdio: ["pipe", "pipe", "ignore"] });
    this.#lines = createInterface(this.#child.stdout)[Symbol.asyncIterator]();
    lab.scope.teardown(() => this.#child.stdin.end("-gdb-exit\n"));
  }

  /** Sends a command, and gives the line that ends it: its result, or the stop that follows. */
  async ask(command) {
    this.#child.stdin.write(`${command}\n`);
    for (;;) {
      const { value: line, done } = await this.#lines.next();
      if (done || line.startsWith("^error")) throw new Error(`gdb failed at ${command}: ${line}`);
      if (/^(\^done|\*stopped)/.test(line)) return line;
    }
  }

  /** Steps over a line, and reads the locals. */
  async step() {
    const start = performance.now();
    const stop = await this.ask("-exec-next");
    const locals = await this.ask("-stack-list-variables --all-values");
    const ms = performance.now() - start;
    const value = (name) => new RegExp(`name="${name}",value="(\\d+)"`).exec(locals)[1];
    return { ms, line: /,line="(\d+)"/.exec(stop)[1], value };
  }
}
