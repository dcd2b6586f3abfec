// A course's folder. Trust starts at the account that owns it: docs/course-format.md has the layout.
import fs from "node:fs/promises";
import path from "node:path";
import { errorCode, reasonFor, UserError } from "../../base/errors.ts";
import { myUid } from "./accounts.ts";
import { isGuarded, MB, parseRecord, readFileOf } from "./stored.ts";

export const COURSE_FILE = "course.json";
/** Holds a folder for each member of staff. */
export const STAFF_FOLDER = "staff";

/** Folders in which any account can leave a file that only the staff can read. */
export const DROP_BOXES = ["hand-ins", "students", "queue"] as const;
export type DropBox = (typeof DROP_BOXES)[number];

export interface StaffMember {
  readonly uid: number;
  readonly login: string;
  /** The name of their folder in `staff/`, which holds what they post. */
  readonly folder: string;
  readonly publicKey: string;
  /** The course's secret keys, encrypted to `publicKey`, in base64. */
  readonly courseKeys: string;
}

export interface CourseRecord {
  /** Random. It tells this course from a later one at the same path. */
  readonly id: string;
  readonly title: string;
  /** What students encrypt to. */
  readonly publicKey: string;
  /** What they encrypted to before each member of staff left. */
  readonly formerKeys: readonly string[];
  /** The owner comes first. */
  readonly staff: readonly StaffMember[];
}

export interface Course extends CourseRecord {
  /** With links resolved. */
  readonly folder: string;
  readonly owner: StaffMember;
}

/** Refuses a course that anyone but its owner could have changed, so its `staff` can be trusted. */
export async function openCourse(given: string): Promise<Course> {
  const folder = await fs.realpath(given).catch((cause: unknown) => {
    throw new UserError(`Could not open the course ${given}: ${reasonFor(cause)}.`, { cause });
  });
  const stats = await fs.stat(folder);
  const file = path.join(folder, COURSE_FILE);
  const bytes = await readFileOf(stats.uid, file, MB).catch((cause: unknown) => {
    if (errorCode(cause) !== "ENOENT" && errorCode(cause) !== "ENOTDIR") throw cause;
    throw new UserError(`${given} is not a course: it has no ${COURSE_FILE}.`, { cause });
  });
  if (!isGuarded(stats)) {
    throw new UserError(`The course ${folder} is not safe: other accounts can write to it.`, {
      hint: "Its owner can mend that with chmod go-w.",
    });
  }
  const { id, title, publicKey, formerKeys = [], staff } = parseRecord<CourseRecord>(bytes, file);
  const owner = Array.isArray(staff) ? (staff[0] as StaffMember | undefined) : undefined;
  if (!owner || [id, title, publicKey].some((field) => typeof field !== "string")) {
    throw new UserError(`${file} is damaged.`);
  }
  if (owner.uid !== stats.uid) {
    throw new UserError(`${folder} is a copy of a course: ${owner.login} does not own it.`);
  }
  return { id, title, publicKey, formerKeys, staff, folder, owner };
}

export function staffMember(course: Course, uid = myUid()): StaffMember | undefined {
  return course.staff.find((member) => member.uid === uid);
}

export function requireStaff(course: Course): StaffMember {
  const member = staffMember(course);
  if (member) return member;
  throw new UserError(`Only the staff of ${course.title} can do that.`, {
    hint: `To be added, run tty9 course join ${course.folder} and ask ${course.owner.login}.`,
  });
}
