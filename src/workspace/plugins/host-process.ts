// The plugins' process, from outside. It is started through the Workspace like any other program,
// which is all it takes for it to run on another machine.
import type { Duplex } from "node:stream";
import { deferred, within } from "../../base/async.ts";
import { UserError } from "../../base/errors.ts";
import { streamTransport } from "../rpc/frames.ts";
import { Peer } from "../rpc/peer.ts";
import type { RemoteApi, RemotePluginSource, Workspace } from "../workspace.ts";
import type { HostService } from "./host.ts";
import { accept } from "./live.ts";

/** The socket closes a moment before the exit code is known. */
const EXIT_MS = 1000;
/** A plugin stuck in a loop can be unloaded only with the whole process. */
const UNLOAD_MS = 10_000;
const KEPT_ERROR_CHARS = 2000;

export interface HostProcess {
  load(id: string, source: RemotePluginSource): Promise<RemoteApi>;
  unload(id: string): Promise<void>;
  /** Settles, with the cause, once it has gone and its pending calls have failed. */
  readonly ended: Promise<UserError>;
  stop(): Promise<void>;
}

export async function startHost({ info, proc, net }: Workspace): Promise<HostProcess> {
  // A socket of its own leaves stdout for plugins to print on.
  const connection = deferred<Duplex>();
  const listening = await net.listen(connection.resolve);
  try {
    const [node, ...words] = info.selfCommand;
    const child = await proc.spawn(node!, [...words, "--agent", "plugins", listening.path]);
    let errors = "";
    child.stdout.resume();
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      errors = (errors + text).slice(-KEPT_ERROR_CHARS);
    });

    const describeEnd = async (): Promise<UserError> => {
      await within(EXIT_MS, child.exited);
      // Its orphans may hold its output open.
      await child.kill();
      const { code, signal } = (await within(EXIT_MS, child.exited)) ?? { code: 0 };
      const lastLine = code === 1 && errors.trim().split("\n").at(-1);
      const cause = lastLine || (signal ? `it got ${signal}` : `it exited with code ${code}`);
      return new UserError(`The remote plugins' process stopped: ${cause}.`, {
        code: "EDISCONNECT",
        cause: errors,
      });
    };
    const socket = await Promise.race([connection.promise, child.exited]);
    if (!("pipe" in socket)) throw await describeEnd();

    const peer = new Peer(streamTransport(socket, socket), { describeEnd });
    const service = await peer.service<HostService>();
    const waiting = new Set<(error: Error | null) => unknown>();
    const ended = peer.ended.then((error) => {
      for (const callback of waiting) callback(error);
      return error as UserError;
    });
    const stop = (): Promise<void> => {
      peer.close();
      return child.kill();
    };
    return {
      load: async (id, source) => accept(await service.load(id, source), waiting),
      async unload(id) {
        const unloaded = service.unload(id).then(() => true);
        if (!(await within(UNLOAD_MS, unloaded))) await stop();
      },
      ended,
      stop,
    };
  } finally {
    listening.dispose();
  }
}
