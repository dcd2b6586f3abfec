import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import type { Owner } from "../../base/disposable.ts";
import type { Network } from "../workspace.ts";

/** The system cuts a longer socket path short, without a word. */
const MAX_SOCKET_PATH_BYTES = 103;

/** Sockets last no longer than `owner`. */
export function localNetwork(owner: Owner): Network {
  function adopt(socket: net.Socket): net.Socket {
    const registration = owner.onDispose(() => socket.destroy());
    // A peer's abrupt end must not take the process down when nobody listens for errors.
    return socket.on("close", () => registration.dispose()).on("error", () => {});
  }

  return {
    async connect(address) {
      const socket =
        typeof address === "number"
          ? net.connect({ port: address, host: "localhost", autoSelectFamily: true, noDelay: true })
          : net.connect({ path: address });
      await once(adopt(socket), "connect");
      return socket;
    },

    async listen(onConnection) {
      const fits = Buffer.byteLength(`${os.tmpdir()}/tty9-XXXXXX/s`) <= MAX_SOCKET_PATH_BYTES;
      const folder = await fs.promises.mkdtemp(path.join(fits ? os.tmpdir() : "/tmp", "tty9-"));
      const server = net.createServer((socket) => onConnection(adopt(socket)));
      const registration = owner.onDispose(() => {
        server.close();
        fs.rmSync(folder, { recursive: true, force: true });
      });
      const socketPath = path.join(folder, "s");
      await once(server.listen(socketPath), "listening");
      return { path: socketPath, dispose: () => registration.dispose() };
    },
  };
}
