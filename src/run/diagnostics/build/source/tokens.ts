// Splits C and C++ into tokens without preprocessing it. The text may be broken anywhere.

export interface SourceToken {
  readonly text: string;
  /** A `foreign` character is one that the language does not know. */
  readonly kind: "word" | "number" | "string" | "character" | "symbol" | "foreign";
  readonly line: number;
  readonly column: number;
}

export interface Directive {
  /** With its continuation lines, and without comments. */
  readonly text: string;
  readonly line: number;
  /** The index of the token that follows it. */
  readonly position: number;
}

/** It has a group for each of `KINDS`. Named groups would take twice the time. */
const PIECE = new RegExp(
  [
    String.raw`[ \t\f\v]+|\\?\n|\/\/(?:\\\n|.)*|\/\*[^]*?(?:\*\/|$)`,
    String.raw`(R"(\w*)\([^]*?\)\2"|(?:u8|[uUL])?"(?:\\[^]|[^"\\\n])*"?)`,
    String.raw`([uUL]?'(?:\\.|[^'\\\n])*'?)`,
    String.raw`(\.?\d(?:[eEpP][+-]|'\d|[\w.])*)`,
    String.raw`([\p{L}_$][\p{L}\p{M}\w$]*)`,
    String.raw`(->|::|\+\+|--|&&|\|\||<<=?|>>=?|\.\.\.|[-+*\/%&|^<>=!]=|[!-~])`,
    String.raw`([^])`,
  ].join("|"),
  "uy",
);
/** The second group is the tag of a raw string. */
const KINDS = ["string", "string", "character", "number", "word", "symbol", "foreign"] as const;

export function tokenize(text: string): { tokens: SourceToken[]; directives: Directive[] } {
  const tokens: SourceToken[] = [];
  const directives: Directive[] = [];
  let directive: { text: string; line: number; position: number } | undefined;
  let [line, lineStart] = [0, 0];
  /** How many conditionals are open since an `#if 0`, whose text may be prose. */
  let disabled = 0;

  function endDirective(): void {
    if (!directive) return;
    const said = directive.text.replace(/^#\s*/, "#").trim();
    if (disabled ? said.startsWith("#if") : said === "#if 0") disabled++;
    else if (said.startsWith("#endif") ? disabled : disabled === 1 && said.startsWith("#el")) {
      disabled--;
    }
    if (!disabled) directives.push({ ...directive, text: said });
    directive = undefined;
  }

  PIECE.lastIndex = 0;
  for (let match; (match = PIECE.exec(text));) {
    const { 0: piece, index } = match;
    const kind = KINDS[match.indexOf(piece, 1) - 1];
    if (piece === "\n") endDirective();
    else if (directive) directive.text += kind ? piece : " ";
    else if (piece === "#" && tokens.at(-1)?.line !== line) {
      directive = { text: piece, line, position: tokens.length };
    } else if (kind && !disabled) {
      tokens.push({ text: piece, kind, line, column: index - lineStart });
    }
    for (let at = piece.indexOf("\n"); at >= 0; at = piece.indexOf("\n", at + 1)) {
      [line, lineStart] = [line + 1, index + at + 1];
    }
  }
  endDirective();
  return { tokens, directives };
}

export const TYPE_WORDS = new Set(
  "void char short int long float double signed unsigned bool _Bool auto".split(" "),
);
export const QUALIFIERS = new Set(
  "const volatile static extern register inline typedef struct union enum".split(" "),
);
export const STATEMENT_WORDS = new Set(
  "if else for while do switch case default break continue return goto sizeof".split(" "),
);
export const CPP_WORDS = new Set(
  (
    "class public private protected virtual template typename namespace using new delete this " +
    "throw try catch operator friend nullptr"
  ).split(" "),
);

export function classOf(token: SourceToken | undefined): string {
  if (!token) return "END";
  const { kind, text } = token;
  if (kind === "word") {
    return TYPE_WORDS.has(text) ? "TYPE" : isKeyword(text) || CPP_WORDS.has(text) ? text : "NAME";
  }
  return kind === "symbol" && text !== "@" ? text : kind.toUpperCase();
}

export function isOpenQuote(text: string): boolean {
  return /^["']/.test(text) && !/^(["'])(?:\\[^]|[^\\])*\1$/.test(text);
}

export function isKeyword(word: string): boolean {
  return TYPE_WORDS.has(word) || QUALIFIERS.has(word) || STATEMENT_WORDS.has(word);
}
