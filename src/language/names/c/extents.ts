// Where blocks and headings end, also while a bracket or a `;` is missing.
import type { TextSpan } from "../../../text/folds.ts";
import { declaratorAt, partsIn } from "./declarator.ts";
import { specifiersAt } from "./specifiers.ts";
import type { Tokens } from "./tokens.ts";

const MAX_OLD_STYLE_TOKENS = 200;

/** The `}` of a block. One that is still being typed ends where a function begins at the margin. */
export function endOf(tokens: Tokens, open: number): number {
  let at = tokens.closer(open);
  if (at !== undefined) return at;
  const beginsFunction = (index: number): boolean => {
    const { type, end } = specifiersAt(tokens, index);
    return type !== undefined && declaratorAt(tokens, end).parameters !== undefined;
  };
  for (at = open + 1; at < tokens.count; at++) {
    if (tokens.all[at]!.atMargin && beginsFunction(at)) return at - 1;
  }
  return at;
}

/** The offset after the token at `index`, or the file's end where that is past the code. */
export function offsetAfter(tokens: Tokens, index: number): number {
  if (index >= tokens.count) return tokens.source.length;
  const isClosed = tokens.text(index) === "}" || index + 1 >= tokens.count;
  return isClosed ? tokens.all[index]!.to : tokens.from(index + 1);
}

export function spanOf(tokens: Tokens, first: number, last: number): TextSpan {
  return { from: tokens.from(first), to: offsetAfter(tokens, last) };
}

export function beginsLineWithType(tokens: Tokens, index: number): boolean {
  if (
    !/^(int|char|double|float|long|unsigned|void|struct|static|typedef)$/.test(tokens.text(index))
  ) {
    return false;
  }
  return tokens.source.slice(tokens.from(index - 1), tokens.from(index)).includes("\n");
}

/** Goes over what may follow the parameters, to the `{`, the `;` or the comma. */
export function endOfHeading(
  tokens: Tokens,
  parameters: number,
  start: number,
  end: number,
): number {
  const hasNamesOnly = partsIn(tokens, parameters).every(
    (at) => tokens.isName(at) && /^[,)]$/.test(tokens.text(at + 1)),
  );
  const isWord = /^[a-zA-Z]/.test(tokens.text(start));
  if (!tokens.isCpp && hasNamesOnly && isWord && tokens.text(parameters + 1) !== ")") {
    // An old-style definition declares its parameters here.
    for (let at = start; at < Math.min(end, start + MAX_OLD_STYLE_TOKENS); at = tokens.after(at)) {
      if (tokens.text(at) === "{" && tokens.text(at - 1) === ";") return at;
      if (/^[{=]$/.test(tokens.text(at))) break;
    }
  }
  let initializes = false;
  for (let at = start; at < end; at = tokens.after(at)) {
    const text = tokens.text(at);
    initializes ||= text === ":";
    const isValue = initializes && (text === "," || (text === "{" && tokens.isName(at - 1)));
    if ((/^[{;,}]$/.test(text) && !isValue) || beginsLineWithType(tokens, at)) return at;
  }
  return Math.max(end, start);
}
