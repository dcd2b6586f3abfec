// A result as lines of text, for the panel, the command line and a student's feedback.
import { printable, textWidth, truncate, wrap } from "../../base/graphemes.ts";
import { count } from "../../base/values.ts";
import { relativeIfNear } from "../../run/diagnostics/format.ts";
import type { Problem, SourcePlace } from "../../run/problem.ts";
import { spelledOut } from "./text.ts";
import type { Difference, LineExcerpt, TestPart, TestResult, TestStatus } from "./types.ts";

export interface DescribeOptions {
  /** Paths are shown relative to this folder. */
  readonly cwd: string;
  readonly columns?: number;
  /** Puts what went wrong before what the test was given. */
  readonly isInputLast?: boolean;
}

/** Safe for a terminal, and no wider than `columns`. */
export interface DetailLine {
  readonly text: string;
  readonly role?: "label" | "expected" | "actual" | "hint";
  readonly place?: SourcePlace;
}

type Style = DescribeOptions & { readonly columns: number };

const DEFAULT_COLUMNS = 100;
const MIN_COLUMNS = 24;
const LABEL_WIDTH = "Expected ".length;
const MAX_LINES = 8;
const MAX_BUILD_LINES = 40;
const MAX_PARTS = 10;

export const STATUS_WORDS: Record<TestStatus, string> = {
  passed: "passed",
  failed: "failed",
  crashed: "crashed",
  timeout: "timed out",
  limit: "hit a limit",
  unbuilt: "did not build",
  skipped: "skipped",
  fault: "could not run",
};

/** Whether the code is to blame. */
export const isFailure = ({ status }: Pick<TestResult, "status">): boolean =>
  status !== "passed" && status !== "skipped" && status !== "fault";

/** `3 passed, 1 failed`. */
export function tally(results: readonly Pick<TestResult, "status">[]): string {
  const words = results.map((each) => (isFailure(each) ? "failed" : STATUS_WORDS[each.status]));
  const counts = ["passed", "failed", STATUS_WORDS.skipped, STATUS_WORDS.fault].flatMap((word) => {
    const number = words.filter((each) => each === word).length;
    return number > 0 ? `${number} ${word}` : [];
  });
  return counts.join(", ") || "No tests ran";
}

const labelled = (label: string, text: string): string => label.padEnd(LABEL_WIDTH) + text;

function prose(
  text: string,
  { columns }: Style,
  rest: Omit<DetailLine, "text"> = {},
  indent = "",
): DetailLine[] {
  const lines = wrap(printable(text).replaceAll("\t", " "), columns - indent.length);
  return lines.map((line) => ({ ...rest, text: indent + line }));
}

/** The first lines of a text, or its last, beside a label. */
function block(
  label: string,
  text: string | undefined,
  { columns }: Style,
  end = false,
): DetailLine[] {
  if (!text) return [];
  const all = text.replace(/\n$/, "").split("\n");
  const kept = (end ? all.slice(-MAX_LINES) : all.slice(0, MAX_LINES)).map(spelledOut);
  if (all.length > MAX_LINES) kept.splice(end ? 0 : MAX_LINES, 0, "…");
  return kept.map((line, at) => ({
    text: truncate(labelled(at === 0 ? label : "", line), columns),
  }));
}

/** The line in quotes, moved sideways so that its difference is in view, and the cells before that. */
function quoted({ text, column }: LineExcerpt, room: number): [text: string, indent: number] {
  const [before, after] = [
    `"${spelledOut(text.slice(0, column))}`,
    `${spelledOut(text.slice(column))}"`,
  ];
  const head = truncate(before, Math.max(room - textWidth(after), Math.floor(room * 0.6)), "start");
  return [head + truncate(after, room - textWidth(head)), textWidth(head)];
}

