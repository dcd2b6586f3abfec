// A student's copy of an assignment. One small file in it says where it came from.
import path from "node:path";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { openCourse, type Course } from "./course.ts";
import { WORK_FILE } from "./names.ts";
import { formatRecord, MB, parseRecord, readPlainFile, writeWhole } from "./stored.ts";

export interface WorkRecord {
  /** The course's folder. */
  readonly course: string;
  readonly courseId: string;
  readonly ownerUid: number;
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

/** Looks in `start`, and then in the folders above it. */
export async function findWorkFolder(start: string): Promise<WorkFolder | undefined> {
  for (let folder = path.resolve(start); ; folder = path.dirname(folder)) {
    const work = await readWorkFolder(folder);
    if (work || folder === path.dirname(folder)) return work;
  }
}

export async function writeWorkFolder({ folder, ...record }: WorkFolder): Promise<void> {
  await writeWhole(path.join(folder, WORK_FILE), formatRecord(record), 0o600);
}

/** Refuses if another course has taken the place of the one that the work came from. */
export async function courseOf(work: WorkFolder): Promise<Course> {
  const course = await openCourse(work.course);
  if (course.id === work.courseId && course.owner.uid === work.ownerUid) return course;
  throw new UserError(`${work.course} is no longer the course that this work came from.`, {
    hint: "Ask your teacher where the course is.",
  });
}
