import type { Dirent } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import type { Owner } from "../../base/disposable.ts";
import { ignoreMissing, UserError } from "../../base/errors.ts";
import type { FileSystem, FolderEntry } from "../workspace.ts";
import { kindOf, requireFile, statOf } from "./stat.ts";
import { makeFolder } from "./sync.ts";

/** Node reads no more than this into one buffer. */
const MAX_READ_BYTES = 2 ** 31 - 1;

/** Watches last no longer than `owner`. */
export function localFileSystem(owner: Owner): FileSystem {
  return {
    stat: statOf,
    realpath: (file) => fs.realpath(file),
    readFile: (file, options) => readFile(file, options?.maxBytes ?? MAX_READ_BYTES),
    writeFile: async (file, data, options) =>
      (await import("./safe-write.ts")).safeWrite(file, data, options?.mode),
    async appendFile(file, data, options) {
      const stats = await fs.stat(file).catch(ignoreMissing);
      if (stats) requireFile(file, kindOf(stats));
      await fs.appendFile(file, data, { mode: options?.mode });
    },
    async readdir(folder) {
      const entries = await fs.readdir(folder, { withFileTypes: true });
      return Promise.all(entries.map((entry) => describeEntry(folder, entry)));
    },
    async mkdir(folder, { mode, temporary } = {}) {
      await (temporary ? fs.mkdir(folder, { recursive: true, mode }) : makeFolder(folder, mode));
    },
    rename: async (from, to, options) =>
      (await import("./move.ts")).move(from, to, options?.overwrite ?? false),
    copy: async (from, to, options) =>
      (await import("./move.ts")).copy(from, to, options?.overwrite ?? false),
    async remove(file, options) {
      if (!(await fs.lstat(file)).isDirectory()) await fs.unlink(file);
      else if (options?.recursive) await fs.rm(file, { recursive: true });
      else await fs.rmdir(file);
    },
    chmod: (file, mode) => fs.chmod(file, mode),
    symlink: (target, file) => fs.symlink(target, file),
    readlink: (file) => fs.readlink(file),
    watch: async (file, onChange) =>
      owner.own(await (await import("./watch.ts")).watch(file, onChange)),
  };
}

async function readFile(file: string, maxBytes: number): Promise<Buffer> {
  const stats = await fs.stat(file);
  requireFile(file, kindOf(stats));
  if (stats.size > maxBytes) {
    throw new UserError(`${file} is larger than the limit of ${describeSize(maxBytes)}.`, {
      code: "EFBIG",
    });
  }
  // Should a FIFO have taken the file's place meanwhile, opening it must not wait for a writer.
  return fs.readFile(file, { flag: fs.constants.O_RDONLY | fs.constants.O_NONBLOCK });
}

function describeSize(bytes: number): string {
  return bytes < 2 ** 20 ? `${bytes} bytes` : `${Math.round(bytes / 2 ** 20)} MB`;
}

async function describeEntry(folder: string, entry: Dirent): Promise<FolderEntry> {
  const { name } = entry;
  if (!entry.isSymbolicLink()) return { name, kind: kindOf(entry), isLink: false };
  const kind = await fs.stat(path.join(folder, name)).then(kindOf, () => "other" as const);
  return { name, kind, isLink: true };
}
