// Finds out whether this machine can isolate a program, and opens sandboxes on it.
import { createHash, randomUUID } from "node:crypto";
import { constants } from "node:fs";
import path from "node:path";
import { memoized } from "../../base/async.ts";
import { messageOf } from "../../base/errors.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { ALLOW_NAMESPACES, Bubblewrap, NoIsolation, type Visibility } from "./bubblewrap.ts";
import { IsolatedSandbox, type Machine, SHARED_RUNTIME } from "./isolated.ts";
import { CACHE, CODE, type Entry, type Isolation, type Sandbox } from "./sandbox.ts";
import { SUPERVISOR } from "./supervisor/index.ts";
import { openUnisolated } from "./unisolated.ts";

const RUNTIME = path.join(CACHE, "runtime");

async function runtimeFolderOf({ fs, info }: Workspace): Promise<string> {
  const folder = path.join(info.cacheFolder, "runtime");
  await fs.mkdir(folder, { mode: 0o700 });
  return folder;
}

async function compileSupervisor({ fs, proc }: Workspace, folder: string): Promise<string> {
  const digest = createHash("sha1").update(SUPERVISOR).digest("hex").slice(0, 16);
  const program = path.join(folder, `tty9-supervisor-${digest}`);
  if (await fs.stat(program).catch(() => undefined)) return program;
  const compiler = (await proc.which("cc")) ?? (await proc.which("gcc"));
  if (!compiler) {
    throw new NoIsolation("the sandbox needs a C compiler, and there is none", "Install gcc.");
  }
  const draft = `${program}.${randomUUID()}`;
  const args = ["-O1", "-w", "-x", "c", "-", "-o", draft];
  const { code, stderr } = await proc.exec(compiler, args, { input: SUPERVISOR, cwd: folder });
  if (code !== 0) {
    throw new NoIsolation(`${compiler} failed (${stderr.trim()})`, "Check the C compiler.");
  }
  await fs.rename(draft, program, { overwrite: true });
  return program;
}

/** Rejects with `NoIsolation` where it is not to be had. */
export async function openIsolation(host: Workspace, visibility: Visibility): Promise<Isolation> {
  const bubblewrap = await Bubblewrap.find(host, visibility);
  const runtimeFolder = await runtimeFolderOf(host);
  const machine: Machine = {
    bubblewrap,
    host,
    runtimeFolder,
    supervisor: await compileSupervisor(host, runtimeFolder),
    shows: (file) => bubblewrap.shows(file),
    stat: memoized((file: string) => host.fs.stat(file)),
    realpath: memoized((file: string) => host.fs.realpath(file)),
  };
  const shared = new Set((await host.fs.readdir(runtimeFolder)).map(({ name }) => name));
  const isolation: Isolation = {
    async open(options) {
      const sandbox = new IsolatedSandbox(machine, options);
      const links = [...shared].map((name): Entry => {
        const data = Buffer.from(path.join(SHARED_RUNTIME, name));
        return { name: path.join(RUNTIME, name), mode: constants.S_IFLNK, data };
      });
      const code = { name: CODE, mode: constants.S_IFDIR, data: Buffer.of() };
      await sandbox.unpack([code, ...links]).catch(async (error: unknown) => {
        await sandbox.close();
        throw error;
      });
      return sandbox;
    },
    async shareRuntime({ root, workspace: { fs } }) {
      for (const { name, isLink } of await fs.readdir(path.join(root, RUNTIME)).catch(() => [])) {
        if (isLink || shared.has(name)) continue;
        const made = await fs.readFile(path.join(root, RUNTIME, name));
        await host.fs.writeFile(path.join(runtimeFolder, name), made, { mode: 0o700 });
        shared.add(name);
      }
    },
  };
  await (await isolation.open({ diskMB: 0 }).catch(explainRefusal)).close();
  return isolation;
}

function explainRefusal(error: unknown): Sandbox {
  throw new NoIsolation(
    `bubblewrap does not work (${messageOf(error).replace(/^The sandbox ended: |\.$/g, "")})`,
    ALLOW_NAMESPACES,
  );
}

export async function withoutIsolation(host: Workspace): Promise<Isolation> {
  const runtimeFolder = await runtimeFolderOf(host);
  return { open: () => openUnisolated(runtimeFolder), shareRuntime: () => Promise.resolve() };
}
