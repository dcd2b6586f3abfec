import path from "node:path";
import type { FileSystem } from "../workspace/workspace.ts";

/** The nearest folder, from `start` up, that has a `.git`. It starts no git, and follows links. */
export async function findRoot(fs: FileSystem, start: string): Promise<string | undefined> {
  const folders = [await fs.realpath(start).catch(() => start)];
  for (let last; (last = folders.at(-1)!) !== "/";) folders.push(path.dirname(last));
  const found = await Promise.all(
    folders.map((folder) => fs.stat(path.join(folder, ".git")).catch(() => undefined)),
  );
  return folders[found.findIndex((stat) => stat && stat.kind !== "other")];
}
