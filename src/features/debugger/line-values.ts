// Decides which values stand beside which lines of source. It reads text, not syntax, so that it
// serves any language; it never yields anything that could call a function or assign.
import { textWidth, truncate } from "../../base/graphemes.ts";

/** How far above the paused line to look for the start of its function. */
const MAX_LINES_ABOVE = 40;
const CLOSE_BY = 4;
const MAX_EXPRESSIONS = 16;

const NOT_CODE = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\/.*|\/\*.*?(?:\*\/|$)|(?:^|\s)#.*/gu;
const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const VARIABLE = new RegExp(String.raw`(?<![\p{L}\p{N}_.]|->)${NAME}(?![\p{L}\p{N}_]|\s*\()`, "gu");
const SELECTOR = new RegExp(String.raw`^(?:(?:->|\.)${NAME}|\[\s*\w+\s*(?:[-+]\s*\w+\s*)?\])`, "u");

const LEAST_WIDTH = 7;

/** A value in about `width` cells. Addresses differ in their last digits, so those are kept. */
export function abbreviate(value: string, width: number): string {
  if (textWidth(value) <= width) return value;
  const short = value.replace(
    /("(?:\\.|[^"\\])*")|\b0x[\da-f]{4,}([\da-f]{4})\b/g,
    (_, text, end) => String(text ?? `0x…${end}`),
  );
  return truncate(short, Math.max(width, LEAST_WIDTH));
}

function codeOf(line: string): string {
  return line.replace(NOT_CODE, " ");
}

/**
 * The line for each of `names`: the nearest that mentions it, from the paused line up to the head
 * of its function. A name stays where it was `before` while that is close by, so that values do
 * not hop about in a loop.
 */
export function placeNames(
  names: readonly string[],
  { line, name: functionName }: { line: number; name: string },
  textOf: (line: number) => string,
  before: ReadonlyMap<string, number> = new Map(),
): Map<string, number> {
  const placed = new Map(
    [...before].filter(([name, at]) => names.includes(name) && Math.abs(at - line) <= CLOSE_BY),
  );
  for (let at = line; at >= Math.max(0, line - MAX_LINES_ABOVE); at--) {
    const code = codeOf(textOf(at));
    for (const name of code.match(VARIABLE) ?? []) {
      if (names.includes(name) && !placed.has(name)) placed.set(name, at);
    }
    const isHead = code.includes(`${functionName}(`) && /^(\S|\s*def )/.test(code);
    if (isHead || (at < line && code.startsWith("}"))) break;
  }
  return placed;
}

/** The variables on a line and the paths that start at them: `p`, `p->next`, `p->next->value`. */
export function expressionsOn(line: string): string[] {
  const code = codeOf(line);
  const expressions = new Set<string>();
  for (const { 0: name, index } of code.matchAll(VARIABLE)) {
    for (let path: string | undefined = name; path;) {
      const rest: string = code.slice(index + path.length);
      if (!rest.startsWith("(")) expressions.add(path);
      const selector = SELECTOR.exec(rest)?.[0];
      path = selector && path + selector;
    }
  }
  return [...expressions].slice(0, MAX_EXPRESSIONS);
}
