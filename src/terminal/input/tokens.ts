// Cuts a terminal's input into characters and escape sequences. Strings here hold one byte per
// character, since old mouse reports are not UTF-8.

export type Token = { readonly length: number; readonly alt?: boolean } & (
  | { readonly kind: "character"; readonly char: string }
  | { readonly kind: "csi" | "ss3"; readonly parameters: string; readonly final: string }
  | { readonly kind: "x10"; readonly bytes: string }
  /** A byte that is not UTF-8. */
  | { readonly kind: "stray"; readonly char: string }
  | { readonly kind: "junk" }
);

export const ESC = "\x1b";

/** In turn: the Linux console's function keys, rxvt's shifted keys, and the standard form. */
const CSI = /\x1b\[(?:(\[)([@-~])|(\d+)(\$)|([ -?]*)([@-~])?)/y;
const SS3 = /\x1bO([\d;]*)([@-~])?/y;
/** OSC, DCS, APC, PM and SOS. Any control character ends one, so Ctrl-C is never swallowed. */
const STRING = /\x1b(?:\][\dlL]|[P_^X][ -~])[^\0-\x1f]*(\x07|\x1b\\)?/y;
const INTRODUCER = /[[O\]P_^X]/;
const UTF8 =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\xc2-\xf4][\x80-\xbf]{0,2}$/y;

function matchAt(pattern: RegExp, input: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(input);
}

/**
 * The token that starts at `at`, or `undefined` if that depends on bytes still to come.
 * Once `ended`, none will come.
 */
export function readToken(input: string, at: number, ended: boolean): Token | undefined {
  if (input[at] !== ESC) return readCharacter(input, at, ended);
  const next = input[at + 1];
  if (next === undefined) return ended ? ESCAPE : undefined;
  if (next === ESC) return readDoubleEscape(input, at, ended);
  if (INTRODUCER.test(next)) {
    if (at + 2 === input.length && !ended) return undefined;
    const sequence = readSequence(input, at, ended);
    if (sequence !== null) return sequence;
  }
  const token = readCharacter(input, at + 1, ended);
  return token && { ...token, length: token.length + 1, alt: true };
}

const ESCAPE: Token = { kind: "character", char: ESC, length: 1 };

/** rxvt and PuTTY send Alt as an ESC before a key's sequence. */
function readDoubleEscape(input: string, at: number, ended: boolean): Token | undefined {
  if (input[at + 2] === ESC) return ESCAPE;
  const token = readToken(input, at + 1, ended);
  if (!token) return undefined;
  const isKey =
    token.kind === "ss3" ||
    (token.kind === "csi" && /^(\d{0,2}|\[)$/.test(token.parameters) && token.final !== "n");
  return isKey ? { ...token, length: token.length + 1, alt: true } : ESCAPE;
}

/** `null` where the two bytes at `at` start no sequence, and so are Alt with a character. */
function readSequence(input: string, at: number, ended: boolean): Token | undefined | null {
  const introducer = input[at + 1];
  const pattern = introducer === "[" ? CSI : introducer === "O" ? SS3 : STRING;
  const match = matchAt(pattern, input, at);
  if (!match || match[0].length === 2) return null;
  const { length } = match[0];
  const rest = input.slice(at + length, at + length + 3);
  const junk: Token = { kind: "junk", length };
  if (pattern === STRING) {
    return match[1] || ended || (rest !== "" && rest !== ESC) ? junk : undefined;
  }
  const parameters = match[1] ?? match[3] ?? match[5] ?? "";
  const final = match[2] ?? match[4] ?? match[6];
  if (final === undefined || match[0] === "\x1b[[") return rest || ended ? junk : undefined;
  if (match[0] === "\x1b[M") {
    if (rest.length === 3) return { kind: "x10", bytes: rest, length: length + 3 };
    return ended ? { kind: "junk", length: length + rest.length } : undefined;
  }
  return { kind: pattern === CSI ? "csi" : "ss3", parameters, final, length };
}

function readCharacter(input: string, at: number, ended: boolean): Token | undefined {
  const first = input.charAt(at);
  if (first < "\x80") return { kind: "character", char: first, length: 1 };
  const bytes = matchAt(UTF8, input, at)?.[0] ?? "";
  const needed = first < "\xe0" ? 2 : first < "\xf0" ? 3 : 4;
  if (bytes && bytes.length < needed && !ended) return undefined;
  const char = Buffer.from(bytes, "latin1").toString();
  return bytes.length === needed && Buffer.byteLength(char) === needed
    ? { kind: "character", char, length: needed }
    : { kind: "stray", char: first, length: 1 };
}
