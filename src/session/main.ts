// The session process. The client that started it waits for descriptor 3 to close.
import { closeSync, writeSync } from "node:fs";
import type { Socket } from "node:net";
import { describeError } from "../base/errors.ts";
import { socketPath } from "./address.ts";
import type { Launch } from "./connect.ts";
import { claimSocket } from "./listen.ts";

const STARTER = 3;
/** If the client died before it could attach, nobody knows of this session. */
const FIRST_ATTACH_MS = 60_000;

export async function serveSession(launch: Launch): Promise<void> {
  process.title = "tty9 session";
  try {
    const listener = await claimSocket(socketPath(launch.location));
    if (!listener) return;
    const early: Socket[] = [];
    let accept = (socket: Socket): void => void early.push(socket.on("error", () => {}));
    listener.server.on("connection", (socket) => accept(socket));

    const { assemble } = await import("./assemble.ts");
    const session = await assemble(launch, listener);
    const unclaimed = setTimeout(() => void session.end("expired"), FIRST_ATTACH_MS);
    session.once("attach", () => clearTimeout(unclaimed));
    accept = (socket) => session.accept(socket);
    early.forEach(accept);
  } catch (error) {
    writeSync(STARTER, describeError(error));
    process.exit(1);
  } finally {
    closeSync(STARTER);
  }
}
