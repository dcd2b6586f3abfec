// C and C++ as words and punctuation, with one branch of each `#if` that would not parse with two.
import type { TextSpan } from "../folds.ts";
import type { Work } from "../slices.ts";

export interface CToken extends TextSpan {
  readonly text: string;
  /** It is the first thing on its line, with no indentation. */
  readonly atMargin?: boolean;
  /** For an opening bracket, the index of the token that closes it. */
  closer?: number;
}

const COMMENT = String.raw`/\*[^]*?(?:\*/|$)|//.*`;
const QUOTED = String.raw`"(?:\\[^]|[^"\\\n])*"?|'(?:\\.|[^'\\\n]){1,12}'`;
const TOKENS = new RegExp(
  [
    COMMENT,
    String.raw`#(?:${COMMENT}|${QUOTED}|\\\n|.)*`,
    String.raw`(?:u8|[uUL])?R"(\w{0,16})\([^]*?(?:\)\1"|$)`,
    QUOTED,
    String.raw`\d[\w'.]*|[\w$\x80-\uffff]+|::|->|\S`,
  ].join("|"),
  "g",
);
/** How far back the start of a line is looked for. */
const LINE_REACH = 200;
const TOKENS_PER_SLICE = 1000;
const DEPTH: Record<string, number> = { "{": 1, "(": 1, "}": -1, ")": -1 };

interface Conditional {
  /** The depth of brackets, and the count of tokens, at its `#if`. */
  readonly depth: number;
  readonly count: number;
  state: "reading" | "awaitingElse" | "done";
}

/**
 * Of the directives, only each `#define` and its name is kept, as one token. With `directives`, they
 * all go there instead, whole.
 */
export function* tokenize(source: string, directives?: CToken[]): Work<CToken[]> {
  const tokens: CToken[] = [];
  const conditionals: Conditional[] = [];
  let [depth, seen, last] = [0, 0, ";"];
  for (const { 0: text, index: from } of source.matchAll(TOKENS)) {
    if (++seen % TOKENS_PER_SLICE === 0) yield;
    if (/^\/[/*]/.test(text)) continue;
    const inner = conditionals.at(-1);
    const isRead = !inner || inner.state === "reading";
    if (isRead && text.startsWith("#")) directives?.push({ text, from, to: from + text.length });
    if (!text.startsWith("#")) {
      if (!isRead) continue;
      tokens.push({ text, from, to: from + text.length, atMargin: source[from - 1] === "\n" });
      depth += Object.hasOwn(DEPTH, text) ? DEPTH[text]! : 0;
      last = text;
    } else if (/^#\s*if/.test(text)) {
      const state = /^#\s*if\s+0\s*($|\/)/.test(text) ? "awaitingElse" : "reading";
      conditionals.push({ depth, count: tokens.length, state: isRead ? state : "done" });
    } else if (/^#\s*endif/.test(text)) {
      conditionals.pop();
    } else if (/^#\s*el/.test(text) && inner) {
      const isWhole = inner.count === tokens.length || (depth === inner.depth && /[;}]/.test(last));
      if (inner.state !== "done") inner.state = isWhole ? "reading" : "done";
    } else if (isRead && !directives) {
      const name = /^#[ \t]*define[ \t]+\w+/.exec(text)?.[0];
      if (name) tokens.push({ text: name, from, to: from + name.length });
    }
  }
  pairBrackets(tokens, source, depth !== 0);
  return tokens;
}

/** While a bracket is missing, a brace at the margin closes the block that began at the margin. */
function pairBrackets(tokens: readonly CToken[], source: string, isBroken: boolean): void {
  const open: CToken[] = [];
  const startsAtMargin = ({ from }: CToken): boolean => {
    const before = source.slice(Math.max(0, from - LINE_REACH), from + 1);
    return /\S/.test(before.charAt(before.lastIndexOf("\n") + 1));
  };
  tokens.forEach((token, index) => {
    const { text, atMargin } = token;
    if (text === "{" || text === "(" || text === "[") open.push(token);
    else if (text === ")" || text === "]") {
      if (open.at(-1)?.text === (text === ")" ? "(" : "[")) open.pop()!.closer = index;
    } else if (text === "}") {
      const byMargin = isBroken && atMargin;
      let opener = open.pop();
      while (opener && (opener.text !== "{" || (byMargin && !startsAtMargin(opener)))) {
        opener = open.pop();
      }
      if (opener) opener.closer = index;
    }
  });
}
