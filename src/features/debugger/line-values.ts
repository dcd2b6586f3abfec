// Decides which values stand beside which lines of source. It reads text, not syntax, so that it
// serves any language; it never yields anything that could call a function or assign.
import { textWidth, truncate } from "../../base/graphemes.ts";

/** How far above the paused line to look for the start of its function. */
const MAX_LINES_ABOVE = 40;
const MAX_EXPRESSIONS = 16;

const NOT_CODE = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\/.*|\/\*.*?(?:\*\/|$)|\s#\s.*/gu;
const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const VARIABLE = new RegExp(String.raw`(?<![\p{L}\p{N}_.]|->)${NAME}(?![\p{L}\p{N}_]|\s*\()`, "gu");
const SELECTOR = new RegExp(String.raw`^(?:(?:->|\.)${NAME}|\[\s*\w+\s*(?:[-+]\s*\w+\s*)?\])`, "u");

const LEAST_WIDTH = 7;

/** A value in about `width` cells. Addresses differ in their last digits, so those are kept. */
export function abbreviate(value: string, width: number): string {
  if (textWidth(value) <= width) return value;
  const short = value.replace(/("(?:\\.|[^"\\])*")|\b0x[\da-f]{4,}([\da-f]{4})\b/g, (_, text, end) => String(text ?? `0x…${end}`));
  return truncate(short, Math.max(width, LEAST_WIDTH));
}

function codeOf(line: string): string {
  return line.replace(NOT_CODE, " ");
}

/**
 * For each of `names`, the nearest line that mentions it, from the paused line up to the head of
 * its function. Gives the names by line.
 */
export function placeNames(
  names: ReadonlySet<string>,
  { line, name: functionName }: { line: number; name: string },
  textOf: (line: number) => string,
): Map<number, string[]> {
  const unplaced = new Set(names);
  const placed = new Map<number, string[]>();
  for (let at = line; at >= Math.max(0, line - MAX_LINES_ABOVE) && unplaced.size > 0; at--) {
    const code = codeOf(textOf(at));
    const found = (code.match(VARIABLE) ?? []).filter((name) => unplaced.delete(name));
    if (found.length > 0) placed.set(at, found);
    const isHead = code.includes(`${functionName}(`) && /^(\S|\s*def )/.test(code);
    if (isHead || code.startsWith("}")) break;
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
