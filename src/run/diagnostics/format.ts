import path from "node:path";
import { printable, wrap } from "../../base/graphemes.ts";
import type { Problem, SourcePlace } from "../problem.ts";

export interface FormatOptions {
  /** Paths are shown relative to this folder. */
  readonly cwd: string;
  readonly color?: boolean;
  /** Where to wrap explanations. */
  readonly columns?: number;
}

const COLORS = { error: "1;31", warning: "1;35", explanation: "36" };
const INDENT = "  ";
const MIN_COLUMNS = 20;

export function paint(text: string, role: keyof typeof COLORS, { color }: FormatOptions): string {
  return color ? `\x1b[${COLORS[role]}m${text}\x1b[0m` : text;
}

/** Relative to `cwd`, unless the file is far from it. */
export function relativeIfNear(file: string, cwd: string): string {
  const relative = path.relative(cwd, file);
  return relative.startsWith("../../../") || relative.length > file.length ? file : relative;
}

function formatPlace(place: SourcePlace, { cwd }: FormatOptions): string {
  return printable(`${relativeIfNear(place.path, cwd)}:${place.line + 1}`);
}

export function formatExplanation(explanation: string, options: FormatOptions): string {
  const width = Math.max(MIN_COLUMNS, options.columns ?? Infinity) - INDENT.length;
  return wrap(printable(explanation), width)
    .map((line) => `${INDENT}${paint(line, "explanation", options)}\n`)
    .join("");
}

/** A problem with its explanation and related places, safe for a terminal. Lines end in `\n`. */
export function formatProblem(problem: Problem, options: FormatOptions): string {
  const { place, severity, message, explanation, related } = problem;
  return [
    place ? `${formatPlace(place, options)}: ` : "",
    `${paint(printable(message), severity, options)}\n`,
    explanation ? formatExplanation(explanation, options) : "",
    ...related.map(
      (each) => `${INDENT}${formatPlace(each.place, options)}: ${printable(each.label)}\n`,
    ),
  ].join("");
}
