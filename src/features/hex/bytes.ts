import type { FileContent } from "../../text/files/content.ts";

const CHUNK_BYTES = 1024 * 1024;

/** Reads `ff 00`, `ff00` or `0xff, 0x00`. */
export function parseDigits(text: string): Buffer | undefined {
  const digits = text.replace(/0x|[\s,]/gi, "");
  return digits.length % 2 === 0 && !/[^\da-f]/i.test(digits)
    ? Buffer.from(digits, "hex")
    : undefined;
}

/** The first place at or after `start` that has `wanted`, going round the end. */
export function findBytes(content: FileContent, wanted: Buffer, start: number): number | undefined {
  function scan(from: number, to: number): number | undefined {
    for (let at = from; at < to; at += CHUNK_BYTES) {
      const found = content.readBytes(at, at + CHUNK_BYTES + wanted.length).indexOf(wanted);
      if (found >= 0) return at + found;
    }
    return undefined;
  }
  return scan(start, content.byteLength) ?? scan(0, start);
}
