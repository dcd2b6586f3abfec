// A student's copy of an assignment. One small file in it says where it came from.
import fs from "node:fs/promises";
import path from "node:path";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { myUid } from "./accounts.ts";
import { openCourse, type Course } from "./course.ts";
import { WORK_FILE } from "./names.ts";
import { formatRecord, MB, parseRecord, readPlainFile, writeWhole } from "./stored.ts";

/** Names a course, and tells it from another that is later at the same path. */
export interface CourseLink {
  /** The course's folder. */
  readonly course: string;
  readonly courseId: string;
  readonly ownerUid: number;
}

export interface WorkRecord extends CourseLink {
  readonly assignment: string;
  /** Of the handout that was last merged in. */
  readonly revision: string;
}

export interface WorkFolder extends WorkRecord {
  readonly folder: string;
}

export async function readWorkFolder(folder: string): Promise<WorkFolder | undefined> {
  const file = path.join(folder, WORK_FILE);
  const found = await readPlainFile(file, MB)
    .catch(ignoreMissing)
    .catch((cause: unknown) => {
      throw new UserError(`Could not read ${file}: ${reasonFor(cause)}.`, { cause });
    });
  if (!found) return undefined;
  const { course, courseId, ownerUid, assignment, revision } = parseRecord<WorkRecord>(
    found.bytes,
    file,
  );
  if ([course, courseId, assignment, revision].some((field) => typeof field !== "string")) {
    throw new UserError(`${file} is damaged.`);
  }
  return { folder, course, courseId, ownerUid, assignment, revision };
}

/** Looks in `start` and above it. Any account could leave such a file in /tmp, so only one's own counts. */
export async function findWorkFolder(start: string): Promise<WorkFolder | undefined> {
  for (let folder = path.resolve(start); ; folder = path.dirname(folder)) {
    const stats = await fs.lstat(path.join(folder, WORK_FILE)).catch(() => undefined);
    if (stats?.uid === myUid()) return readWorkFolder(folder);
    if (folder === path.dirname(folder)) return undefined;
  }
}

export async function requireWorkFolder(start: string): Promise<WorkFolder> {
  const work = await findWorkFolder(start);
  if (work) return work;
  throw new UserError(`${start} is not in a copy of an assignment.`, {
    hint: "Go to the folder that tty9 course get made.",
  });
}

export function linkTo({ folder, id, owner }: Course): CourseLink {
  return { course: folder, courseId: id, ownerUid: owner.uid };
}

export async function writeWorkFolder({ folder, ...record }: WorkFolder): Promise<void> {
  await writeWhole(path.join(folder, WORK_FILE), formatRecord(record), 0o600);
}

/** Refuses if another course has taken the place of the one that the work came from. */
export async function courseOf(work: CourseLink): Promise<Course> {
  const course = await openCourse(work.course);
  if (course.id === work.courseId && course.owner.uid === work.ownerUid) return course;
  throw new UserError(`${work.course} is no longer the course that this work came from.`, {
    hint: "Ask your teacher where the course is.",
  });
}
