// From the staff to every account. Each member of staff writes in a folder of their own, so they
// need no group in common, and a file's owner proves who wrote it.
import fs from "node:fs/promises";
import path from "node:path";
import { ignoreMissing, UserError } from "../../base/errors.ts";
import { requireStaff, STAFF_FOLDER, type Course, type StaffMember } from "./course.ts";
import { ensureFolder, formatRecord, isGuarded, MB, parseRecord } from "./stored.ts";
import { lstatShared, readFileOf, writeWhole } from "./stored.ts";

const MAX_POST_BYTES = 100 * MB;

/** A folder in each member's folder. */
export type Topic = "assignments" | "handouts" | "extensions" | "marks" | "notices";
const TOPICS: readonly Topic[] = ["assignments", "handouts", "extensions", "marks", "notices"];

export interface Post<Body> {
  readonly name: string;
  readonly author: string;
  /** In milliseconds. Of two posts with one name, the later counts. */
  readonly time: number;
  readonly body: Body;
}

/** Every account can read it. It replaces any member's earlier post of that name. */
export async function post(
  course: Course,
  topic: Topic,
  name: string,
  body: unknown,
): Promise<void> {
  const member = requireStaff(course);
  if (!(await hasFolder(course, member))) {
    throw new UserError(`Your folder in ${course.title} is missing, or others can write to it.`, {
      hint: `Run tty9 course ${member === course.owner ? "new" : "join"} ${course.folder}.`,
    });
  }
  // The staff may work on machines whose clocks differ.
  const time = Math.max(Date.now(), ((await readPost(course, topic, name))?.time ?? 0) + 1);
  const record = formatRecord({ name, author: member.login, time, body });
  await writeWhole(fileOf(course, member, topic, name), record, 0o644);
}

/** Takes back one's own post. */
export async function unpost(course: Course, topic: Topic, name: string): Promise<void> {
  await fs.rm(fileOf(course, requireStaff(course), topic, name), { force: true });
}

export async function readPost<Body>(
  course: Course,
  topic: Topic,
  name: string,
): Promise<Post<Body> | undefined> {
  let latest: Post<Body> | undefined;
  for (const member of await membersWithFolders(course)) {
    const file = fileOf(course, member, topic, name);
    const bytes = await readFileOf(member.uid, file, MAX_POST_BYTES).catch(ignoreMissing);
    const found = bytes && parseRecord<Post<Body>>(bytes, file);
    if (found && (!latest || found.time > latest.time)) latest = found;
  }
  return latest;
}

/** The posts whose names begin with `prefix`, the oldest first. */
export async function readPosts<Body>(
  course: Course,
  topic: Topic,
  prefix = "",
): Promise<Post<Body>[]> {
  const posts: Post<Body>[] = [];
  for (const name of await postNames(course, topic, prefix)) {
    const found = await readPost<Body>(course, topic, name);
    if (found) posts.push(found);
  }
  return posts.sort((a, b) => a.time - b.time);
}

export async function postNames(course: Course, topic: Topic, prefix = ""): Promise<string[]> {
  const names = new Set<string>();
  for (const folder of await topicFolders(course, topic)) {
    for (const file of (await fs.readdir(folder).catch(ignoreMissing)) ?? []) {
      if (file.startsWith(prefix) && file.endsWith(".json")) names.add(file.slice(0, -5));
    }
  }
  return [...names];
}

/** Any account can watch these for new posts. */
export async function topicFolders(course: Course, topic: Topic): Promise<string[]> {
  const members = await membersWithFolders(course);
  return members.map((member) => path.join(staffFolder(course, member.folder), topic));
}

export function staffFolder({ folder }: Pick<Course, "folder">, name: string): string {
  return path.join(folder, STAFF_FOLDER, name);
}

export async function makeStaffFolder(folder: string): Promise<void> {
  for (const name of ["", ...TOPICS]) await ensureFolder(path.join(folder, name), 0o755);
}

/** Copies the posts that count into one's own folder, so that they outlast their author's leaving. */
export async function adoptPosts(course: Course, leaver: StaffMember): Promise<void> {
  const member = requireStaff(course);
  for (const topic of TOPICS) {
    for (const name of await postNames({ ...course, staff: [leaver] }, topic)) {
      const latest = await readPost(course, topic, name).catch(() => undefined);
      if (!latest) continue;
      await writeWhole(fileOf(course, member, topic, name), formatRecord(latest), 0o644);
    }
  }
}

function fileOf(course: Course, member: StaffMember, topic: Topic, name: string): string {
  return path.join(staffFolder(course, member.folder), topic, path.basename(`${name}.json`));
}

async function membersWithFolders(course: Course): Promise<StaffMember[]> {
  const have = await Promise.all(course.staff.map((member) => hasFolder(course, member)));
  return course.staff.filter((_, index) => have[index]);
}

/** If a member removes their folder, any account can make another with its name. */
async function hasFolder(course: Course, { folder, uid }: StaffMember): Promise<boolean> {
  const stats = await lstatShared(staffFolder(course, folder));
  return stats !== undefined && stats.isDirectory() && stats.uid === uid && isGuarded(stats);
}
