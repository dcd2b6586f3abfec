import path from "node:path";
import type { FileSystem } from "../../workspace/workspace.ts";

/** A teacher may open hundreds of folders, and has a quota too. */
const REMEMBERED_WORKSPACES = 200;
const DISPENSABLE = /^(state\.json|log(\.old)?)$/;

/** Drops the layouts of the workspaces used longest ago. One with unsaved edits always stays. */
export async function forgetOldWorkspaces(fs: FileSystem, ownFolder: string): Promise<void> {
  const parent = path.dirname(ownFolder);
  const folders = (await fs.readdir(parent).catch(() => [])).map(({ name }) =>
    path.join(parent, name),
  );
  if (folders.length <= REMEMBERED_WORKSPACES) return;
  const dated = await Promise.all(
    folders.map(async (folder) => ({ folder, ...(await fs.stat(folder)) })),
  );
  for (const { folder } of dated
    .sort((a, b) => b.mtimeMs - a.mtimeMs)
    .slice(REMEMBERED_WORKSPACES)) {
    if (folder !== ownFolder && (await isDispensable(fs, folder))) {
      await fs.remove(folder, { recursive: true });
    }
  }
}

async function isDispensable(fs: FileSystem, folder: string): Promise<boolean> {
  for (const { name, kind } of await fs.readdir(folder)) {
    if (
      !(kind === "folder"
        ? await isDispensable(fs, path.join(folder, name))
        : DISPENSABLE.test(name))
    ) {
      return false;
    }
  }
  return true;
}
