// A backup of a course's keys. Without them, nobody can open what was handed in.
import fs from "node:fs/promises";
import { errorCode, reasonFor, UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { sync } from "../../workspace/local/sync.ts";
import { openCourse } from "./course.ts";
import { courseKeys, decrypt, encrypt, formatKeys, keysFile, myKey, parseKeys } from "./keys.ts";
import { storedKeys, type KeyPair } from "./keys.ts";
import type { Report } from "./report.ts";
import { MB, readPlainFile, writeWhole } from "./stored.ts";

export async function backUpKeys(request: { course: string; file: string }): Promise<Report> {
  const { file } = request;
  const course = await openCourse(request.course);
  const text = formatKeys(await courseKeys(course));
  try {
    await fs.writeFile(file, text, { flag: "wx", mode: 0o600 });
    await sync(file);
  } catch (cause) {
    const hint = errorCode(cause) === "EEXIST" ? "Name a new file." : undefined;
    throw new UserError(`Could not write ${file}: ${reasonFor(cause)}.`, { hint, cause });
  }
  const lines = [
    `The key of ${course.title} is in ${file}.`,
    "It opens every hand-in. Keep it secret, and on another machine.",
  ];
  return { lines, warnings: [] };
}

/** Adds to the keys that this account has, and replaces none. */
export async function restoreKeys(file: string): Promise<Report> {
  const { bytes } = await fs
    .realpath(file)
    .then((real) => readPlainFile(real, MB))
    .catch((cause: unknown) => {
      throw new UserError(`Could not read ${file}: ${reasonFor(cause)}.`, { cause });
    });
  const restored = parseKeys(bytes);
  if (restored.length === 0 || !(await Promise.all(restored.map(isWhole))).every(Boolean)) {
    throw new UserError(`${file} is not a backup of a course's key, or it is damaged.`);
  }
  await myKey();
  const stored = await storedKeys();
  const added = restored.filter(({ secret }) => !stored.some((key) => key.secret === secret));
  await writeWhole(keysFile(), formatKeys([...stored, ...added]), 0o600);
  return { lines: [`Added ${count(added.length, "key")} to ${keysFile()}.`], warnings: [] };
}

async function isWhole(key: KeyPair): Promise<boolean> {
  try {
    return (await decrypt(await encrypt("", [key.publicKey]), [key])) !== undefined;
  } catch {
    return false;
  }
}
