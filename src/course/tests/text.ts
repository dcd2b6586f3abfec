// Tests' files and programs' outputs, between bytes and text.
import { isUtf8 } from "node:buffer";
import { decodeText, FileFault } from "../../base/text-file.ts";

const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
/** No text file has these. Tab, line ends, form feed, Ctrl-Z and Escape are left out. */
const BINARY = /[\0-\x06\x0e-\x19\x1c-\x1f]/;
const STRAY_BYTES = 0xdc00;

const ESCAPES: Readonly<Record<string, string>> = {
  "\0": "\\0",
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
  "\\": "\\\\",
};

export const isStrayByte = (code: number): boolean => (code & ~0xff) === STRAY_BYTES;

/** A byte that is not UTF-8 becomes a lone surrogate, so that two different ones stay different. */
export function textOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString("latin1").replace(UTF8_SEQUENCE, (sequence) => {
    const own = Buffer.from(sequence, "latin1");
    if (isUtf8(own)) return own.toString();
    return String.fromCharCode(...Array.from(own, (byte) => STRAY_BYTES + byte));
  });
}

/** Refuses a legacy code page, since nothing in the file tells which one it is. */
export function decodeUnicode(bytes: Buffer, file: string): string {
  if (isUtf8(bytes) || bytes.includes(0)) return decodeText(bytes);
  const lines = bytes.toString("latin1").split(/\r\n?|\n/);
  const at = lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1")));
  throw new FileFault(file, at + 1, "this line is not in UTF-8. Save the file as UTF-8");
}

function fromUtf16(bytes: Buffer): Buffer | undefined {
  const hasMark = /^(fffe|feff)/.test(bytes.toString("hex", 0, 2));
  const encoding = bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-16le";
  if (!hasMark && bytes[0] !== 0 && bytes[1] !== 0) return undefined;
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    // Without a mark, a file of 16-bit numbers could pass for text.
    const isText = hasMark ? !BINARY.test(text) : /^[\t\r\n -~\xa0-\xff]+\n$/.test(text);
    return isText ? Buffer.from(text) : undefined;
  } catch {
    return undefined;
  }
}

/** A text file from Windows as Unix would have it: no mark, no UTF-16, and LF. Others stay as they are. */
export function asUnixText(bytes: Buffer): Buffer {
  const narrow = fromUtf16(bytes) ?? bytes;
  if (narrow[0] !== 0xef && !narrow.includes("\r\n")) return narrow;
  const text = narrow.toString("latin1");
  if (BINARY.test(text)) return bytes;
  return Buffer.from(text.replace(/^\xef\xbb\xbf/, "").replaceAll("\r\n", "\n"), "latin1");
}

/** Spells what the eye would miss as C does, such as `\t`, `\x1b` and `\u00a0`. */
export function spelledOut(text: string): string {
  return text.replace(/(?! )[\\\p{C}\p{Z}\p{Default_Ignorable_Code_Point}]/gu, (character) => {
    const code = character.codePointAt(0) ?? 0;
    const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, "0");
    const isByte = code < 0x80 || isStrayByte(code);
    if (isByte) return ESCAPES[character] ?? `\\x${hex(code & 0xff, 2)}`;
    return code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`;
  });
}
