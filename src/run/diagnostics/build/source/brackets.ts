// A bracket without its partner makes a compiler complain of other things, often far away.
import { cached } from "../../../../base/async.ts";
import { CLOSERS, type SourceCode, OPENERS } from "./code.ts";
import { isOpenQuote } from "./tokens.ts";

export interface OddBracket {
  /** Its token, where that can be told. */
  readonly index?: number;
  /** The first line that the compiler may have misread. */
  readonly fromLine: number;
  readonly explanation: string;
}

function surplus(texts: readonly string[], opener: string): number {
  const closer = CLOSERS[opener];
  return texts.reduce((sum, text) => sum + (text === opener ? 1 : text === closer ? -1 : 0), 0);
}

/** Counting proves nothing where a macro or a branch of an `#if` holds half a pair. */
function isCountable({ tokens, directives }: SourceCode, texts: readonly string[]): boolean {
  const isEven = (part: readonly string[]): boolean =>
    Object.keys(CLOSERS).every((opener) => surplus(part, opener) === 0);
  const ends = directives.filter(({ text }) => /^#(el|endif)/.test(text));
  return directives.every(({ text, line, position }) => {
    if (text.startsWith("#define")) {
      return isEven(text.replace(/"(\\.|[^"\\])*"|'.'/g, "").split(""));
    }
    if (!/^#(el|if(?!ndef))/.test(text)) return true;
    const end = ends.find((each) => each.line > line);
    return isEven(texts.slice(position, end?.position ?? tokens.length));
  });
}

function oddParenthesis(code: SourceCode): OddBracket | undefined {
  const found = (index: number, explanation: string): OddBracket => {
    let start = index;
    while (start > 0 && !/^[;{}]$/.test(code.text(start - 1))) start--;
    return { index, fromLine: code.lineNumber(start) - 1, explanation };
  };
  const unclosed = (index: number): OddBracket =>
    found(
      index,
      `A \`${code.text(index)}\` on line ${code.lineNumber(index)} is never closed. Add its \`${CLOSERS[code.text(index)]}\`, or remove it if it is one too many.`,
    );

  const open: { index: number; semicolons: number }[] = [];
  for (const [index, { text }] of code.tokens.entries()) {
    const last = open.at(-1);
    const opener = code.text(last?.index ?? -1);
    const pending = opener === "{" ? undefined : last;
    if (/^[([{]$/.test(text)) {
      open.push({ index, semicolons: code.text(index - 1) === "for" ? 2 : 0 });
    } else if (text === ";") {
      if (pending && pending.semicolons-- === 0) return unclosed(pending.index);
    } else if (/^[)\]}]$/.test(text)) {
      if (OPENERS[text] === opener) open.pop();
      else if (pending && text === "}") return unclosed(pending.index);
      else if (pending) {
        return found(
          index,
          `On line ${code.lineNumber(index)}, a \`${text}\` comes while a \`${opener}\` is open. Check that each bracket there has a partner of its own kind.`,
        );
      } else if (text !== "}") {
        return found(
          index,
          `A \`${text}\` on line ${code.lineNumber(index)} closes nothing. Add the \`${OPENERS[text]}\` that belongs before it, or remove it.`,
        );
      }
    }
  }
  const left = open.findLast(({ index }) => code.text(index) !== "{");
  return left && unclosed(left.index);
}

/** The indentation of a token's line or, after `)`, of the line with the `(`. */
function indentAt(code: SourceCode, index: number): number {
  const isAfterHeading = code.text(index - 1) === ")" && !code.beginsLine(index);
  const line = code.lineNumber((isAfterHeading ? code.partner(index - 1) : undefined) ?? index) - 1;
  return (/^[ \t]*/.exec(code.lines[line] ?? "")?.[0] ?? "").replaceAll("\t", "    ").length;
}

/** The one brace without which all the others line up with their partners. */
function misalignedBrace(code: SourceCode, brace: string): number | undefined {
  const open: { index: number; indent: number; isIndented: boolean }[] = [];
  const suspects: number[] = [];
  for (const [index, { text }] of code.tokens.entries()) {
    const isLabel = /^(case|default)$/.test(text) || code.text(index + 1) === ":";
    const indent = code.beginsLine(index) && !isLabel ? indentAt(code, index) : undefined;
    const last = open.at(-1);
    if (last && indent !== undefined) {
      last.isIndented ||= indent > last.indent;
      const hasLeft =
        text === "}" ? indent < last.indent : last.isIndented && indent <= last.indent;
      if (hasLeft && brace === "{") {
        suspects.push(last.index);
        open.pop();
      }
    }
    if (text === "{") open.push({ index, indent: indentAt(code, index), isIndented: false });
    if (text !== "}") continue;
    const partner = open.at(-1);
    if (partner && (indent ?? partner.indent) === partner.indent) open.pop();
    else suspects.push(index);
  }
  const [only, ...others] = [...suspects, ...open.map(({ index }) => index)];
  return only !== undefined && others.length === 0 && code.text(only) === brace ? only : undefined;
}

function oddBrace(code: SourceCode, brace: "{" | "}"): OddBracket {
  const index = misalignedBrace(code, brace);
  const count = `This file has more \`${brace}\` than \`${brace === "{" ? "}" : "{"}\`.`;
  if (index === undefined) {
    return {
      fromLine: 0,
      explanation: `${count} Format Code indents it as the compiler reads it, which shows where they part.`,
    };
  }
  const odd = `${count} By the indentation, the one on line ${code.lineNumber(index)}`;
  if (brace === "{") {
    return {
      index,
      fromLine: code.lineNumber(index) - 1,
      explanation: `${odd} is never closed. Add a \`}\` where its block ends.`,
    };
  }
  let heading = index - 1;
  while (
    heading > 0 &&
    !(code.beginsLine(heading) && indentAt(code, heading) <= indentAt(code, index))
  ) {
    heading--;
  }
  return {
    index,
    fromLine: code.lineNumber(Math.max(0, heading)) - 1,
    explanation: `${odd} closes nothing. Add the \`{\` that belongs above it, or remove it.`,
  };
}

const known = new WeakMap<SourceCode, { bracket?: OddBracket }>();

/** The bracket that has no partner, if the file has more of one kind than of the other. */
export function oddBracketIn(code: SourceCode): OddBracket | undefined {
  return cached(known, code, () => {
    const texts = code.tokens.map(({ text }) => text);
    const [round = 0, square = 0, curly = 0] = ["(", "[", "{"].map((each) => surplus(texts, each));
    // A quote that is left open swallows brackets.

    if (!(round || square || curly) || texts.some(isOpenQuote) || !isCountable(code, texts)) {
      return {};
    }
    return {
      bracket: round || square ? oddParenthesis(code) : oddBrace(code, curly > 0 ? "{" : "}"),
    };
  }).bracket;
}
