// Encryption, in the format of age. Each account has a key of its own, and each course has keys
// that its staff share.
import fs from "node:fs/promises";
import path from "node:path";
import { errorCode, ignoreMissing, UserError } from "../../base/errors.ts";
import { dataFolder } from "../../base/folders.ts";
import { decodeText } from "../../base/text-file.ts";
import { requireStaff, type Course } from "./course.ts";
import { ensureFolder, randomName, VERSION, writeWhole } from "./stored.ts";

export interface KeyPair {
  readonly secret: string;
  readonly publicKey: string;
}

/** Most commands only read what is public, and are spared loading this. */
const age = (): Promise<typeof import("age-encryption")> => import("age-encryption");

export async function encrypt(
  data: string | Uint8Array,
  publicKeys: readonly string[],
): Promise<Uint8Array> {
  const encrypter = new (await age()).Encrypter();
  for (const key of publicKeys) encrypter.addRecipient(key);
  return encrypter.encrypt(data);
}

/** Gives nothing if it is damaged, or for none of these keys. */
export async function decrypt(
  data: Uint8Array,
  keys: readonly KeyPair[],
): Promise<Uint8Array | undefined> {
  const decrypter = new (await age()).Decrypter();
  for (const { secret } of keys) decrypter.addIdentity(secret);
  return decrypter.decrypt(data).catch(() => undefined);
}

export async function isPublicKey(key: unknown): Promise<boolean> {
  if (typeof key !== "string" || !/^age1[a-z\d]{58}$/.test(key)) return false;
  return encrypt("", [key]).then(
    () => true,
    () => false,
  );
}

export async function newKey(): Promise<KeyPair> {
  const { generateX25519Identity, identityToRecipient } = await age();
  const secret = await generateX25519Identity();
  return { secret, publicKey: await identityToRecipient(secret) };
}

/** An identity file, as `age-keygen` writes them. */
export function formatKeys(keys: readonly KeyPair[]): string {
  const entries = keys.map(({ secret, publicKey }) => `# public key: ${publicKey}\n${secret}\n`);
  return `# tty9 course keys, version ${VERSION}. Keep this file secret.\n${entries.join("")}`;
}

export function parseKeys(bytes: Uint8Array): KeyPair[] {
  const entries = decodeText(bytes).matchAll(/public key: (age1\w+)\s+(AGE-SECRET-KEY-1\w+)/g);
  return Array.from(entries, ([, publicKey, secret]) => ({
    secret: secret!,
    publicKey: publicKey!,
  }));
}

export function keysFile(): string {
  return path.join(dataFolder(), "course-keys.txt");
}

/** This account's own key, and then those restored from backups. */
export async function storedKeys(): Promise<KeyPair[]> {
  const bytes = await fs.readFile(keysFile()).catch(ignoreMissing);
  return bytes ? parseKeys(bytes) : [];
}

/** This account's own key, made on first use. */
export async function myKey(): Promise<KeyPair> {
  const [stored] = await storedKeys();
  if (stored) return stored;
  await ensureFolder(dataFolder(), 0o700);
  const draft = `${keysFile()}.${randomName()}`;
  await writeWhole(draft, formatKeys([await newKey()]), 0o600);
  // A link never replaces a file, so two commands that start at once end with the same key.
  await fs.link(draft, keysFile()).catch(async (error: unknown) => {
    if (errorCode(error) !== "EEXIST") await fs.rename(draft, keysFile());
  });
  await fs.rm(draft, { force: true });
  const [made] = await storedKeys();
  if (made) return made;
  throw new UserError(`${keysFile()} is damaged.`, { hint: "Move it away to get a new key." });
}

/** The course's secret keys, the current one first. Only its staff have them. */
export async function courseKeys(course: Course): Promise<KeyPair[]> {
  const member = requireStaff(course);
  const stored = await storedKeys();
  const opened = await decrypt(Buffer.from(member.courseKeys, "base64"), stored);
  if (opened) return parseKeys(opened);
  // The keys of other courses are stored too, and must not reach this one's staff or backups.
  const restored = [course.publicKey, ...course.formerKeys].flatMap(
    (wanted) => stored.find(({ publicKey }) => publicKey === wanted) ?? [],
  );
  if (restored[0]?.publicKey === course.publicKey) return restored;
  throw new UserError(`You do not have the key of ${course.title}: it is not in ${keysFile()}.`, {
    hint:
      member === course.owner
        ? "Restore a backup with tty9 course restore. Any of the staff can make one."
        : `Run tty9 course join ${course.folder} and ask ${course.owner.login} to add you again.`,
  });
}
