// Runs a test as the user, with no isolation: it is their own code.
import type { Readable } from "node:stream";
import { imposeLimits, type Limits } from "../../run/limits.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Launch, Launcher, Outcome, TestLimits } from "./types.ts";

/**
 * A child's streams are sockets, on which /dev/stdin and /dev/stderr do not open. Each `cat` makes a
 * pipe of one. None stays the program's child, for its `wait` to find.
 */
const THROUGH_PIPES = [
  "exec 3<&0",
  "exec < <(cat <&3 2>&- &); wait $!",
  "exec > >(cat <&0 2>&- 3<&- &); wait $!",
  "exec 2> >(cat <&0 >&2 3<&- &) 3<&-; wait $!",
].join("\n");

const SIGNALS: Readonly<Record<string, keyof TestLimits>> = {
  SIGXCPU: "seconds",
  SIGXFSZ: "diskMB",
};

const MEMORY_WATCH_MS = 100;

/** The kernel can only cap addresses, of which the checks, Java and Go reserve far more than they use. */
async function residentMB({ fs }: Workspace, pid: number): Promise<number> {
  const status = await fs.readFile(`/proc/${pid}/status`).then(String, () => "");
  return Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? 0) / 1024;
}

function scriptFor({ limits, argv0, stackMB }: Launch, site: Limits): string {
  const cpuSeconds = Math.min(Math.ceil(limits.seconds), site.cpuSeconds ?? Infinity);
  const fileSizeMB = Math.min(Math.ceil(limits.diskMB), site.fileSizeMB ?? Infinity);
  const caps = imposeLimits({ ...site, cpuSeconds, fileSizeMB }, "bash", false);
  const stack = stackMB ? `ulimit -Ss ${stackMB * 1024} 2>/dev/null; ` : "";
  return `${THROUGH_PIPES}\nulimit -c 0; ${stack}${caps}exec ${argv0 ? '-a "$0" ' : ""}-- "$@"`;
}

/** `site` has the caps on every run. A test's limit on processes is not imposed. */
export function workspaceLauncher(
  workspace: Workspace,
  signal?: AbortSignal,
  site: Limits = {},
): Launcher {
  return async (launch): Promise<Outcome> => {
    const { command, argv0 = "test", cwd, env, input, limits } = launch;
    signal?.throwIfAborted();
    const started = performance.now();
    const args = ["--norc", "-c", scriptFor(launch, site), argv0, ...command];
    const child = await workspace.proc.spawn("/bin/bash", args, {
      cwd,
      env: { ...env, BASH_ENV: null },
    });
    let exceeded: keyof TestLimits | undefined;
    let killed: Promise<void> | undefined;
    const kill = (): void => void (killed ??= child.kill());
    const exceed = (limit: keyof TestLimits): void => {
      exceeded ??= limit;
      kill();
    };
    const collect = async (stream: Readable): Promise<Buffer> => {
      const chunks: Buffer[] = [];
      let room = limits.outputKB * 1024;
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        if (room >= 0) chunks.push(chunk.subarray(0, room));
        if ((room -= chunk.length) < 0) exceed("outputKB");
      }
      return Buffer.concat(chunks);
    };
    const timer = setTimeout(() => exceed("realSeconds"), limits.realSeconds * 1000);
    const watch = setInterval(() => {
      void residentMB(workspace, child.pid).then(
        (used) => used > limits.memoryMB && exceed("memoryMB"),
      );
    }, MEMORY_WATCH_MS);
    if (signal?.aborted) kill();
    signal?.addEventListener("abort", kill);
    child.stdin.end(input);
    try {
      const [stdout, stderr, status] = await Promise.all([
        collect(child.stdout),
        collect(child.stderr),
        child.exited,
      ]);
      signal?.throwIfAborted();
      exceeded ??= SIGNALS[status.signal ?? ""];
      return { status, stdout, stderr, exceeded, ms: Math.round(performance.now() - started) };
    } finally {
      clearTimeout(timer);
      clearInterval(watch);
      signal?.removeEventListener("abort", kill);
      await killed;
    }
  };
}
