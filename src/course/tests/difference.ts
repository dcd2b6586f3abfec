import { findMismatch } from "./compare.ts";
import { isStrayByte, textOf } from "./text.ts";
import type { Difference, LineExcerpt, Rules } from "./types.ts";

const LINES_BEFORE = 2;
/** How much of a long line is kept on each side of the difference. */
const REACH = 200;

const lineStart = (text: string, offset: number): number =>
  offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;

function excerptAt(text: string, offset: number): LineExcerpt | undefined {
  const start = lineStart(text, offset);
  if (offset === Infinity || start === text.length) return undefined;
  // Two characters outside the BMP may share their first half.
  const at = (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset - 1 : offset;
  const from = Math.max(start, at - REACH);
  const to = Math.min(text.indexOf("\n", at) + 1 || text.length, at + REACH);
  return { text: text.slice(from, to), column: at - from };
}

function hintFor(expected?: LineExcerpt, actual?: LineExcerpt): string | undefined {
  if (!expected || !actual) return undefined;
  const agree = (change: (text: string) => string): boolean =>
    change(expected.text) === change(actual.text);
  if (agree((text) => text)) return undefined;
  if (agree((text) => text.replace(/\n$/, ""))) {
    return `The line ${expected.text.endsWith("\n") ? "must" : "must not"} end with a newline.`;
  }
  const bare = (text: string): string => text.replace(/[ \t\r\n]/g, "");
  if (agree(bare)) return "Only the spacing differs.";
  if (agree((text) => text.trimEnd().toLowerCase())) {
    return "Only capital and small letters differ.";
  }
  if (actual.text[actual.column] === "\0") {
    return "\\0 is a zero byte. It ends a string, and is not meant to be printed.";
  }
  if (agree((text) => text.replace(/[\p{C}\p{Z}]/gu, ""))) {
    return "Only characters that cannot be seen differ.";
  }
  if (agree((text) => text.trimEnd().normalize())) {
    return "The same accented letters are encoded in different ways.";
  }
  const odd = [expected, actual].map(({ text, column }) => text.codePointAt(column) ?? 0);
  if (odd.every((code) => code > 0x7f) && odd.filter(isStrayByte).length === 1) {
    return "One of these is not UTF-8. Save the test's files and the source in the same encoding.";
  }
  const [wanted, got] = odd.map((code) => code.toString(16).toUpperCase().padStart(4, "0"));
  const mayLookAlike = odd.some((code) => code > 0x7f) && !odd.some(isStrayByte);
  return mayLookAlike && !odd.includes(0) ? `Expected U+${wanted}, and got U+${got}.` : undefined;
}

/** Nothing where the output is right. */
export function findDifference(
  stream: string,
  expectedBytes: Buffer,
  actualBytes: Buffer,
  rules: Rules,
): Difference | undefined {
  if (rules.kind !== "classroom" && expectedBytes.equals(actualBytes)) return undefined;
  const [wanted, got] = [textOf(expectedBytes), textOf(actualBytes)];
  const mismatch = findMismatch(wanted, got, rules);
  if (!mismatch) return undefined;
  const [expected, actual] = [
    excerptAt(wanted, mismatch.expected),
    excerptAt(got, mismatch.actual),
  ];
  const earlier = (actual ? got.slice(0, lineStart(got, mismatch.actual)) : got).split("\n");
  if (earlier.at(-1) === "") earlier.pop();
  return {
    stream,
    line: earlier.length,
    before: earlier.slice(-LINES_BEFORE).map((line) => `${line}\n`.slice(0, REACH)),
    expected,
    actual,
    hint: mismatch.hint ?? hintFor(expected, actual),
  };
}
