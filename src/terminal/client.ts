import type { Duplex } from "node:stream";
import { isatty } from "node:tty";
import { deferred } from "../base/async.ts";
import { messageOf, UserError } from "../base/errors.ts";
import { printable } from "../base/graphemes.ts";
import { Channel } from "../protocol/channel.ts";
import { applyUpdate } from "../protocol/frame-update.ts";
import type { Frame } from "../protocol/frame.ts";
import {
  PROTOCOL_VERSION,
  type Bye,
  type ClientMessage,
  type SessionMessage,
  type Wishes,
} from "../protocol/messages.ts";
import { profileOf } from "./profile.ts";
import { Terminal } from "./terminal.ts";

/** As a shell reports death by each signal. */
const SIGNAL_CODES = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 };
const SESSION_LOST = "The session ended unexpectedly. Run tty9 again to get your edits back.";

type Ending = Omit<Bye, "type">;

export function requireTerminal(): void {
  if (!isatty(0) || !isatty(1)) {
    throw new UserError(`A terminal is needed, and ${isatty(0) ? "output" : "input"} is not one.`, {
      hint: 'Over SSH, use "ssh -t". In a script, use "tty9 run FILE".',
    });
  }
  if (process.env.TERM === "dumb") {
    throw new UserError("This terminal cannot move its cursor: TERM is set to dumb.", {
      hint: "Use another terminal, or set TERM=xterm if this one can.",
    });
  }
}

/** Shows a session on this process's terminal until either ends, and gives the exit code. */
export async function attachTerminal(socket: Duplex, wishes: Wishes): Promise<number> {
  const profile = profileOf(process.env);
  const channel = new Channel<SessionMessage, ClientMessage>(socket);
  const ending = deferred<Ending>();
  const stopWatching = watchProcess(ending.resolve);
  const terminal = new Terminal(profile);
  const { name, colours, unicode } = profile;
  channel.send({
    ...wishes,
    type: "hello",
    protocol: PROTOCOL_VERSION,
    size: terminal.size,
    terminal: { name, colours, unicode },
  });
  relay(channel, terminal, ending.resolve);
  if (socket.destroyed) ending.resolve({ code: 1, message: SESSION_LOST });

  const { code, message } = await ending.promise;
  channel.destroy();
  const writable = await terminal.close();
  stopWatching();
  if (message && writable) (code === 0 ? console.log : console.error)(printable(String(message)));
  return code & 0xff;
}

function relay(
  channel: Channel<SessionMessage, ClientMessage>,
  terminal: Terminal,
  end: (ending: Ending) => void,
): void {
  const { display } = terminal;
  let frame: Frame | undefined;
  terminal.on("input", (events) => channel.send({ type: "input", events }));
  terminal.on("resize", (size) => channel.send({ type: "resize", size }));
  terminal.on("lost", () => end({ code: SIGNAL_CODES.SIGHUP }));
  channel.on("close", () => end({ code: 1, message: SESSION_LOST }));
  channel.on("message", (message) => {
    switch (message.type) {
      case "frame":
        frame = applyUpdate(frame, message.update);
        return display.show(frame);
      case "clipboard":
        return display.copy(message.text);
      case "redraw":
        return display.redraw();
      case "mouse":
        return display.setMouse(message.enabled);
      case "bye":
        return end(message);
    }
  });
}

/** Turns signals and uncaught errors into an orderly end, until the returned function is called. */
function watchProcess(end: (ending: Ending) => void): () => void {
  const handlers = Object.entries(SIGNAL_CODES).map(
    ([signal, code]): [string, (error: unknown) => void] => [signal, () => end({ code })],
  );
  handlers.push([
    "uncaughtException",
    (error) => {
      const message = `The display failed: ${messageOf(error)}. Run tty9 again to return to your session.`;
      end({ code: 1, message });
    },
  ]);
  for (const [event, handler] of handlers) process.on(event, handler);
  return () => handlers.forEach(([event, handler]) => process.off(event, handler));
}
