import type { Duplex } from "node:stream";
import type { ReadStream } from "node:tty";
import { describeLimits } from "../base/account-limits.ts";
import { deferred } from "../base/async.ts";
import { messageOf } from "../base/errors.ts";
import { printable } from "../base/graphemes.ts";
import { keepHeapSmall } from "../base/heap.ts";
import { currentLogin } from "../base/login.ts";
import { Channel } from "../protocol/channel.ts";
import { applyUpdate } from "../protocol/frame-update.ts";
import type { ScreenFrame } from "../protocol/frame.ts";
import {
  PROTOCOL_VERSION,
  WINDOWS_PROTOCOL,
  type Bye,
  type ClientMessage,
  type OpenRequest,
  type SessionMessage,
} from "../protocol/messages.ts";
import { MAX_PASTE_BYTES } from "./input/paste.ts";
import { profileOf } from "./profile.ts";
import { Terminal } from "./terminal.ts";

/** As a shell reports death by each signal. */
const SIGNAL_CODES = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 };
const SESSION_LOST = "The session ended unexpectedly. Run tty9 again to get your edits back.";
const HOST_LOST = "The connection to the host's session was lost. Run tty9 join to try again.";
const PASTE_REFUSED = `Nothing was pasted: the limit is ${MAX_PASTE_BYTES / 2 ** 20} MiB. Copy the text over as a file.`;

/** Ends a guest's visit here in the client, so it works whatever the host's session does. */
const LEAVE_KEY = "Ctrl-Q";
/** A host may set a guest's clipboard once, this soon after the guest has pressed the key. */
const COPY = { key: "Ctrl-C", withinMs: 15_000 };

export interface Ending extends Omit<Bye, "type"> {
  /** A guest has left by the key that the client itself hears. */
  readonly byLeaveKey?: boolean;
}

type Link = Channel<SessionMessage, ClientMessage>;

interface AttachOptions {
  /** Somebody else's session gets no say of its own over the terminal's clipboard. */
  readonly isGuest?: boolean;
  /** For when standard input is not the terminal. */
  readonly keyboard?: ReadStream;
}

/** Shows a session on this process's terminal until either ends. */
export function attachTerminal(
  socket: Duplex,
  request: OpenRequest,
  keyboard?: ReadStream,
): Promise<Ending> {
  const channel: Link = new Channel(socket);
  if (socket.destroyed) channel.emitSticky("close");
  return attach(channel, request, { keyboard });
}

/** The same for a guest, over a channel on which the host has admitted them. */
export async function visit(channel: Link, keyboard?: ReadStream): Promise<Ending> {
  const { code, message, byLeaveKey } = await attach(
    channel,
    { files: [], plugins: [] },
    { keyboard, isGuest: true },
  );
  return { code, message, byLeaveKey };
}

/** Prints why it ended, and gives the exit code. */
export function report({ code, message }: Ending): number {
  if (message) (code === 0 ? console.log : console.error)(printable(message));
  return code;
}

async function attach(
  channel: Link,
  request: OpenRequest,
  { keyboard, isGuest = false }: AttachOptions,
): Promise<Ending> {
  keepHeapSmall();
  const profile = profileOf(process.env);
  const ending = deferred<Ending>();
  const stopWatching = watchProcess(ending.resolve);
  const terminal = new Terminal(profile, keyboard);
  const { name, colours, unicode, withoutMouse } = profile;
  channel.send({
    ...request,
    type: "hello",
    protocol:
      request.newWindow || request.wait || request.stdin ? WINDOWS_PROTOCOL : PROTOCOL_VERSION,
    size: terminal.display.size,
    terminal: { name, colours, unicode, withoutMouse },
    login: isGuest ? undefined : currentLogin(),
  });
  relay(channel, terminal, ending.resolve, isGuest);

  const { code, message, ...rest } = await ending.promise;
  channel.destroy();
  const writable = await terminal.close();
  stopWatching();
  return { ...rest, code: code & 0xff, message: message && writable ? String(message) : undefined };
}

function relay(
  channel: Link,
  terminal: Terminal,
  end: (ending: Ending) => void,
  isGuest: boolean,
): void {
  const { display } = terminal;
  let frame: ScreenFrame | undefined;
  let mayCopyUntil = 0;
  terminal.on("input", (events) => {
    const pressed = (key: string): boolean =>
      isGuest && events.some((event) => event.type === "key" && event.name === key);
    if (pressed(COPY.key)) mayCopyUntil = Date.now() + COPY.withinMs;
    if (pressed(LEAVE_KEY)) end({ code: 0, byLeaveKey: true });
    else channel.send({ type: "input", events });
  });
  terminal.on("pasteTooLarge", () => channel.send({ type: "notice", text: PASTE_REFUSED }));
  terminal.on("resize", (size) => channel.send({ type: "resize", size }));
  // A host drops a guest who sends what it does not know.
  if (!isGuest) terminal.on("link", ({ slow }) => channel.send({ type: "link", slow }));
  if (!isGuest && display.isSlow) channel.send({ type: "link", slow: true });
  terminal.on("lost", () => end({ code: SIGNAL_CODES.SIGHUP }));
  channel.on("close", () => {
    const sessionLost = `${SESSION_LOST} ${describeLimits() ?? ""}`.trim();
    end({ code: 1, message: isGuest ? HOST_LOST : sessionLost });
  });
  channel.on("message", (message) => {
    switch (message.type) {
      case "frame":
        frame = applyUpdate(frame, message.update);
        return display.show(frame);
      case "clipboard":
        if (!isGuest) return display.copy(message.text);
        // A control character could act in the shell that it is pasted into.
        if (Date.now() < mayCopyUntil) {
          display.copy(String(message.text).replace(/[^\P{Cc}\t\n]/gu, ""));
        }
        return (mayCopyUntil = 0);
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
export function watchProcess(end: (ending: Ending) => void): () => void {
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
