// From the staff to one student. A student leaves their public key with the staff, who post to it
// under a name that only the two sides can work out.
import fs from "node:fs/promises";
import path from "node:path";
import { describeError, ignoreMissing, UserError } from "../../base/errors.ts";
import { dataFolder } from "../../base/folders.ts";
import { valueAt } from "../../base/values.ts";
import { myUid } from "./accounts.ts";
import type { Course } from "./course.ts";
import { drop, findEntry, listEntries, readEntry, type Entry } from "./drop-box.ts";
import { decrypt, encrypt, isPublicKey, myKey, storedKeys, type KeyPair } from "./keys.ts";
import { post, readPost, type Post, type Topic } from "./posts.ts";
import { ensureFolder, formatRecord, parseRecord, sha256, writeWhole } from "./stored.ts";
import { linkTo, type CourseLink } from "./work-folder.ts";

/** An account has a key for each home folder that it has had. */
const KEYS_PER_STUDENT = 5;
const ENROLMENT_FILE = "enrolment.json";
/** Posts are padded to a power of two of at least this, so that their size says little. */
const MIN_PADDED = 4096;

interface Enrolment extends CourseLink {
  readonly publicKey: string;
  readonly entry: Entry;
}

/** Where this account keeps what it knows of a course. */
export function notesFolder({ id }: Pick<Course, "id">): string {
  return path.join(dataFolder(), "courses", sha256(id).slice(0, 16));
}

/** Gives warnings in place of failing: a full home folder must not stop a hand-in. */
export async function enrol(course: Course): Promise<string[]> {
  try {
    const { publicKey } = await myKey();
    const known = await readEnrolment(notesFolder(course)).catch(() => undefined);
    const isCurrent = known?.publicKey === publicKey && known.course === course.folder;
    if (isCurrent && (await findEntry(course, known.entry))) return [];
    await ensureFolder(notesFolder(course), 0o700);
    const enrolment: Enrolment = {
      ...linkTo(course),
      publicKey,
      entry: await drop(course, "students", "key", { publicKey }),
    };
    await writeWhole(
      path.join(notesFolder(course), ENROLMENT_FILE),
      formatRecord(enrolment),
      0o600,
    );
    return [];
  } catch (error) {
    return [`${describeError(error)} Until that is mended, marks may not reach you.`];
  }
}

/** The courses from which this account has got an assignment. */
export async function myCourses(): Promise<CourseLink[]> {
  const folder = path.join(dataFolder(), "courses");
  const names = (await fs.readdir(folder).catch(ignoreMissing)) ?? [];
  const all = await Promise.all(names.map((name) => readEnrolment(path.join(folder, name))));
  return all.filter((each) => each !== undefined).sort((a, b) => a.course.localeCompare(b.course));
}

async function readEnrolment(folder: string): Promise<Enrolment | undefined> {
  const file = path.join(folder, ENROLMENT_FILE);
  const bytes = await fs.readFile(file).catch(ignoreMissing);
  return bytes && parseRecord<Enrolment>(bytes, file);
}

/** For the staff: finds the public keys that an account has left. */
export async function openRoster(
  course: Course,
  keys: readonly KeyPair[],
): Promise<(uid: number) => Promise<string[]>> {
  const entries = await listEntries(course, "students", "key");
  return async (uid) => {
    const found = new Set<string>();
    for (const entry of entries.filter((each) => each.uid === uid).slice(-KEYS_PER_STUDENT)) {
      const body = await readEntry(course, entry, keys).catch(() => undefined);
      const publicKey = valueAt(body, ["publicKey"]);
      if (await isPublicKey(publicKey)) found.add(publicKey as string);
    }
    return [...found];
  };
}

/** The name of a student's private post. It depends on their uid, so nobody can take it over. */
function nameFor(topic: Topic, assignment: string, uid: number, publicKey: string): string {
  return `${assignment}@${sha256([topic, assignment, uid, publicKey].join("\n")).slice(0, 32)}`;
}

export async function postToStudent(
  course: Course,
  topic: Topic,
  assignment: string,
  student: { readonly uid: number; readonly publicKeys: readonly string[] },
  body: object,
): Promise<void> {
  for (const key of student.publicKeys) {
    await post(course, topic, nameFor(topic, assignment, student.uid, key), await seal(body, key));
  }
}

/** What the staff have posted for this account alone. */
export async function readOwnPost<Body>(
  course: Course,
  topic: Topic,
  assignment: string,
): Promise<Post<Body> | undefined> {
  const [key] = await storedKeys();
  const name = key && nameFor(topic, assignment, myUid(), key.publicKey);
  const found = name && (await readPost<string>(course, topic, name));
  return found ? unseal<Body>(found, [key]) : undefined;
}

export async function seal(body: object, publicKey: string): Promise<string> {
  const text = formatRecord({ body });
  const padded = text.padEnd(2 ** Math.ceil(Math.log2(Math.max(text.length, MIN_PADDED))));
  return Buffer.from(await encrypt(padded, [publicKey])).toString("base64");
}

export async function unseal<Body>(
  sealed: Post<string>,
  keys: readonly KeyPair[],
): Promise<Post<Body>> {
  const opened = await decrypt(Buffer.from(sealed.body, "base64"), keys);
  const what = `A post by ${sealed.author}, ${sealed.name},`;
  if (!opened) throw new UserError(`${what} does not open with your key.`);
  return { ...sealed, body: parseRecord<{ body: Body }>(opened, what).body };
}
