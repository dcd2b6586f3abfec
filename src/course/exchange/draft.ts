// The work in a student's copy, as it would be handed in.
import { reasonFor, UserError } from "../../base/errors.ts";
import type { Course } from "./course.ts";
import { deadlineWith, myDeadline, type Deadline } from "./deadlines.ts";
import { MAX_HAND_IN_BYTES, readContent, sizeOf, type Files } from "./files.ts";
import { CONFLICT } from "./merge.ts";
import { getCommand, readHandout, requirePublished, type Published } from "./published.ts";
import { MB } from "./stored.ts";
import { courseOf, requireWorkFolder, type WorkFolder } from "./work-folder.ts";

export interface Draft {
  readonly work: WorkFolder;
  readonly course: Course;
  readonly published: Published;
  readonly deadline: Deadline;
  readonly files: Files;
}

export async function readDraft(start: string): Promise<Draft> {
  const work = await requireWorkFolder(start);
  const course = await courseOf(work);
  const published = await requirePublished(course, work.assignment);
  const files = await readWork(work.folder, published);
  if (files.size === 0) {
    throw new UserError(`There is nothing to hand in: ${work.folder} lacks ${published.files[0]}.`);
  }
  // A damaged post must not stop a hand-in. The staff have their own record of extensions.
  const deadline = await myDeadline(course, published).catch(() => deadlineWith(published));
  return { work, course, published, deadline, files };
}

/** Those of the files to hand in that are there. */
export async function readWork(folder: string, published: Published): Promise<Files> {
  const files: Files = new Map();
  for (const name of published.files) {
    const content = await readContent(folder, name, MAX_HAND_IN_BYTES).catch((cause: unknown) => {
      throw new UserError(`Could not hand in ${name}: ${reasonFor(cause)}.`, { cause });
    });
    if (content && sizeOf(files.set(name, content)) > MAX_HAND_IN_BYTES) {
      throw new UserError(`A hand-in is at most ${MAX_HAND_IN_BYTES / MB} MB, and this is more.`);
    }
  }
  return files;
}

export async function warningsAboutFiles({
  work,
  course,
  published,
  files,
}: Draft): Promise<string[]> {
  const warnings: string[] = [];
  for (const name of published.files) {
    const bytes = files.get(name)?.bytes;
    if (!bytes) warnings.push(`${name} is missing.`);
    else if (bytes.length === 0) warnings.push(`${name} is empty.`);
    else if (bytes.includes(CONFLICT.start)) {
      warnings.push(`${name} still has the <<<<<<< lines of a merge.`);
    }
  }
  const handout = await readHandout(course, published.name, work.revision).catch(() => undefined);
  const given = [...(handout ?? [])].filter(([name]) => !name.startsWith("tests/"));
  for (const [name, { bytes }] of given.filter(([each]) => !published.files.includes(each))) {
    const mine = await readContent(work.folder, name, MAX_HAND_IN_BYTES).catch(() => undefined);
    if (!mine || mine.bytes.equals(bytes)) continue;
    warnings.push(`You changed ${name}, which is not handed in: grading uses the teacher's.`);
  }
  if ([...files].every(([name, { bytes }]) => handout?.get(name)?.bytes.equals(bytes))) {
    warnings.push("This is the starter as you got it. Have you saved your work?");
  }
  if (work.revision !== published.revision) {
    const command = getCommand(course, published.name);
    warnings.push(`The assignment has been corrected since you got it. Run: ${command}`);
  }
  return warnings;
}
