// Each format's rules for whether an output is right, and where it first is not.
import { withTimeLimit } from "../../base/time-limit.ts";
import type { AutotestRules, ClassroomRules, KattisRules, Rules, TextRules } from "./types.ts";

/** Offsets into the two texts as they were given. One is `Infinity` where its text has ended. */
export interface Mismatch {
  readonly expected: number;
  readonly actual: number;
  readonly hint?: string;
}

/** A replacement that removes something which the rules forgive. */
type Edit = readonly [pattern: RegExp, replacement: string];

const PATTERN_MS = 2000;
// Each look-behind keeps a flood of spaces from taking quadratic time.
const CRLF: Edit = [/\r\n/g, "\n"];
const SPACE_AT_ENDS: Edit = [/^\s+|(?<!\s)\s+$/g, ""];
const SPACE_AFTER_LINE: Edit = [/(?<![ \t\r])[ \t\r]+(?=\n)/g, ""];
const SPACE_AFTER_TEXT: Edit = [/(?<![ \t\r\n])[ \t\r\n]+$/g, ""];
const WORD = /[^ \t-\r]+/g;
const WORD_OR_SPACE = /[^ \t-\r]+|[ \t-\r]/g;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const HEXADECIMAL = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;

/** A text after some edits, which can tell where each of its characters came from. */
class Edited {
  readonly #before: string[] = [];
  readonly text: string;

  constructor(
    original: string,
    private readonly edits: readonly Edit[],
  ) {
    this.text = edits.reduce((text, [pattern, replacement]) => {
      this.#before.push(text);
      return text.replace(pattern, replacement);
    }, original);
  }