function differenceLines(difference: Difference, style: Style): DetailLine[] {
  const { line, before, expected, actual, hint } = difference;
  const room = style.columns - LABEL_WIDTH;
  const [wanted, wantedAt] = expected ? quoted(expected, room) : ["nothing more"];
  const [got, gotAt] = actual ? quoted(actual, room) : [line === 0 ? "nothing" : "nothing more"];
  const pointer = (at: number): DetailLine => ({
    text: labelled("", `${" ".repeat(at)}^`),
    role: "hint",
  });
  const hasBoth = wantedAt !== undefined && gotAt !== undefined;
  return [
    ...before.map((text, at): DetailLine => {
      const shown = truncate(`"${spelledOut(text)}"`, room);
      return { text: labelled(`Line ${line - before.length + at + 1} `, shown), role: "label" };
    }),
    { text: labelled("Expected", wanted), role: "expected" },
    ...(hasBoth && wantedAt !== gotAt ? [pointer(wantedAt)] : []),
    { text: labelled("Got", got), role: "actual" },
    ...(hasBoth ? [pointer(gotAt)] : []),
    ...(hint ? prose(hint, style, { role: "hint" }) : []),
  ];
}

function at(place: SourcePlace | undefined, { cwd }: Style): string {
  return place ? `${relativeIfNear(place.path, cwd)}:${place.line + 1}: ` : "";
}

function problemLines(
  { place, message, explanation, related }: Problem,
  style: Style,
): DetailLine[] {
  return [
    ...prose(at(place, style) + message, style, { role: "actual", place }),
    ...(explanation ? prose(explanation, style, { role: "hint", place }, "  ") : []),
    ...related.flatMap((each) =>
      prose(at(each.place, style) + each.label, style, { place: each.place }, "  "),
    ),
  ];
}

function partLines(parts: readonly TestPart[], style: Style): DetailLine[] {
  const failed = parts.filter(({ status }) => status === "failed");
  const more = failed.length - MAX_PARTS;
  return [
    ...failed
      .slice(0, MAX_PARTS)
      .flatMap(({ name, message, place }) => [
        ...prose(`${at(place, style)}${name} failed`, style, { role: "actual", place }),
        ...(message ? prose(message, style, { place }, "  ") : []),
      ]),
    ...(more > 0 ? prose(`${count(more, "more test")} failed.`, style) : []),
    ...(parts.length > 0 ? prose(`Of its tests, ${tally(parts)}.`, style, { role: "label" }) : []),
  ];
}

/** Words as a shell would take them. A script for `sh -c` stands for itself. */
export function spellCommand(words: readonly string[] = []): string {
  if (words.length === 3 && words[1] === "-c") return words[2] ?? "";
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`))
    .join(" ");
}

/** All but the result's name and summary. */
export function detailsOf(result: TestResult, options: DescribeOptions): DetailLine[] {
  const style = { ...options, columns: Math.max(MIN_COLUMNS, options.columns ?? DEFAULT_COLUMNS) };
  const { difference, buildOutput, problems = [], parts = [] } = result;
  if (buildOutput && problems.length === 0) {
    return prose(buildOutput.trimEnd(), style).slice(0, MAX_BUILD_LINES);
  }
  // An assertion's own words are in its explanation already.
  const isExplained = problems.some(({ message }) => message.startsWith("Assertion "));
  const errors = isExplained ? [] : block("Errors", result.stderr, style, true);
  const given = [
    ...block("Command", spellCommand(result.command), style),
    ...block("Args", spellCommand(result.args), style),
    ...block("Input", result.input, style),
  ];
  const wrong = [
    ...(difference ? differenceLines(difference, style) : []),
    ...partLines(parts, style),
    ...problems.flatMap((problem) => problemLines(problem, style)),
  ];
  return [
    ...(options.isInputLast ? [...wrong, ...errors, ...given] : [...given, ...wrong, ...errors]),
    // A command such as make or pytest says what went wrong last.
    ...(difference?.stream === "output"
      ? []
      : block("Output", result.stdout, style, !!result.command)),
  ];
}

/** Whether the details say what the summary does, with its place. */
export function isSummaryRepeated({ summary, problems = [], parts = [] }: TestResult): boolean {
  const failed = parts.filter(({ status }) => status === "failed");
  return (
    problems.some(({ message }) => summary.endsWith(message)) ||
    summary === `${failed[0]?.name} failed`
  );
}

/** What went wrong, in lines that end in `\n`. It does not name the test. */
export function describeResult(result: TestResult, options: DescribeOptions): string {
  const isRepeated = isSummaryRepeated(result);
  const summary = wrap(printable(result.summary), options.columns ?? Infinity);
  const details = detailsOf(result, options).map(({ text }) => text.trimEnd());
  return [...(isRepeated ? [] : summary), ...details].map((line) => `${line}\n`).join("");
}
