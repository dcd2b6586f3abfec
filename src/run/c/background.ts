// Compilers that nobody asked for: those that check a text, or build it ahead, in a pause of typing.
import path from "node:path";
import { Queue } from "../../base/async.ts";
import { isWithin } from "../../base/paths.ts";
import type { ExecResult, SpawnOptions, Workspace } from "../../workspace/workspace.ts";

/** An `#include` that a macro names may lead to a pipe or a device, which never ends. */
const MAX_MS = 20_000;
const MAX_MEMORY_KB = 2 ** 20;
const RESTRAIN = `ulimit -c 0; ulimit -v ${MAX_MEMORY_KB} 2>/dev/null; command -v nice >/dev/null && exec nice -n 19 "$@"; exec "$@"`;

const turns = new Queue();

/** Runs `job` when no other is running, unless it has been aborted by then. */
export function inBackground<T>(signal: AbortSignal, job: () => Promise<T>): Promise<T> {
  return turns.run(() => {
    signal.throwIfAborted();
    return job();
  });
}

/** Whether a program may have come with the folder that is open. A home folder is no project. */
export function isProjects({ info }: Workspace, program: string, directory: string): boolean {
  return [info.root, directory].some(
    (folder) => !isWithin(folder, info.home) && isWithin(folder, program),
  );
}

/** The PATH without the project's folders, such as `.`. */
export function safePath(workspace: Workspace, directory: string, given?: string | null): string {
  const folders = (given ?? workspace.info.env.PATH ?? "")
    .split(":")
    .filter((folder) => path.isAbsolute(folder) && !isProjects(workspace, folder, directory));
  return folders.join(":") || "/usr/bin:/bin";
}

/** Runs a compiler at the lowest priority, with limits on its time and memory. */
export function runRestrained(
  workspace: Workspace,
  words: readonly string[],
  { cwd, env, signal }: SpawnOptions & { readonly cwd: string; readonly signal: AbortSignal },
): Promise<ExecResult> {
  const PATH = safePath(workspace, cwd, env?.PATH);
  return workspace.proc.exec("/bin/sh", ["-c", RESTRAIN, "sh", ...words], {
    cwd,
    env: { ...env, PATH, DEPENDENCIES_OUTPUT: null, SUNPRO_DEPENDENCIES: null },
    signal: AbortSignal.any([signal, AbortSignal.timeout(MAX_MS)]),
  });
}
