// What --unisolated gives: a temporary folder, and the limits that `tty9 test` has.
import { type BigIntStats, constants } from "node:fs";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { openLocalWorkspace } from "../../workspace/local/index.ts";
import { workspaceLauncher } from "../tests/index.ts";
import { CACHE, CODE, despiteSignals, type Entry, type Sandbox } from "./sandbox.ts";

export async function openUnisolated(runtimeFolder: string): Promise<Sandbox> {
  const outer = await fs.realpath(await fs.mkdtemp(path.join(os.tmpdir(), "tty9-grade-")));
  return openIn(outer, runtimeFolder);
}

/** A program may have taken away the right to enter or change a folder. */
async function removeAll(folder: string): Promise<void> {
  await fs.chmod(folder, 0o700);
  for (const entry of await fs.readdir(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    await (entry.isDirectory() ? removeAll(file) : fs.unlink(file));
  }
  await fs.rmdir(folder);
}

async function openIn(outer: string, runtimeFolder: string): Promise<Sandbox> {
  const root = path.join(outer, "work");
  for (const name of [CODE, CACHE]) await fs.mkdir(path.join(root, name), { recursive: true });
  await fs.symlink(runtimeFolder, path.join(root, CACHE, "runtime"));
  const local = await openLocalWorkspace(path.join(root, CODE));
  const workspace = Object.assign(local, {
    info: { ...local.info, cacheFolder: path.join(root, CACHE), cpus: 1 },
  });

  async function* walk(folder = ""): AsyncIterable<[string, BigIntStats]> {
    for (const each of await fs.readdir(path.join(root, folder)).catch(() => [])) {
      const name = path.join(folder, each);
      const stats = await fs.lstat(path.join(root, name), { bigint: true });
      yield [name, stats];
      if (stats.isDirectory()) yield* walk(name);
    }
  }

  return {
    root,
    workspace,
    launch: (launch) => despiteSignals(() => workspaceLauncher(workspace)(launch)),
    fault: undefined,
    async unpack(entries) {
      for (const { name, mode, data } of entries) {
        const [file, type] = [path.join(root, name), mode & constants.S_IFMT];
        await fs.mkdir(type === constants.S_IFDIR ? file : path.dirname(file), { recursive: true });
        if (type === constants.S_IFREG) await fs.writeFile(file, data, { mode: mode & 0o777 });
        if (type === constants.S_IFLNK) await fs.symlink(String(data), file).catch(() => {});
      }
    },
    async pack() {
      const entries: Entry[] = [];
      for await (const [name, stats] of walk()) {
        const file = path.join(root, name);
        let data = Buffer.of();
        if (stats.isSymbolicLink()) data = await fs.readlink(file, "buffer");
        if (stats.isFile()) data = await fs.readFile(file);
        entries.push({ name, mode: Number(stats.mode), data });
      }
      return entries;
    },
    async stamp() {
      let stamp = "";
      for await (const [name, stats] of walk()) {
        stamp += `${name} ${stats.isDirectory() ? stats.mode : stats.ctimeNs}\n`;
      }
      return stamp;
    },
    async renew() {
      await workspace.close();
      await removeAll(root);
      return openIn(outer, runtimeFolder);
    },
    async close() {
      await workspace.close();
      await removeAll(outer).catch(() => {});
    },
  };
}
