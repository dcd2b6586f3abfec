import path from "node:path";
import { UserError } from "../../../base/errors.ts";
import { isSlip } from "../../../base/spelling.ts";
import { isHeader, isBuildFile } from "../layout.ts";
import type { Project } from "../project.ts";
import type { Survey } from "./survey.ts";
import type { CompilationUnit } from "../units.ts";
import type { Sources } from "./sources.ts";

/** The sources that define `main`. One whose `main` is inside an `#if` has to prove it. */
async function programsOf(survey: Survey, units: Sources): Promise<string[]> {
  const candidates = survey.definersOf("main");
  const proofs = await Promise.all(
    candidates.map(
      async (source) =>
        survey.isProgram(source) || (await units.get(source)).compiled?.defines.includes("main"),
    ),
  );
  return candidates.filter((_, index) => proofs[index]);
}

/**
 * The unit to build the program from: the file's own where it has a `main` or has errors, and
 * otherwise that of a program which uses the file.
 */
export async function findEntry(
  project: Project,
  survey: Survey,
  units: Sources,
): Promise<CompilationUnit> {
  const { file, test } = project.request;
  if (test) return units.get(file);
  const own = isHeader(file) || isBuildFile(file) ? undefined : await units.get(file);
  if (own) {
    const meansMain = (name: string): boolean => name === "main" || isSlip(name, "main");
    const isUnused = (): boolean =>
      !survey
        .definersOf("main")
        .some((each) => each !== file && survey.likelyMembers(each).has(file));
    const defines = own.compiled?.defines;
    if (
      defines
        ? defines.includes("main") || (defines.some(meansMain) && isUnused())
        : survey.isProgram(file) || isUnused()
    ) {
      return own;
    }
  }
  const programs = await programsOf(survey, units);
  if (programs.length === 0) {
    if (own) return own;
    throw new UserError(
      `There is no program to run: no source near ${path.basename(file)} has a main function.`,
      {
        hint: "Write one in a source file, and run that.",
      },
    );
  }
  const usage = await Promise.all(
    programs.map((entry) => project.seemsToUse(survey.likelyMembers(entry), file)),
  );
  const users = programs.filter((_, index) => usage[index]);
  const entry = await project.choose(users.length > 0 ? users : programs);
  if (programs.length > 1 || users.length === 0) {
    project.say(
      `${project.nameOf(file)} has no main function, so this runs ${project.nameOf(entry)}.`,
    );
  }
  return units.get(entry);
}
