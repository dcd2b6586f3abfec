import { isUtf8 } from "node:buffer";
import {
  binary,
  utf16be,
  utf16le,
  utf8,
  UTF8_SEQUENCE_OR_STRAY,
  windows1252,
  type Codec,
} from "./codecs.ts";

/** As much as git reads to tell binary from text. */
const HEAD_BYTES = 8000;
const SAMPLE_BYTES = 64 * 1024;

/** A wrong guess shows wrong letters, but loses nothing: every codec is lossless. */
export function detectCodec(bytes: Buffer): Codec {
  const head = bytes.subarray(0, HEAD_BYTES);
  const wide = [utf16le, utf16be].find((codec) => isUtf16(head, codec));
  if (wide) return wide;
  if (head.includes(0)) return binary;
  return hasByteOrderMark(bytes, utf8) || isMostlyUtf8(bytes) ? utf8 : windows1252;
}

export function hasByteOrderMark(bytes: Buffer, { byteOrderMark }: Codec): boolean {
  return byteOrderMark.length > 0 && byteOrderMark.equals(bytes.subarray(0, byteOrderMark.length));
}

function isUtf16(head: Buffer, codec: Codec): boolean {
  const text = codec.decode(head.subarray(0, head.length & ~1));
  if (hasByteOrderMark(head, codec)) return !text.includes("\0");
  // With no mark to go by, it has to read as mostly ASCII, and as nothing but text.
  const ascii = text.replace(/[^\t\n\r -~]/g, "").length;
  return ascii > 1 && ascii > text.length * 0.6 && !/[\0-\x08\x0e-\x1a]/.test(text);
}

/** Text in a one-byte encoding hardly ever forms a UTF-8 sequence by chance. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  let sequences = 0;
  let strays = 0;
  for (let at = 0; at < bytes.length && sequences + strays < SAMPLE_BYTES; at += SAMPLE_BYTES) {
    const sample = bytes.toString("latin1", at, at + SAMPLE_BYTES);
    for (const [found] of sample.matchAll(UTF8_SEQUENCE_OR_STRAY)) {
      if (found.length > 1) sequences++;
      else strays++;
    }
  }
  return sequences * 4 >= strays;
}
