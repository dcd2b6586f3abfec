// From any account to the staff. The file's owner proves who left it. Its name holds the hash of
// its content, and its ctime proves since when it has had that name. Any account that can link to a
// file can move its ctime on, so a hand-in also has a stamp: an empty folder, to which none can link.
import fs from "node:fs/promises";
import path from "node:path";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { sync } from "../../workspace/local/sync.ts";
import { myUid } from "./accounts.ts";
import { requireStaff, type Course, type DropBox } from "./course.ts";
import { decrypt, encrypt, type KeyPair } from "./keys.ts";
import { formatRecord, isGuarded, MB, parseRecord, readPlainFile } from "./stored.ts";
import { lstatShared, sha256, writeWhole } from "./stored.ts";

const MAX_BYTES: Record<DropBox, number> = { "hand-ins": 24 * MB, students: MB, queue: MB };
const ENTRY_NAME = /^(.+)\.([\da-f]{64})$/;
const STICKY = 0o1000;

export interface Entry {
  readonly box: DropBox;
  /** Such as an assignment's name. It is not secret. */
  readonly topic: string;
  readonly hash: string;
  readonly uid: number;
  /** By the clock of the file system, in milliseconds. No account can set it back. */
  readonly time: number;
  /** Only where `time` is a stamp's: when the file itself was last touched. */
  readonly touched?: number;
}

/** Binds the content to its place and its sender, so that a copy of it is worth nothing. */
interface Envelope {
  readonly course: string;
  readonly box: string;
  readonly topic: string;
  readonly uid: number;
  readonly body: unknown;
}

/** The staff can watch this folder for new entries. */
export function boxFolder(course: Course, box: DropBox): string {
  return path.join(course.folder, box);
}

export async function drop(
  course: Course,
  box: DropBox,
  topic: string,
  body: unknown,
): Promise<Entry> {
  await checkBox(course, box);
  const envelope: Envelope = { course: course.id, box, topic, uid: myUid(), body };
  const bytes = await encrypt(formatRecord(envelope), [course.publicKey]);
  if (bytes.length > MAX_BYTES[box]) throw new UserError("That is too large to send.");
  const name = { box, topic, hash: sha256(bytes) };
  if (box === "hand-ins") await writeStamped(course, name, bytes);
  else await writeWhole(fileOf(course, name), bytes, 0o644);
  const entry = await findEntry(course, name);
  if (entry?.uid === envelope.uid) return entry;
  throw new UserError(`The disk of ${course.folder} does not record who owns a file.`);
}

type EntryName = Pick<Entry, "box" | "topic" | "hash">;

/** No other account can take the file's name first: it can read neither that nor the content. */
async function writeStamped(course: Course, name: EntryName, bytes: Uint8Array): Promise<void> {
  const [file, stamp] = [fileOf(course, name), stampOf(course, name)];
  await fs.mkdir(stamp, 0o700).catch((cause: unknown) => {
    throw new UserError(`Could not write in ${path.dirname(file)}: ${reasonFor(cause)}.`, {
      cause,
    });
  });
  await writeWhole(file, bytes, 0o600).catch(async (error: unknown) => {
    await fs.rmdir(stamp).catch(() => {});
    throw error;
  });
  await fs.chmod(file, 0o644);
  await sync(file);
}

/** Works for any account that knows the name. */
export async function findEntry(course: Course, name: EntryName): Promise<Entry | undefined> {
  const stats = await lstatShared(fileOf(course, name));
  const { box, topic, hash } = name;
  if (!stats) return undefined;
  const stamp = box === "hand-ins" ? await lstatShared(stampOf(course, name)) : undefined;
  const entry = { box, topic, hash, uid: stats.uid, time: Math.floor(stats.ctimeMs) };
  if (!stamp?.isDirectory() || stamp.uid !== entry.uid) return entry;
  return { ...entry, time: Math.min(entry.time, Math.floor(stamp.ctimeMs)), touched: entry.time };
}

/** Takes back an entry of one's own. The course's owner can remove anybody's. */
export async function withdraw(course: Course, name: EntryName): Promise<void> {
  await fs.unlink(fileOf(course, name)).catch(ignoreMissing);
}

/** For the staff: the oldest first. Nothing is opened, so an entry may yet fail `readEntry`. */
export async function listEntries(course: Course, box: DropBox, topic?: string): Promise<Entry[]> {
  requireStaff(course);
  await checkBox(course, box);
  const entries: Entry[] = [];
  for await (const { name } of await fs.opendir(boxFolder(course, box))) {
    const [, itsTopic, hash] = ENTRY_NAME.exec(name) ?? [];
    if (!itsTopic || !hash || (topic !== undefined && itsTopic !== topic)) continue;
    const entry = await findEntry(course, { box, topic: itsTopic, hash });
    if (entry) entries.push(entry);
  }
  return entries.sort((a, b) => a.time - b.time);
}

/**
 * For the staff, with `courseKeys`. The sender chose the body, so check each of its fields.
 * A refusal is a `UserError` whose message is a clause.
 */
export async function readEntry(
  course: Course,
  entry: Entry,
  keys: readonly KeyPair[],
): Promise<unknown> {
  const { bytes, stats } = await readPlainFile(fileOf(course, entry), MAX_BYTES[entry.box]).catch(
    (cause: unknown) => {
      throw new UserError(reasonFor(cause), { cause });
    },
  );
  if (!isGuarded(stats)) throw new UserError("other accounts can write to it");
  // A write through a shared mapping can leave ctime as it was. The hash catches that.
  if (stats.uid !== entry.uid || sha256(bytes) !== entry.hash) {
    throw new UserError("it was changed after it was handed in");
  }
  const opened = await decrypt(bytes, keys);
  if (!opened) throw new UserError("the course's key does not open it");
  const envelope = parseRecord<Envelope>(opened, "it");
  if (envelope.uid !== entry.uid) throw new UserError("it is a copy of another account's");
  if (
    envelope.course !== course.id ||
    envelope.box !== entry.box ||
    envelope.topic !== entry.topic
  ) {
    throw new UserError("it was meant for something else");
  }
  return envelope.body;
}

function fileOf(course: Course, { box, topic, hash }: EntryName): string {
  return path.join(boxFolder(course, box), path.basename(`${topic}.${hash}`));
}

function stampOf(course: Course, { box, topic, hash }: EntryName): string {
  return path.join(boxFolder(course, box), `.stamp-${sha256(`${topic}.${hash}`)}`);
}

/** Without the sticky bit, any account could remove another's entry. */
async function checkBox(course: Course, box: DropBox): Promise<void> {
  const folder = boxFolder(course, box);
  const stats = await fs.lstat(folder).catch(ignoreMissing);
  if (stats?.isDirectory() && stats.uid === course.owner.uid && stats.mode & STICKY) return;
  throw new UserError(`${folder} is missing, or not safe to use.`, {
    hint: `${course.owner.login} can mend it with tty9 course new ${course.folder}.`,
  });
}
