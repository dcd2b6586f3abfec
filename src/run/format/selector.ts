import path from "node:path/posix";
import { compilePattern, matchInTime } from "./pattern.ts";

/** Extensions, from `source.X`, or a pattern for the file's name. */
export type Selector = readonly string[] | RegExp;

const SCOPES = /^source\.[\w+-]+(\s*,\s*source\.[\w+-]+)*$/;

/** Gives `undefined` for a malformed pattern. */
export function parseSelector(text: string): Selector | undefined {
  if (!SCOPES.test(text)) return compilePattern(text);
  return text.split(",").map((scope) => scope.trim().slice("source".length));
}

export function selects(selector: Selector, file: string): boolean {
  const name = path.basename(file);
  return selector instanceof RegExp
    ? matchInTime(selector, () => selector.test(name))
    : selector.some((extension) => name.endsWith(extension));
}
