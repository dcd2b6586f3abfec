// Reads what a check printed. The explanations load only once there is something to explain.
import type { Snapshot } from "../../run/c/snapshot.ts";
import { type BuildMessage, parseMessages } from "../../run/diagnostics/build/parser.ts";
import { isNews, toProblem, worthListing } from "../../run/diagnostics/build/problems.ts";
import { SourceFiles } from "../../run/diagnostics/source-files.ts";
import { plainLines } from "../../run/diagnostics/text.ts";
import type { Problem } from "../../run/problem.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { isAboutGuess } from "../unbuilt.ts";
import type { CheckCommand } from "./command.ts";

const UNTIL_BUILT =
  "Nothing below this line is checked. If a build finds the header, the checks will too.";

function endlessInclude({ endless, files }: Snapshot): Problem[] {
  if (!endless) return [];
  const { file, include } = endless;
  const line = String(files.get(file)).slice(0, include.at).split("\n").length - 1;
  return [
    {
      severity: "error",
      phase: "build",
      message: `${include.name} is a pipe or a device, not a file`,
      explanation: "The compiler would wait for it, or read it, for ever. Remove this `#include`.",
      place: { path: file, line, column: 0 },
      related: [],
    },
  ];
}

/** Before the first build, a header may be missing only because its flags are not yet known. */
function inDoubt(problem: Problem): Problem {
  if (!/No such file or directory$|file not found$/.test(problem.message)) return problem;
  const explanation = [problem.explanation, UNTIL_BUILT].filter(Boolean).join(" ");
  return { ...problem, severity: "warning", explanation };
}

export async function problemsIn(
  workspace: Workspace,
  output: string,
  snapshot: Snapshot,
  { directory, isExact, macros }: CheckCommand,
): Promise<Problem[]> {
  const files = new SourceFiles(workspace, directory, [...snapshot.files.keys()], snapshot.files);
  const messages: BuildMessage[] = [];
  for (const message of parseMessages(plainLines(output))) {
    const counts = message.place && !isAboutGuess(macros, message.text);
    if (counts && isNews(message, messages)) messages.push(message);
  }
  const problems = worthListing(await Promise.all(messages.map((it) => toProblem(it, files))));
  return [...endlessInclude(snapshot), ...(isExact ? problems : problems.map(inDoubt))];
}
