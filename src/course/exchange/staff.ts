// Making a course, and choosing its staff. Only the owner can write course.json.
import fs from "node:fs/promises";
import path from "node:path";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { accountNamed, accountOf, myUid, type Account } from "./accounts.ts";
import { COURSE_FILE, DROP_BOXES, openCourse, STAFF_FOLDER, staffMember } from "./course.ts";
import type { Course, CourseRecord, StaffMember } from "./course.ts";
import { courseKeys, encrypt, formatKeys, isPublicKey, myKey, newKey } from "./keys.ts";
import type { KeyPair } from "./keys.ts";
import { adoptPosts, makeStaffFolder, staffFolder } from "./posts.ts";
import { ensureFolder, formatRecord, MB, parseRecord, randomName } from "./stored.ts";
import { lstatShared, readFileOf, writeWhole } from "./stored.ts";

const KEY_FILE = "key.json";

type Candidate = Omit<StaffMember, "courseKeys">;

/** Where the course is there already, this mends its folders' modes and keeps all that it holds. */
export async function createCourse(given: string): Promise<{ course: Course; isNew: boolean }> {
  const folder = path.resolve(given);
  const names = await fs
    .readdir(folder)
    .catch(ignoreMissing)
    .catch((cause: unknown) => {
      throw new UserError(`Could not make a course in ${given}: ${reasonFor(cause)}.`, { cause });
    });
  if (names && (await fs.stat(folder)).uid !== myUid()) {
    throw new UserError(`${given} belongs to another account.`, { hint: "Name a new folder." });
  }
  const isNew = !names?.includes(COURSE_FILE);
  if (isNew && names?.length) {
    throw new UserError(`${given} is not empty.`, {
      hint: "Every account can read a course's folder, so name a new one.",
    });
  }
  const key = await myKey();
  await ensureFolder(folder, 0o755);
  if (isNew) {
    const owner = candidate(await accountOf(myUid()), key);
    const about = { folder, id: randomName(), title: path.basename(folder) };
    await save(about, [owner], [await newKey()]);
  }
  await fs.chmod(path.join(folder, COURSE_FILE), 0o644);
  const course = await openCourse(folder);
  await makeFolders(course);
  await makeStaffFolder(staffFolder(course, course.owner.folder));
  return { course, isNew };
}

/** Leaves this account's public key where the owner's `addStaff` finds it. It grants nothing. */
export async function joinStaff(course: Course): Promise<void> {
  const me = candidate(await accountOf(myUid()), await myKey());
  const known = staffMember(course)?.folder;
  const isMine = known && (await ownerOf(staffFolder(course, known))) === me.uid;
  const folder = staffFolder(course, isMine ? known : me.folder);
  await makeStaffFolder(folder);
  await writeWhole(path.join(folder, KEY_FILE), formatRecord({ publicKey: me.publicKey }), 0o644);
}

export async function addStaff(course: Course, login: string): Promise<Course> {
  requireOwner(course);
  const account = await accountNamed(login);
  if (account.uid === course.owner.uid) return course;
  const joined = await findCandidate(course, account);
  if (!joined) {
    throw new UserError(`${login} has not joined ${course.title} yet.`, {
      hint: `They must first run: tty9 course join ${course.folder}`,
    });
  }
  const others = course.staff.filter(({ uid }) => uid !== account.uid);
  return restaff(course, [...others, joined], await courseKeys(course));
}

/** The course gets a new key, so that the leaver cannot read what is handed in from now on. */
export async function removeStaff(course: Course, login: string): Promise<Course> {
  requireOwner(course);
  const leaver = course.staff.find((member) => member.login === login);
  if (!leaver) throw new UserError(`${login} is not on the staff of ${course.title}.`);
  if (leaver === course.owner) throw new UserError("The owner of a course cannot leave it.");
  const keys = [await newKey(), ...(await courseKeys(course))];
  await adoptPosts(course, leaver);
  const staff = course.staff.filter((member) => member !== leaver);
  return restaff(course, staff, keys);
}

async function restaff(course: Course, staff: Candidate[], keys: KeyPair[]): Promise<Course> {
  // After a restore, the owner's own key is a new one.
  const owner = { ...course.owner, publicKey: (await myKey()).publicKey };
  await save(course, staff.with(0, owner), keys);
  const changed = await openCourse(course.folder);
  await makeFolders(changed);
  return changed;
}

async function save(
  { folder, id, title }: Pick<Course, "folder" | "id" | "title">,
  candidates: readonly Candidate[],
  keys: readonly KeyPair[],
): Promise<void> {
  const staff: StaffMember[] = [];
  for (const member of candidates) {
    const encrypted = await encrypt(formatKeys(keys), [member.publicKey]);
    staff.push({ ...member, courseKeys: Buffer.from(encrypted).toString("base64") });
  }
  const [publicKey = "", ...formerKeys] = keys.map((key) => key.publicKey);
  const record: CourseRecord = { id, title, publicKey, formerKeys, staff };
  await writeWhole(path.join(folder, COURSE_FILE), formatRecord(record), 0o644);
}

/** With no group in common, a second member of staff can list only what every account can. */
async function makeFolders({ folder, staff }: Course): Promise<void> {
  await ensureFolder(path.join(folder, STAFF_FOLDER), 0o1733);
  for (const box of DROP_BOXES) {
    // A student counts the requests for help to know their place.
    await ensureFolder(
      path.join(folder, box),
      staff.length > 1 || box === "queue" ? 0o1777 : 0o1733,
    );
  }
}

function candidate({ uid, login }: Account, { publicKey }: KeyPair): Candidate {
  return { uid, login, folder: `${login}.${randomName()}`, publicKey };
}

/** The key that this account left most recently. */
async function findCandidate(
  course: Course,
  { uid, login }: Account,
): Promise<Candidate | undefined> {
  let latest: { time: number; candidate: Candidate } | undefined;
  for (const folder of await fs.readdir(path.join(course.folder, STAFF_FOLDER))) {
    if ((await ownerOf(staffFolder(course, folder))) !== uid) continue;
    const file = path.join(staffFolder(course, folder), KEY_FILE);
    const bytes = await readFileOf(uid, file, MB).catch(ignoreMissing);
    const publicKey = bytes && parseRecord(bytes, file).publicKey;
    if (!(await isPublicKey(publicKey))) continue;
    const time = (await fs.lstat(file)).mtimeMs;
    if (latest && latest.time > time) continue;
    latest = { time, candidate: { uid, login, folder, publicKey: publicKey as string } };
  }
  return latest?.candidate;
}

async function ownerOf(folder: string): Promise<number | undefined> {
  const stats = await lstatShared(folder);
  return stats?.isDirectory() ? stats.uid : undefined;
}

function requireOwner({ owner, title }: Course): void {
  if (owner.uid === myUid()) return;
  throw new UserError(`Only ${owner.login}, who owns ${title}, can change its staff.`);
}
