// The messages that a supervisor reads and writes: a length, then fields that each have a length.

export type Field = string | number | Uint8Array;

const WORD = 4;

export function encodeFields(fields: readonly Field[]): Buffer {
  const parts = fields.map((field) => (typeof field === "number" ? String(field) : field));
  const size = parts.reduce((sum, part) => sum + WORD + Buffer.byteLength(part), 0);
  const message = Buffer.allocUnsafe(WORD + size);
  let at = message.writeUInt32BE(size);
  for (const part of parts) {
    const length = Buffer.byteLength(part);
    at = message.writeUInt32BE(length, at);
    if (typeof part === "string") message.write(part, at);
    else message.set(part, at);
    at += length;
  }
  return message;
}

/** The size of the whole message that `start` begins, if enough of it is there to tell. */
export function messageSize(start: Buffer): number {
  return start.length < WORD ? Infinity : WORD + start.readUInt32BE(0);
}

/** Throws unless `message` is exactly one message. */
export function decodeFields(message: Buffer): Buffer[] {
  const fields: Buffer[] = [];
  let at = WORD;
  while (at < message.length) {
    const start = at + WORD;
    at = start + message.readUInt32BE(at);
    fields.push(message.subarray(start, at));
  }
  if (at !== message.length || at !== messageSize(message)) throw new RangeError("It is damaged.");
  return fields;
}
