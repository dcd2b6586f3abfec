import { graphemes, graphemeWidth } from "../../../base/graphemes.ts";
import type { Problem, SourcePlace } from "../../problem.ts";
import { isSystemFile, type SourceFiles } from "../source-files.ts";
import { explain, type SymbolAdvice } from "./explain.ts";
import type { BuildMessage, PrintedPlace } from "./parser.ts";
import { findUnfinished } from "./unfinished.ts";

/** More would help nobody, and each may cost a look at a file. */
const MAX_PROBLEMS = 200;

const TAB_STOP = 8;

/** gcc 11 and later count columns in cells, as the caret does. Others count bytes. */
function characterAt(text: string, column: number, inCells: boolean): number {
  let [index, counted] = [0, 0];
  for (const grapheme of graphemes(text.slice(0, column * 2))) {
    if (counted >= column - 1) break;
    index += grapheme.length;
    if (!inCells) counted += Buffer.byteLength(grapheme);
    else counted += grapheme === "\t" ? TAB_STOP - (counted % TAB_STOP) : graphemeWidth(grapheme);
  }
  return index;
}

/** The mistake that a tool's message tells of, or follows from. */
export async function toProblem(message: BuildMessage, files: SourceFiles): Promise<Problem> {
  return (await findUnfinished(message, files)) ?? asReported(message, files);
}

/** A tool's message with its files found and its meaning explained. */
export async function asReported(
  message: BuildMessage,
  files: SourceFiles,
  advice?: SymbolAdvice,
): Promise<Problem> {
  async function locate(printed?: PrintedPlace): Promise<SourcePlace | undefined> {
    const path = printed && (await files.find(printed.file, message.folders));
    return printed && path ? { path, line: Math.max(0, printed.line - 1) } : undefined;
  }
  const [found, ...notePlaces] = await Promise.all(
    [message, ...message.notes].map(({ place }) => locate(place)),
  );
  const related = message.notes.flatMap(({ text }, index) => {
    const place = notePlaces[index];
    return place && !isSystemFile(place.path) ? [{ label: text, place }] : [];
  });

  // A mistake in the use of a library's macro or template is the user's, at the user's line.
  const inLibrary = found && isSystemFile(found.path) && related.length > 0;
  let place = inLibrary ? related.pop()?.place : found;
  const lines = place ? await files.lines(place.path) : [];
  const column = inLibrary ? undefined : message.place?.column;
  if (place && column) {
    const text = lines[place.line] ?? "";
    place = { ...place, column: characterAt(text, column, column === message.caret) };
  }
  const elsewhere = related.filter((each) => !onSameLine(each.place, place));
  return {
    severity: message.severity,
    phase: "build",
    message: message.text,
    place,
    explanation: explain(message, { place, lines, related: elsewhere, advice }),
    related: elsewhere,
  };
}

export function onSameLine(a: SourcePlace | undefined, b: SourcePlace | undefined): boolean {
  return a !== undefined && a.path === b?.path && a.line === b.line;
}

/** A header's warning comes once for each file that includes it. */
export function withoutRepeats(problems: readonly Problem[]): Problem[] {
  const keyOf = ({ message, place }: Problem): string => JSON.stringify([message, place]);
  return [...new Map(problems.map((problem) => [keyOf(problem), problem])).values()];
}

/** Beside an error in the user's own files, those in the system's headers only follow from it. */
export function worthListing(problems: readonly Problem[]): Problem[] {
  const inLibrary = ({ place }: Problem): boolean => isSystemFile(place?.path ?? "");
  const hasOwn = problems.some(
    (each) => each.severity === "error" && each.place && !inLibrary(each),
  );
  return withoutRepeats(hasOwn ? problems.filter((each) => !inLibrary(each)) : problems);
}

/** Whether a message tells something that the `earlier` ones did not. */
export function isNews(message: BuildMessage, earlier: readonly BuildMessage[]): boolean {
  if (message.tool === "summary") return !earlier.some(({ severity }) => severity === "error");
  const isFirstError = message.severity === "error" && earlier.every((m) => m.severity !== "error");
  return earlier.length < MAX_PROBLEMS || isFirstError;
}
