import iconv from "iconv-lite";
import { ASCII_BASED, ESCAPED_BYTE, encodeWithEscapes, escapeByte, type Codec } from "./codecs.ts";

const LONGEST_SEQUENCE = 4;

/**
 * iconv-lite replaces what it cannot convert, and some encodings spell one character in two ways.
 * So nothing is believed until it has been converted back; bytes that fail this are escaped.
 */
export function legacyCodec(name: string): Codec {
  const encode = (text: string): Buffer => iconv.encode(text, name);
  const decode = (bytes: Buffer): string => iconv.decode(bytes, name, { stripBOM: false });
  const isSuspect = (text: string): boolean => /[\ufffd\ud800-\udfff]/u.test(text);
  const fits = (text: string): boolean => !isSuspect(text) && decode(encode(text)) === text;

  function decodeExactly(bytes: Buffer): string | undefined {
    const text = decode(bytes);
    return !isSuspect(text) && encode(text).equals(bytes) ? text : undefined;
  }

  function readCharacter(bytes: Buffer, at: number): [text: string, size: number] {
    const first = bytes.readUInt8(at);
    if (first < 0x80) return [String.fromCharCode(first), 1];
    for (let size = 1; size <= LONGEST_SEQUENCE; size++) {
      const text = decodeExactly(bytes.subarray(at, at + size));
      if (text !== undefined) return [text, size];
    }
    return [escapeByte(first), 1];
  }

  function decodeByCharacter(bytes: Buffer): string {
    const characters = [];
    for (let at = 0; at < bytes.length;) {
      const [character, size] = readCharacter(bytes, at);
      characters.push(character);
      at += size;
    }
    return characters.join("");
  }

  function findUnfit(text: string): number {
    let offset = 0;
    for (const part of text.split(ESCAPED_BYTE)) {
      if (!ESCAPED_BYTE.test(part) && !fits(part)) {
        for (const found of part.matchAll(/[^\0-\x7f]/gu)) {
          if (!fits(found[0])) return offset + found.index;
        }
      }
      offset += part.length;
    }
    return -1;
  }

  return {
    ...ASCII_BASED,
    name,
    decode: (bytes) => decodeExactly(bytes) ?? decodeByCharacter(bytes),
    encode: (text) => encodeWithEscapes(text, encode),
    findUnfit,
  };
}
