import type { Problem, SourcePlace } from "../../problem.ts";
import { onSameLine } from "../build/problems.ts";
import { isSystemFile, type SourceFiles } from "../source-files.ts";
import { describeFault } from "./describe.ts";
import type { Frame, Report } from "./fault.ts";

const MAX_CALLERS = 3;

interface UserFrame {
  readonly functionName?: string;
  readonly place: SourcePlace;
}

/** The frames whose sources are the user's, without the repeats of a recursion. */
async function userFrames(stack: readonly Frame[], files: SourceFiles): Promise<UserFrame[]> {
  // Valgrind names the C library's files without their paths, and `malloc.c` may be the user's too.
  const candidates = stack.filter(
    ({ functionName = "" }) => !/^(__|_IO_|_int_|_start$)/.test(functionName),
  );
  const paths = await Promise.all(candidates.map(({ place }) => files.find(place.file)));
  return candidates
    .flatMap(({ functionName, place }, index) => {
      const path = paths[index];
      const isUsers = path && place.line > 0 && !isSystemFile(path);
      return isUsers ? [{ functionName, place: { path, line: place.line - 1 } }] : [];
    })
    .filter(
      (frame, index, all) => index === all.findIndex(({ place }) => onSameLine(place, frame.place)),
    );
}

/** Warnings that foretell a crash, and name its cause better than the signal can. */
const BAD_ADDRESS_WARNING = /\[-W(format=?|int-conversion)\]$|character constant too long/;

export async function faultProblem(
  report: Report,
  files: SourceFiles,
  warnings: readonly Problem[] = [],
): Promise<Problem> {
  const [[top, ...callers] = [], ...others] = await Promise.all(
    [report, ...report.related].map(({ stack }) => userFrames(stack, files)),
  );
  const line = top && (await files.lines(top.place.path))[top.place.line]?.slice(0, 500);
  const events = report.related.flatMap(({ label }, index) => {
    const place = others[index]?.[0]?.place;
    return place ? [{ label, place }] : [];
  });
  const calls = callers.slice(0, MAX_CALLERS).map(({ functionName, place }) => ({
    label: `called from ${functionName ?? "here"}`,
    place,
  }));
  const fault = describeFault(report.cause, { functionName: top?.functionName, line });
  const foretold =
    report.cause.kind.endsWith("-pointer") &&
    warnings.find(
      ({ message, place, explanation }) =>
        explanation && onSameLine(place, top?.place) && BAD_ADDRESS_WARNING.test(message),
    );
  return {
    severity: report.cause.kind === "leak" ? "warning" : "error",
    phase: "run",
    message: fault.message,
    explanation: foretold
      ? `The compiler warned of this line. ${foretold.explanation}`
      : fault.explanation,
    place: top?.place,
    related: [...events, ...calls],
  };
}