  originOf(offset: number): number {
    return this.edits.reduceRight((at, [pattern, replacement], step) => {
      let removed = 0;
      for (const match of (this.#before[step] ?? "").matchAll(pattern)) {
        if (match.index - removed + replacement.length > at) break;
        removed += match[0].length - replacement.length;
      }
      return at + removed;
    }, offset);
  }

  /** Where the text ends, that is just after its last character and before what was removed. */
  placeOf(offset: number): number {
    if (offset < this.text.length) return this.originOf(offset);
    return offset === 0 ? 0 : this.originOf(offset - 1) + 1;
  }
}

/** İ is the one letter whose small form is longer, which would move every offset after it. */
function lowerCase(text: string): string {
  return text.replace(/[^İ]+/g, (run) => run.toLowerCase());
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

function afterEdits(
  expected: string,
  actual: string,
  edits: readonly Edit[],
): Mismatch | undefined {
  const [wanted, got] = [new Edited(expected, edits), new Edited(actual, edits)];
  if (wanted.text === got.text) return undefined;
  const at = sharedLength(wanted.text, got.text);
  const [shorter, longer] = wanted.text.length < got.text.length ? [wanted, got] : [got, wanted];
  const forgivesEnd = new Edited("a\n", edits).text === "a";
  const hasMoreLines = forgivesEnd && at > 0 && at === shorter.text.length;
  const gap = hasMoreLines && /^\n+(?=[^\n])/.exec(longer.text.slice(at));
  if (gap) {
    // One text has ended, so the other's next line that holds something is the difference.
    const place = (own: Edited): number =>
      own === shorter ? Infinity : own.placeOf(at + gap[0].length);
    return { expected: place(wanted), actual: place(got) };
  }
  let [inExpected, inActual] = [wanted.placeOf(at), got.placeOf(at)];
  while (expected[inExpected] === " " && actual[inActual] === " ") {
    inExpected++;
    inActual++;
  }
  return { expected: inExpected, actual: inActual };
}

function byWords(
  expected: string,
  actual: string,
  pattern: RegExp,
  agree: (wanted: string, got: string) => boolean,
): Mismatch | undefined {
  const [wantedWords, gotWords] = [expected.matchAll(pattern), actual.matchAll(pattern)];
  for (;;) {
    const [wanted, got] = [wantedWords.next().value, gotWords.next().value];
    if (!wanted && !got) return undefined;
    if (wanted && got && agree(wanted[0], got[0])) continue;
    const inside = wanted && got ? sharedLength(wanted[0], got[0]) : 0;
    return {
      expected: (wanted?.index ?? Infinity) + inside,
      actual: (got?.index ?? Infinity) + inside,
    };
  }
}

/** A finite number as `scanf` reads it, or else NaN. */
function numberIn(word: string): number {
  const [, sign, whole, fraction = "", power = 0] = HEXADECIMAL.exec(word) ?? [];
  let value = DECIMAL.test(word) ? Number(word) : NaN;
  if (whole !== undefined) {
    value = parseInt(sign + whole + fraction, 16) * 2 ** (Number(power) - 4 * fraction.length);
  }
  return Number.isFinite(value) ? value : NaN;
}

function nearly(absolute = -1, relative = -1): (wanted: string, got: string) => boolean {
  return (wanted, got) => {
    if (wanted === got) return true;
    const error = Math.abs(numberIn(wanted) - numberIn(got));
    const isNearby = error <= absolute || error <= relative * Math.abs(numberIn(wanted));
    return (absolute >= 0 || relative >= 0) && isNearby;
  };
}

function byText(expected: string, actual: string, rules: TextRules): Mismatch | undefined {
  if (rules.binary) return afterEdits(expected, actual, []);
  if (rules.ignoreCase) [expected, actual] = [lowerCase(expected), lowerCase(actual)];
  const { spaces, tolerance } = rules;
  if (spaces === "any") return byWords(expected, actual, WORD, nearly(tolerance, tolerance));
  const edits = spaces === "exact" ? [CRLF] : [SPACE_AFTER_LINE, SPACE_AFTER_TEXT];
  return afterEdits(expected, actual, edits);
}

function byKattis(expected: string, actual: string, rules: KattisRules): Mismatch | undefined {
  const fold = (text: string): string =>
    rules.caseSensitive ? text : text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  const pattern = rules.spaceSensitive ? WORD_OR_SPACE : WORD;
  return byWords(fold(expected), fold(actual), pattern, nearly(rules.absolute, rules.relative));
}

function byAutotest(expected: string, actual: string, rules: AutotestRules): Mismatch | undefined {
  if (rules.binary || !expected || !actual) return afterEdits(expected, actual, []);
  if (rules.ignoreCase) [expected, actual] = [lowerCase(expected), lowerCase(actual)];
  const set = (characters: string): string =>
    Array.from(characters, (each) => `\\u{${each.codePointAt(0)?.toString(16)}}`).join("");
  const { onlyCharacters, ignoreCharacters = "" } = rules;
  // Autotest keeps any character past U+00FF.
  const ignored = onlyCharacters
    ? `^\\n\\u0100-\\u{10ffff}${set(onlyCharacters)}`
    : set(ignoreCharacters);
  const edits: Edit[] = [
    [/\r\n?/g, "\n"],
    [new RegExp(`[${ignored}]+`, "gu"), ""],
  ];
  if (rules.ignoreBlankLines) edits.push([/\n\s*\n/g, "\n"], [/^\n+/g, ""]);
  if (rules.ignoreTrailingSpace) edits.push([/(?<![ \t])[ \t]+(?=\n)/g, ""]);
  return afterEdits(expected, actual, edits);
}

function byClassroom(
  expected: string,
  actual: string,
  rules: ClassroomRules,
): Mismatch | undefined {
  const edits = [CRLF, SPACE_AT_ENDS];
  if (rules.method === "exact") return afterEdits(expected, actual, edits);
  const [wanted, got] = [new Edited(expected, edits), new Edited(actual, edits)];
  if (rules.method === "regex") {
    const matches = withTimeLimit(() => new RegExp(expected).test(got.text), PATTERN_MS);
    const hint =
      matches === undefined
        ? "The regular expression took too long over this output."
        : "What is expected is a regular expression, and no part of the output matches it.";
    return matches ? undefined : { expected: 0, actual: 0, hint };
  }
  if (got.text.includes(wanted.text)) return undefined;
  // The longest start of the expected text that the output has is the nearest miss.
  let [found, missing] = [0, wanted.text.length];
  while (missing - found > 1) {
    const length = (found + missing) >> 1;
    if (got.text.includes(wanted.text.slice(0, length))) found = length;
    else missing = length;
  }
  return {
    expected: wanted.placeOf(found),
    actual: got.placeOf(got.text.indexOf(wanted.text.slice(0, found)) + found),
    hint: "The expected text may be anywhere in the output. This comes nearest.",
  };
}

/** Nothing where the output is right. */
export function findMismatch(expected: string, actual: string, rules: Rules): Mismatch | undefined {
  switch (rules.kind) {
    case "text":
      return byText(expected, actual, rules);
    case "kattis":
      return byKattis(expected, actual, rules);
    case "autotest":
      return byAutotest(expected, actual, rules);
    case "classroom":
      return byClassroom(expected, actual, rules);
  }
}
