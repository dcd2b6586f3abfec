// Cloud9's processes give strings, and those of tty9's first release gave Buffers. So that plugins
// written for either work, a chunk is a Buffer that also has every method that only strings have.
import type { Readable } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import type { Method } from "./context.ts";

/** A character that is cut in two goes whole into the later chunk's text. The bytes stay as they came. */
const texts = new WeakMap<object, string>();
const textOf = (chunk: Buffer): string => texts.get(chunk) ?? chunk.toString();

const textChunk = Object.create(Buffer.prototype as object, {
  [Symbol.toPrimitive]: {
    value(this: Buffer) {
      return textOf(this);
    },
  },
}) as Record<string, unknown>;

for (const name of Object.getOwnPropertyNames(String.prototype)) {
  if (name in textChunk) continue;
  const method = Reflect.get(String.prototype, name) as Method;
  Object.defineProperty(textChunk, name, { value: method });
}

export function giveTextChunks(stream: Readable): void {
  const decoder = new StringDecoder();
  const emit = stream.emit.bind(stream);
  stream.emit = (event: string, ...args: unknown[]) => {
    const [chunk] = args;
    if (event === "data" && Buffer.isBuffer(chunk)) {
      texts.set(Object.setPrototypeOf(chunk, textChunk) as object, decoder.write(chunk));
    }
    return emit(event, ...args);
  };
}
