// What Cloud9's `stat` and `readdir` say of a file.
import path from "node:path/posix";
import { messageOf } from "../base/errors.ts";
import type { FileStat } from "../workspace/workspace.ts";
import type { Context } from "./context.ts";

export function describe(file: string, { kind, size, mtimeMs: mtime, mode }: FileStat): object {
  const mime = kind === "folder" ? "inode/directory" : "application/octet-stream";
  return { name: path.basename(file), fullPath: file, size, mtime, mode, mime };
}

/** A link is described as what it leads to, and has `link` and `linkStat` too. */
export async function describeFile(
  context: Context,
  file: string,
  mayBeLink = true,
): Promise<object> {
  const { fs } = context.services.workspace;
  const [stat, link] = await Promise.all([
    fs.stat(file),
    mayBeLink ? fs.readlink(file).catch(() => undefined) : undefined,
  ]);
  if (link === undefined) return describe(file, stat);
  const target = await fs.realpath(file);
  const linkStat = { ...describe(target, stat), fullPath: context.cloud9Path(target) };
  return { ...describe(file, stat), link, linkStat };
}

export async function describeFolder(context: Context, folder: string): Promise<object[]> {
  const { fs } = context.services.workspace;
  const entries = (await fs.readdir(folder)).map(({ name, isLink }) => {
    const file = path.join(folder, name);
    return describeFile(context, file, isLink).catch(async (error: unknown) => {
      if (!isLink) return { name, err: error };
      const link = await fs.readlink(file).catch(() => undefined);
      return { name, mime: "inode/symlink", link, linkErr: messageOf(error) };
    });
  });
  return Promise.all(entries);
}
