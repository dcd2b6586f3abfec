// Checks an assignment, and hands it out.
import fs from "node:fs/promises";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { reasonFor, UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import { count } from "../../base/values.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { ASSIGNMENT_FILE, readAssignment, type Assignment } from "../assignment.ts";
import { findTests, type TestCase } from "../tests/index.ts";
import { openCourse, type Course } from "./course.ts";
import { describeDeadline } from "./deadlines.ts";
import { isOpenToOthers, warningsAbout } from "./exposure.ts";
import { findLeaks, gatherHandout, SECRET_FOLDERS } from "./handout.ts";
import { courseKeys } from "./keys.ts";
import { isAssignmentName } from "./names.ts";
import { prove, proveHandout } from "./proof.ts";
import { findPublished, getCommand, handOut } from "./published.ts";
import { listOf, type Report } from "./report.ts";

export interface PublishRequest {
  readonly course: string;
  readonly folder: string;
  /** Goes on with no test to prove the solution, or with a starter that looks like the solution. */
  readonly force?: boolean;
}

export async function publish(
  workspace: Workspace,
  request: PublishRequest,
  signal?: AbortSignal,
): Promise<Report> {
  const course = await openCourse(request.course);
  // Nobody should be asked to hand in what the staff could not open.
  await courseKeys(course);
  const name = path.basename(request.folder);
  const { folder, assignment } = await openAssignment(workspace, course, request.folder);
  const suite = await findTests(workspace, folder);
  const visible = suite.cases.filter(({ hidden }) => !hidden);
  const handout = await gatherHandout(suite);

  const isHandedOut = ({ place }: TestCase): boolean =>
    handout.files.has(path.relative(folder, place.path).replace(/^starter\//, ""));
  const exposed = suite.cases.find((test) => test.hidden && isHandedOut(test));
  if (exposed) {
    throw new UserError(`${name} is not published: students would get the test ${exposed.name}.`, {
      hint: "Move it to hidden/.",
    });
  }

  const warnings = [...suite.notes];
  const doubt = (sentences: readonly string[]): void => {
    if (sentences.length === 0 || request.force) return void warnings.push(...sentences);
    throw new UserError(`${name} is not published. ${sentences.join(" ")}`, {
      hint: "If that is what you mean, publish it with --force.",
    });
  };
  doubt(await findLeaks(folder, assignment, handout));
  doubt(await prove(workspace, suite, assignment, signal));
  doubt(await proveHandout(workspace, suite, assignment, handout.files, signal));
  signal?.throwIfAborted();

  const before = await findPublished(course, name);
  const { title, files, due, late } = assignment;
  const published = await handOut(course, { name, title, files, due, late }, handout.files);
  if (handout.compiled.length > 0) {
    warnings.push(`Compiled code is handed out too: ${listOf(handout.compiled)}.`);
  }
  const absent = visible.filter((test) => !isHandedOut(test));
  if (absent.length > 0) {
    const names = listOf(absent.map((test) => test.name));
    warnings.push(`Students do not get these tests, which are outside tests/: ${names}.`);
  }
  const hasValidator = [...handout.files.keys()].some((each) => /^output_validators?\//.test(each));
  if (!hasValidator && visible.some(({ expected }) => expected.validator)) {
    warnings.push(
      "The validator is kept back, so students cannot check an answer that is not the sample's. " +
        "If it gives nothing away, move its folder into starter/.",
    );
  }
  if (due && due.at < Date.now()) warnings.push("The deadline has passed already.");
  if (before && !isDeepStrictEqual(before.files, files)) {
    warnings.push("The files to hand in have changed. Earlier hand-ins may lack some.");
  }
  if (await isReadable(folder)) {
    warnings.push(`Other accounts may be able to read the solution. Run: chmod 700 ${folder}`);
  }
  const hidden = suite.cases.length - visible.length;
  const verb = !before
    ? "is published"
    : before.revision === published.revision
      ? "is unchanged"
      : "is corrected";
  const lines = [
    `${title} ${verb} in ${course.title}.`,
    `Handed out: ${listOf([...handout.files.keys()])}.`,
    `Kept back: the solution and ${count(hidden, "hidden test")}.`,
    describeDeadline({ due, late, isExtended: false }),
    `Students ${before ? "merge it in" : "get it"} with: ${getCommand(course, name)}`,
  ];
  const proven = suite.cases.filter(({ unsupported }) => !unsupported).length;
  if (proven > 0) {
    lines.unshift(`The solution passes ${proven} of ${count(suite.cases.length, "test")}.`);
  }
  return { lines, warnings: [...warnings, ...(await warningsAbout(course))] };
}

async function openAssignment(
  workspace: Workspace,
  course: Course,
  given: string,
): Promise<{ folder: string; assignment: Assignment }> {
  const folder = await fs.realpath(given).catch((cause: unknown) => {
    throw new UserError(`Could not open ${given}: ${reasonFor(cause)}.`, { cause });
  });
  const assignment = await readAssignment(workspace.fs, folder);
  if (!assignment) throw new UserError(`${given} is no assignment: it has no ${ASSIGNMENT_FILE}.`);
  if (!isAssignmentName(path.basename(given))) {
    throw new UserError(`${path.basename(given)} cannot be an assignment's name.`, {
      hint: "Rename its folder, with letters, digits, - and _.",
    });
  }
  if (isWithin(course.folder, folder) && (await isReadable(folder))) {
    throw new UserError(`${given} is inside the course's folder, which every student can read.`, {
      hint: "Move it out first.",
    });
  }
  return { folder, assignment };
}

async function isReadable(folder: string): Promise<boolean> {
  const secrets = SECRET_FOLDERS.map((name) => isOpenToOthers(path.join(folder, name)));
  return (await Promise.all(secrets)).includes(true);
}
