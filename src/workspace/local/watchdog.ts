import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { withoutMasters } from "./masters.ts";

// Each line of input lists the process groups to end. The input ends when we do, however we do.
const SCRIPT = `
while read -r line; do groups=$line; done
for signal in TERM KILL KILL; do
  found=$groups
  for file in $(grep -lsz "^$1=" /proc/[0-9]*/environ); do
    pid=\${file#/proc/}
    found="$found \${pid%/environ}"
  done
  [ -n "$found" ] || exit
  kill -s $signal -- $found
  [ $signal = KILL ] || sleep 1
done`;

/** A sleeping shell that ends our children if this process is killed before it can. */
export class Watchdog {
  #shell: ChildProcess | undefined;
  #exit: Promise<unknown> | undefined;
  #dismissed = false;

  /** `variable` is in the environment of every process to end. */
  constructor(private readonly variable: string) {}

  guard(groups: readonly number[]): void {
    if (this.#dismissed) return;
    this.#shell ??= this.#start();
    this.#shell.stdin?.write(`${groups.map((group) => -group).join(" ")}\n`);
  }

  async dismiss(): Promise<void> {
    this.#dismissed = true;
    this.#shell?.ref();
    this.#shell?.kill("SIGKILL");
    await this.#exit;
  }

  #start(): ChildProcess {
    const { file, args, env } = withoutMasters({
      file: "/bin/sh",
      args: ["-c", SCRIPT, "tty9-watchdog", this.variable],
      // With no mark of an outer workspace, it survives the killing of the tree that we are in.
      env: { PATH: process.env.PATH ?? "/usr/bin:/bin" },
    });
    const shell = spawn(file, args, {
      cwd: "/",
      env,
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    });
    this.#exit = new Promise((resolve) => shell.on("exit", resolve).on("error", resolve));
    shell.unref();
    (shell.stdin as Socket | null)?.on("error", () => {}).unref();
    return shell;
  }
}
