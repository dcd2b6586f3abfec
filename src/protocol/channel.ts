import type { Duplex } from "node:stream";
import { Emitter } from "../base/emitter.ts";
import { isRecord } from "../base/values.ts";

export const MAX_MESSAGE_BYTES = 64 * 1024 * 1024;

const NEWLINE = 0x0a;

interface ChannelEvents<Incoming> {
  message: Incoming;
  /** The peer has caught up after being `congested`. */
  drain: void;
  /** Sticky. */
  close: void;
}

/** One JSON message per line, over a socket. A malformed or oversized line closes it. */
export class Channel<Incoming, Outgoing> extends Emitter<ChannelEvents<Incoming>> {
  #partial: Buffer[] = [];
  #partialBytes = 0;

  constructor(
    private readonly socket: Duplex,
    public maxMessageBytes = MAX_MESSAGE_BYTES,
  ) {
    super();
    socket.on("data", (chunk: Buffer) => this.#receive(chunk));
    socket.on("drain", () => this.emit("drain"));
    socket.on("close", () => this.emitSticky("close"));
    // Every error is followed by "close", which is all that either side acts on.
    socket.on("error", () => {});
  }

  /** The peer is behind: whatever can wait should wait for `drain`. */
  get congested(): boolean {
    return this.socket.writableNeedDrain;
  }

  send(message: Outgoing): void {
    if (this.socket.writable) this.socket.write(`${JSON.stringify(message)}\n`);
  }

  /** Reads no more until `other` has caught up, so that the peer here sees a slow reader. */
  waitFor(other: Channel<unknown, never>): void {
    if (!other.congested || this.socket.isPaused()) return;
    this.socket.pause();
    other.once("drain", () => this.socket.resume());
  }

  /** Closes once what was sent has gone out. */
  end(): void {
    this.socket.end();
  }

  destroy(): void {
    this.socket.destroy();
  }

  #receive(chunk: Buffer): void {
    for (let start = 0; start < chunk.length && !this.socket.destroyed;) {
      const newline = chunk.indexOf(NEWLINE, start);
      const end = newline < 0 ? chunk.length : newline;
      this.#partial.push(chunk.subarray(start, end));
      this.#partialBytes += end - start;
      if (this.#partialBytes > this.maxMessageBytes) this.destroy();
      else if (newline >= 0) this.#deliver();
      start = end + 1;
    }
  }

  #deliver(): void {
    const message = parseMessage(Buffer.concat(this.#partial).toString());
    this.#partial = [];
    this.#partialBytes = 0;
    if (message) this.emit("message", ...([message] as never));
    else this.destroy();
  }
}

function parseMessage(line: string): object | undefined {
  try {
    const message: unknown = JSON.parse(line);
    return isRecord(message) && typeof message.type === "string" ? message : undefined;
  } catch {
    return undefined;
  }
}
