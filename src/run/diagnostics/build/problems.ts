import type { Problem, SourcePlace, SourceRange } from "../../problem.ts";
import { isSystemFile, type SourceFiles } from "../source-files.ts";
import { explainUnusable } from "./definitions.ts";
import { explain, type SymbolAdvice } from "./explain.ts";
import { undefinedSymbolIn } from "./explanations/linker.ts";
import type { BuildMessage, PrintedPlace } from "./parser.ts";
import { characterAt, fixesOf, underlinedRanges } from "./ranges.ts";
import { fixIn, type Repair } from "./repairs.ts";
import { oddBracketIn } from "./source/brackets.ts";
import { SourceCode } from "./source/code.ts";
import { findUnfinished } from "./unfinished.ts";

/** More would help nobody, and each may cost a look at a file. */
const MAX_PROBLEMS = 200;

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
  let ranges: SourceRange[] = [];
  if (place && column) {
    const { underline = "" } = message;
    const text = lines[place.line] ?? "";
    place = { ...place, column: characterAt(text, column, column === underline.indexOf("^") + 1) };
    if (underline) ranges = underlinedRanges(underline, text, place.line, place.column ?? 0);
  }
  if (place && message.text.startsWith("unterminated argument list")) {
    place = atOddBracket(place, lines);
  }
  const symbol = message.tool === "linker" ? undefinedSymbolIn(message.text) : undefined;
  const [fixIts, unusable] = await Promise.all([
    fixesOf(message, files),
    symbol && explainUnusable(symbol, place?.path, files),
  ]);
  const elsewhere = related.filter((each) => !onSameLine(each.place, place));
  const repairs: Repair[] = [];
  const offer = (repair: Repair): void => void repairs.push(repair);
  const explanation =
    unusable || explain(message, { place, lines, related: elsewhere, advice, offer });
  // Our own repair does what the explanation says. The compiler's may do otherwise.
  const fixes = place && repairs[0] ? [fixIn(place.path, repairs[0])] : fixIts;
  // A compiler that has lost its way offers repairs that are wrong.
  const isGuess = message.follows === "syntax errors" && !explanation;
  return {
    severity: message.severity,
    phase: "build",
    message: message.text,
    place,
    explanation,
    related: elsewhere,
    ...(ranges.length > 0 && { ranges }),
    ...(fixes.length > 0 && !isGuess && { fixes }),
  };
}

/** gcc looks for the `)` of a macro's call up to the end of the file, and complains there. */
function atOddBracket(place: SourcePlace, lines: readonly string[]): SourcePlace {
  const code = SourceCode.of(lines);
  const bracket = code.tokens[oddBracketIn(code)?.index ?? -1];
  return bracket ? { ...place, line: bracket.line, column: bracket.column } : place;
}

export function onSameLine(a: SourcePlace | undefined, b: SourcePlace | undefined): boolean {
  return a !== undefined && a.path === b?.path && a.line === b.line;
}

/** A header's warning comes once for each file that includes it. */
export function withoutRepeats(problems: readonly Problem[]): Problem[] {
  const keyOf = ({ message, place }: Problem): string => JSON.stringify([message, place]);
  const seen = new Set<string>();
  return problems.filter((problem) => !seen.has(keyOf(problem)) && seen.add(keyOf(problem)));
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
