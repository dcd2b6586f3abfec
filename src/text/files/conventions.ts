// What `.editorconfig` asks of a file's bytes, as far as that leaves unedited ones as they are.
import type { ChangeSpec, Text } from "@codemirror/state";
import type { Properties } from "../editorconfig.ts";
import { withoutTrailingSpace } from "../indentation.ts";
import { latin1, utf16be, utf16le, utf8 } from "./codecs.ts";
import type { Decoded } from "./decode.ts";
import { LINE_END_NAMES, NEW_FILE_FORMAT, type FileFormat } from "./format.ts";

/** Longer texts are data, and looking through them would hold up every save. */
const MAX_INSPECTED_CHARACTERS = 1024 * 1024;

const CHARSETS = new Map<string | undefined, Partial<FileFormat>>([
  ["utf-8-bom", { codec: utf8, byteOrderMark: true }],
  ["latin1", { codec: latin1 }],
  ["utf-16le", { codec: utf16le, byteOrderMark: true }],
  ["utf-16be", { codec: utf16be, byteOrderMark: true }],
]);

export function formatOfNewFile(properties: Properties): FileFormat {
  const wanted = properties.get("end_of_line")?.toUpperCase();
  const lineEnd = LINE_END_NAMES.find((name) => name === wanted) ?? NEW_FILE_FORMAT.lineEnd;
  return { ...NEW_FILE_FORMAT, ...CHARSETS.get(properties.get("charset")), lineEnd };
}

/** The format of a file that has been read, with what its bytes leave open filled in. */
export function configuredFormat({ text, format }: Decoded, properties: Properties): FileFormat {
  const wanted = formatOfNewFile(properties);
  const isPlain = format.codec === utf8 && !format.byteOrderMark;
  if (isPlain && text.length === 0) return wanted;
  return {
    ...format,
    codec: isPlain && wanted.codec === latin1 && isAscii(text) ? latin1 : format.codec,
    lineEnd: text.lines === 1 ? wanted.lineEnd : format.lineEnd,
  };
}

function isAscii(text: Text): boolean {
  return text.length <= MAX_INSPECTED_CHARACTERS && !/[^\0-\x7f]/.test(text.toString());
}

/** Trims and ends the lines of `text` that `saved` does not have. */
export function tidyEdits(saved: Text, text: Text, properties: Properties): ChangeSpec[] {
  if (Math.max(saved.length, text.length) > MAX_INSPECTED_CHARACTERS) return [];
  const trims = properties.get("trim_trailing_whitespace") === "true";
  const old = new Set(saved.iterLines());
  const edits: ChangeSpec[] = [];
  let from = 0;
  let last = "";
  for (const line of text.iterLines()) {
    last = trims && !old.has(line) ? withoutTrailingSpace(line) : line;
    if (last !== line) edits.push({ from: from + last.length, to: from + line.length });
    from += line.length + 1;
  }
  const endIsNew = last !== "" && last !== saved.line(saved.lines).text;
  if (endIsNew && properties.get("insert_final_newline") === "true") {
    edits.push({ from: text.length, insert: "\n" });
  }
  return edits;
}
