import fs from "node:fs/promises";
import { UserError } from "../../base/errors.ts";
import type { FileKind, FileStat } from "../workspace.ts";

export function kindOf(entry: { isFile(): boolean; isDirectory(): boolean }): FileKind {
  return entry.isFile() ? "file" : entry.isDirectory() ? "folder" : "other";
}

export function isAllowed(path: string, access: number): Promise<boolean> {
  return fs.access(path, access).then(
    () => true,
    () => false,
  );
}

export async function statOf(path: string): Promise<FileStat> {
  const [stats, allowed] = await Promise.all([
    fs.stat(path, { bigint: true }),
    isAllowed(path, fs.constants.W_OK),
  ]);
  const mode = Number(stats.mode) & 0o7777;
  return {
    kind: kindOf(stats),
    size: Number(stats.size),
    mode,
    mtimeMs: Number(stats.mtimeMs),
    // The system lets root write anything, but a file marked read-only is meant to stay as it is.
    ...(stats.isFile() && stats.nlink > 1 && { links: Number(stats.nlink) }),
    writable: allowed && (mode & 0o222) !== 0,
    version: [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(":"),
  };
}

/** An error like those of `node:fs`, which `reasonFor` puts into words. */
export function systemError(code: string, description: string, path: string): Error {
  return Object.assign(new Error(`${code}: ${description}, '${path}'`), { code, path });
}

/** Reading or writing a FIFO or a device could wait for ever, or never end. */
export function requireFile(path: string, kind: FileKind): void {
  if (kind === "folder") throw systemError("EISDIR", "is a folder", path);
  if (kind === "other") {
    throw new UserError(`${path} is a pipe, a socket or a device, not a file.`, { code: "EINVAL" });
  }
}
