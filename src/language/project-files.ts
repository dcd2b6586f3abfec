import path from "node:path";
import { isWithin } from "../base/paths.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** A workspace may be a whole home folder. */
const MAX_LISTED = 100_000;
export const MAX_PROJECT_FILES = 2000;

/** How many steps lead from the folder of one file to that of the other. */
export function distance(a: string, b: string): number {
  return path.relative(path.dirname(a), path.dirname(b)).split("/").filter(Boolean).length;
}

/** The workspace's files that `fits` admits, the nearest to `file` first. `.gitignore` holds. */
export async function projectFiles(
  workspace: Workspace,
  file: string,
  fits: (file: string) => boolean,
  signal: AbortSignal,
  maxListed = MAX_LISTED,
): Promise<string[]> {
  const { root } = workspace.info;
  const folder = path.dirname(file);
  // The file's own folder counts though it is ignored, or outside the workspace.
  const entries = await workspace.fs.readdir(folder).catch(() => []);
  const found = new Set(entries.map(({ name }) => path.join(folder, name)).filter(fits));
  const top = isWithin(root, file) || folder.startsWith("/usr/") ? root : folder;
  let listed = 0;
  for await (const batch of workspace.search.files(top, signal)) {
    for (const each of batch) if (fits(each)) found.add(path.join(top, each));
    if ((listed += batch.length) > maxListed) break;
  }
  signal.throwIfAborted();
  return [...found]
    .map((each) => ({ each, steps: distance(file, each) }))
    .sort((a, b) => a.steps - b.steps || (a.each < b.each ? -1 : 1))
    .slice(0, MAX_PROJECT_FILES)
    .map(({ each }) => each);
}
