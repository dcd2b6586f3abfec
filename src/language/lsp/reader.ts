// Reads a server's messages. The library's reader has no limits, and a broken server needs some.
import type { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  AbstractMessageReader,
  type DataCallback,
  type Disposable,
  type Message,
} from "vscode-languageserver-protocol/node";
import { isRecord } from "../../base/values.ts";

const MEGABYTE = 2 ** 20;
const MAX_MESSAGE_MB = 8;
const MAX_HEADER_BYTES = 64 * 1024;
/** In bytes, on both of a server's streams. A small message counts as a larger one. */
const ALLOWANCE = {
  most: 32 * MEGABYTE,
  perSecond: MEGABYTE / 4,
  perRequest: 2 * MEGABYTE,
  messageCost: 2048,
};

/** Throws once a server has sent more than any sound one would. Time and our requests renew it. */
export class Allowance {
  #left = ALLOWANCE.most;
  #countedAt = performance.now();

  noteRequest(): void {
    this.#left += ALLOWANCE.perRequest;
  }

  spend(bytes: number): void {
    const now = performance.now();
    const earned = ((now - this.#countedAt) / 1000) * ALLOWANCE.perSecond;
    this.#left = Math.min(this.#left + earned, ALLOWANCE.most) - bytes;
    this.#countedAt = now;
    if (this.#left < 0) throw new Error("it sent output without end");
  }
}

/** Text before a header, such as a wrapper script's greeting, is passed over. */
export async function* messagesIn(chunks: AsyncIterable<Buffer>): AsyncGenerator<Message> {
  let pieces: Buffer[] = [];
  let size = 0;
  /** Of the body that is being read. */
  let length: number | undefined;
  for await (const chunk of chunks) {
    pieces.push(chunk);
    size += chunk.length;
    if (length !== undefined && size < length) continue;
    let data = Buffer.concat(pieces);
    for (;;) {
      if (length === undefined) {
        const end = data.indexOf("\r\n\r\n");
        if (end < 0 && data.length <= MAX_HEADER_BYTES) break;
        length = lengthIn(data.toString("latin1", 0, Math.max(end, 0)));
        data = data.subarray(end + 4);
      }
      if (data.length < length) break;
      yield parse(data.toString("utf8", 0, length));
      data = data.subarray(length);
      length = undefined;
    }
    [pieces, size] = [[data], data.length];
  }
}

function lengthIn(header: string): number {
  const length = Number(/content-length: *(\d+)/i.exec(header)?.[1]);
  if (Number.isNaN(length)) throw new Error("its output is not the language server protocol");
  if (length > MAX_MESSAGE_MB * MEGABYTE) {
    throw new Error(`it sent a message of more than ${MAX_MESSAGE_MB} MB`);
  }
  return length;
}

function parse(body: string): Message {
  try {
    const message: unknown = JSON.parse(body);
    if (isRecord(message)) return message as unknown as Message;
  } catch {
    // The error below says it better.
  }
  throw new Error("it sent a message that is not valid JSON");
}

/** It hands on one message in each turn of the event loop, so a key never waits behind a flood. */
export class PacedReader extends AbstractMessageReader {
  constructor(
    private readonly stream: Readable,
    private readonly allowance: Allowance,
    private readonly onFault: (error: unknown) => void,
  ) {
    super();
  }

  listen(callback: DataCallback): Disposable {
    let isOpen = true;
    const read = async (): Promise<void> => {
      for await (const message of messagesIn(this.#chunks())) {
        if (!isOpen) return;
        this.allowance.spend(ALLOWANCE.messageCost);
        callback(message);
        await nextTurn();
      }
    };
    read().catch(this.onFault);
    return { dispose: () => (isOpen = false) };
  }

  async *#chunks(): AsyncGenerator<Buffer> {
    for await (const chunk of this.stream as AsyncIterable<Buffer>) {
      this.allowance.spend(chunk.length);
      yield chunk;
    }
  }
}
