// Every codec here is lossless: `encode(decode(bytes))` gives back any bytes at all. A byte that
// is not valid becomes a lone surrogate, U+DC80 to U+DCFF, which no valid text contains.
import { isUtf8 } from "node:buffer";

export interface Codec {
  /** As the status line shows it and the journal stores it. */
  readonly name: string;
  /** Empty where the encoding has none. */
  readonly byteOrderMark: Buffer;
  /** How a line feed is written. Its length is the size of the encoding's unit. */
  readonly lineFeed: Buffer;
  decode(bytes: Buffer): string;
  /** For text in which `findUnfit` finds nothing. */
  encode(text: string): Buffer;
  /** The index of the first character that the encoding cannot hold, or -1. */
  findUnfit(text: string): number;
}

export const ASCII_BASED = { byteOrderMark: Buffer.alloc(0), lineFeed: Buffer.of(0x0a) };

const ESCAPE_BASE = 0xdc00;

/** Captures, so that splitting on it leaves the escaped bytes at the odd indexes. */
export const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function escapeByte(byte: number): string {
  return String.fromCharCode(ESCAPE_BASE + byte);
}

export function encodeWithEscapes(text: string, encode: (valid: string) => Buffer): Buffer {
  if (!ESCAPED_BYTE.test(text)) return encode(text);
  const parts = text.split(ESCAPED_BYTE);
  return Buffer.concat(
    parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : encode(part))),
  );
}

/** In bytes read as Latin-1: a well-formed UTF-8 sequence (RFC 3629), or else one stray byte. */
export const UTF8_SEQUENCE_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf]|(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf])[\x80-\xbf]|[\x80-\xff]/g;

export const utf8: Codec = {
  ...ASCII_BASED,
  name: "UTF-8",
  byteOrderMark: Buffer.of(0xef, 0xbb, 0xbf),
  decode(bytes) {
    if (isUtf8(bytes)) return bytes.toString("utf8");
    return bytes
      .toString("latin1")
      .replace(UTF8_SEQUENCE_OR_STRAY, (found) =>
        found.length > 1
          ? Buffer.from(found, "latin1").toString("utf8")
          : escapeByte(found.charCodeAt(0)),
      );
  },
  encode: (text) => encodeWithEscapes(text, (valid) => Buffer.from(valid, "utf8")),
  findUnfit: (text) => text.search(/[\ud800-\udc7f\udd00-\udfff]/u),
};

/** Unpaired surrogates pass through both ways. The caller keeps an odd last byte aside. */
export const utf16le: Codec = {
  name: "UTF-16 LE",
  byteOrderMark: Buffer.of(0xff, 0xfe),
  lineFeed: Buffer.of(0x0a, 0),
  decode: (bytes) => bytes.toString("utf16le"),
  encode: (text) => Buffer.from(text, "utf16le"),
  findUnfit: () => -1,
};

export const utf16be: Codec = {
  name: "UTF-16 BE",
  byteOrderMark: Buffer.of(0xfe, 0xff),
  lineFeed: Buffer.of(0, 0x0a),
  decode: (bytes) => utf16le.decode(Buffer.from(bytes).swap16()),
  encode: (text) => utf16le.encode(text).swap16(),
  findUnfit: () => -1,
};

// Node's "latin1" writes each character's low byte, which is just right for an escaped byte.
export const latin1: Codec = {
  ...ASCII_BASED,
  name: "Latin-1",
  decode: (bytes) => bytes.toString("latin1"),
  encode: (text) => Buffer.from(text, "latin1"),
  findUnfit: (text) => text.search(/[^\0-\xff\udc80-\udcff]/u),
};

/** Bytes 80 to 9F. The five that Windows leaves undefined keep their Latin-1 meaning. */
const WINDOWS_ROW = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const IN_WINDOWS_ROW = new RegExp(`[${WINDOWS_ROW}]`, "g");
const NOT_IN_WINDOWS = new RegExp(`[^\\0-\\x7f${WINDOWS_ROW}\\xa0-\\xff\\udc80-\\udcff]`, "u");

export const windows1252: Codec = {
  ...ASCII_BASED,
  name: "Windows-1252",
  decode: (bytes) =>
    latin1.decode(bytes).replace(/[\x80-\x9f]/g, (c) => WINDOWS_ROW.charAt(c.charCodeAt(0) - 0x80)),
  encode: (text) =>
    latin1.encode(
      text.replace(IN_WINDOWS_ROW, (c) => String.fromCharCode(0x80 + WINDOWS_ROW.indexOf(c))),
    ),
  findUnfit: (text) => text.search(NOT_IN_WINDOWS),
};

/** One character per byte, and only LF ends a line: a position in the text is a file offset. */
export const binary: Codec = { ...latin1, name: "Binary" };
