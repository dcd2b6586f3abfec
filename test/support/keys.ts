import { encodeKey } from "../../widgets/terminal/keys.ts";

/** What xterm sends for a key. Escape is spelled out, so that the key after it is not read as Alt. */
export function keyBytes(name) {
  if (name === "Escape") return "\x1b[27u";
  const bytes = encodeKey(name);
  if (bytes === undefined) throw new Error(`xterm cannot send ${name}`);
  return bytes;
}
