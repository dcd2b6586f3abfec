// The process that remote plugins run in.
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import vm from "node:vm";
import { within } from "../../base/async.ts";
import { messageOf, reasonFor, UserError } from "../../base/errors.ts";
import { expandHome } from "../../base/paths.ts";
import { isRecord } from "../../base/values.ts";
import { openLocalWorkspace } from "../local/index.ts";
import { streamTransport } from "../rpc/frames.ts";
import { Peer } from "../rpc/peer.ts";
import type { RemotePluginSource, Workspace } from "../workspace.ts";
import { type Offer, offer } from "./live.ts";
import { createVfs } from "./vfs.ts";

const REGISTER_MS = 30_000;
const DESTROY_MS = 2000;

export interface HostService {
  load(id: string, source: RemotePluginSource): Promise<Offer>;
  unload(id: string): Promise<void>;
}

type Api = Record<string, unknown>;
type Register = (error: Error | null, api?: unknown) => void;
type Setup = (vfs: unknown, options: unknown, register: Register) => unknown;

/** Serves the IDE that listens on `socketPath`, until it hangs up. */
export async function hostPlugins(socketPath: string): Promise<void> {
  const host = new Host();
  process.on("uncaughtException", (error) => {
    // The last line is what the IDE shows.
    fs.writeSync(2, `\n${error?.stack}\n${host.blame(error)}\n`);
    process.exit(1);
  });
  const socket = net.connect(socketPath);
  await once(socket, "connect");
  const service: HostService = {
    load: (id, source) => host.load(id, source),
    unload: (id) => host.unload(id),
  };
  await new Peer(streamTransport(socket, socket), { serve: () => service }).ended;
}

class Host {
  readonly #plugins = new Map<string, { api: Api; workspace: Workspace }>();
  readonly #idsByFile = new Map<string, string>();

  async load(id: string, source: RemotePluginSource): Promise<Offer> {
    const file = fileOf(id, source);
    this.#idsByFile.set(file, id);
    await this.unload(id);
    const setup = compile(id, file, source.code ?? (await readCode(id, file)));
    const workspace = await openLocalWorkspace(process.cwd());
    try {
      const vfs = createVfs(workspace, (name) => this.#plugins.get(name)?.api);
      const registered = new Promise<{ api: Api }>((resolve, reject) => {
        const register: Register = (error, api) =>
          error ? reject(error) : resolve({ api: isRecord(api) ? api : {} });
        Promise.resolve(setup(vfs, source.options ?? {}, register)).catch(reject);
      });
      const { api } = (await within(REGISTER_MS, registered)) ?? {};
      if (!api) throw new UserError(`The remote plugin ${id} did not call register().`);
      this.#plugins.set(id, { api, workspace });
      return offer(api, "api");
    } catch (error) {
      await workspace.close();
      throw error;
    }
  }

  async unload(id: string): Promise<void> {
    const plugin = this.#plugins.get(id);
    if (!plugin) return;
    this.#plugins.delete(id);
    const destroy = async (): Promise<unknown> =>
      await (plugin.api as { destroy?: () => unknown }).destroy?.();
    await within(DESTROY_MS, destroy()).catch(console.error);
    await plugin.workspace.close();
  }

  blame(error: Error | undefined): string {
    const ids = [...this.#idsByFile];
    const culprit = ids.length === 1 ? ids[0] : ids.find(([file]) => error?.stack?.includes(file));
    return `${culprit?.[1] ?? "a plugin"} threw "${messageOf(error).split("\n")[0]}"`;
  }
}

/** Code given as text counts as a file in the root, for `require` and for error messages. */
function fileOf(id: string, { code, file }: RemotePluginSource): string {
  if (typeof code === "string") return path.resolve(`${path.basename(id)}.js`);
  if (typeof file === "string") return path.resolve(expandHome(os.homedir(), file));
  throw new UserError(`The remote plugin ${id} has no source.`, { hint: "Give `code` or `file`." });
}

function readCode(id: string, file: string): Promise<string> {
  return fs.promises.readFile(file, "utf8").catch((cause: unknown) => {
    const message = `Could not read the remote plugin ${id} from ${file}: ${reasonFor(cause)}.`;
    throw new UserError(message, { cause });
  });
}

/** Not `require`: that would cache it, and heed the `type` of whatever package it lies in. */
function compile(id: string, file: string, code: string): Setup {
  const module: { exports: unknown } = { exports: {} };
  const scope = {
    module,
    exports: module.exports,
    require: createRequire(file),
    __filename: file,
    __dirname: path.dirname(file),
  };
  try {
    const body = vm.compileFunction(code, Object.keys(scope), { filename: file });
    body.apply(module.exports, Object.values(scope));
  } catch (error) {
    const place = error instanceof SyntaxError && /^.+:\d+$/m.exec(error.stack ?? "")?.[0];
    if (place) error.message += ` (${place})`;
    throw error;
  }
  if (typeof module.exports === "function") return module.exports as Setup;
  throw new UserError(`The remote plugin ${id} exports no function.`, {
    hint: "Write: module.exports = function (vfs, options, register) { … }",
  });
}
