// What git does to a file between the work tree and the index: gitattributes(5).
import { exactName, fieldsOf } from "./command.ts";
import type { Repository } from "./repository.ts";

const OPAQUE = ["filter", "ident", "working-tree-encoding"];

export interface Conversion {
  /** The attribute by which git rewrites more than line ends, if there is one. */
  readonly opaque?: string;
  /** Whether CRLF becomes LF. `auto` spares binary files, and those with CRLF in the index. */
  readonly lineEnds: "never" | "auto" | "always";
}

export async function conversionOf(repository: Repository, name: string): Promise<Conversion> {
  const [{ text }, config] = await Promise.all([
    repository.read(["check-attr", "-z", "--all", "--stdin"], { input: `${exactName(name)}\0` }),
    repository.config("^core\\.autocrlf$"),
  ]);
  const fields = fieldsOf(text);
  const attributes = new Map<string, string>();
  for (let at = 0; at < fields.length; at += 3) attributes.set(fields[at + 1]!, fields[at + 2]!);
  const opaque = OPAQUE.find((each) => (attributes.get(each) ?? "unset") !== "unset");
  const isText = attributes.get("text") ?? attributes.get("crlf");
  if (isText === "unset") return { opaque, lineEnds: "never" };
  if (isText === "auto") return { opaque, lineEnds: "auto" };
  if (/^(set|input)$/.test(isText ?? "") || /^(cr)?lf$/.test(attributes.get("eol") ?? "")) {
    return { opaque, lineEnds: "always" };
  }
  const autocrlf = /^(true|yes|on|input|[1-9]\d*)$/i.test(config.get("core.autocrlf") ?? "");
  return { opaque, lineEnds: autocrlf ? "auto" : "never" };
}

/** The bytes that `git add` would store. */
export function asStored({ lineEnds }: Conversion, bytes: Buffer, indexed: Buffer): Buffer {
  if (lineEnds === "never" || !bytes.includes("\r\n")) return bytes;
  const hasCrlfInIndex = (): boolean => indexed.includes("\r\n") && !looksBinary(indexed);
  if (lineEnds === "auto" && (looksBinary(bytes) || hasCrlfInIndex())) return bytes;
  return Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1");
}

const [BACKSPACE, TAB, LF, FORM_FEED, CR, END_OF_FILE, ESCAPE, DELETE] = [
  8, 9, 10, 12, 13, 26, 27, 127,
];
const PRINTABLE_CONTROLS = [BACKSPACE, TAB, FORM_FEED, ESCAPE];

/** By git's rule: a zero byte, a lone CR, or more than one control character to 128 others. */
function looksBinary(bytes: Buffer): boolean {
  let [printable, controls] = [0, bytes.at(-1) === END_OF_FILE ? -1 : 0];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte === 0 || (byte === CR && bytes[at + 1] !== LF)) return true;
    if (byte === CR || byte === LF) continue;
    if (byte === DELETE || (byte < 32 && !PRINTABLE_CONTROLS.includes(byte))) controls++;
    else printable++;
  }
  return printable >> 7 < controls;
}
