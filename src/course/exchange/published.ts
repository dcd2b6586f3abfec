// What the staff have handed out.
import { UserError } from "../../base/errors.ts";
import type { Due, LatePolicy } from "../due.ts";
import type { Course } from "./course.ts";
import { isSafeName, pack, unpack, type Files } from "./files.ts";
import { isAssignmentName } from "./names.ts";
import { post, postNames, readPost } from "./posts.ts";
import { listOf, shellWords } from "./report.ts";
import { sha256 } from "./stored.ts";

export interface Published {
  readonly name: string;
  readonly title: string;
  /** What a student hands in. */
  readonly files: readonly string[];
  readonly due?: Due;
  readonly late?: LatePolicy;
  /** Of the current handout. Earlier ones stay, as the bases of merges. */
  readonly revision: string;
}

export function getCommand(course: Course, name: string): string {
  return `tty9 course get ${shellWords(course.folder, name)}`;
}

export async function findPublished(course: Course, name: string): Promise<Published | undefined> {
  if (!isAssignmentName(name)) return undefined;
  const found = (await readPost<Published>(course, "assignments", name))?.body;
  if (!found) return undefined;
  checkFileNames(found.files);
  return { ...found, name };
}

/** Any account can make a course, and `submit` reads the files that it names. */
function checkFileNames(files: readonly string[]): void {
  const unsafe = files.find((name) => !isSafeName(name));
  if (unsafe !== undefined) throw new UserError(`An assignment cannot ask for ${unsafe}.`);
}

export async function requirePublished(course: Course, name: string): Promise<Published> {
  // A shell completes a folder's name with a slash.
  const found = await findPublished(course, name.replace(/\/$/, ""));
  if (found) return found;
  const names = (await postNames(course, "assignments")).sort();
  throw new UserError(`${course.title} has no assignment named ${name}.`, {
    hint: names.length > 0 ? `It has: ${listOf(names)}.` : "None has been published yet.",
  });
}

/** The earliest deadline first. */
export async function allPublished(course: Course): Promise<Published[]> {
  const names = (await postNames(course, "assignments")).sort();
  const all = await Promise.all(names.map((name) => findPublished(course, name)));
  const dueAt = ({ due }: Published): number => due?.at ?? Number.MAX_SAFE_INTEGER;
  return all.filter((each) => each !== undefined).sort((a, b) => dueAt(a) - dueAt(b));
}

export async function readHandout(
  course: Course,
  name: string,
  revision: string,
): Promise<Files | undefined> {
  const found = await readPost(course, "handouts", `${name}@${revision}`);
  return found && unpack(found.body);
}

/** The handout goes first, so no student sees an assignment whose files are not there. */
export async function handOut(
  course: Course,
  about: Omit<Published, "revision">,
  files: Files,
): Promise<Published> {
  checkFileNames(about.files);
  const packed = pack(files);
  const published = { ...about, revision: sha256(JSON.stringify(packed)).slice(0, 16) };
  await post(course, "handouts", `${about.name}@${published.revision}`, packed);
  await post(course, "assignments", about.name, published);
  return published;
}
