// A set of files, as it travels in a handout or a hand-in.
import fs from "node:fs/promises";
import path from "node:path";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { isRecord } from "../../base/values.ts";
import { MB, readPlainFile } from "./stored.ts";

export interface Content {
  readonly bytes: Buffer;
  readonly executable: boolean;
}

/** By their paths from a folder. */
export type Files = Map<string, Content>;

export interface PackedFile {
  readonly name: string;
  readonly base64: string;
  readonly executable?: boolean;
}

export const MAX_HAND_IN_BYTES = 16 * MB;
export const MAX_HANDOUT_BYTES = 64 * MB;
export const MAX_FILES = 5000;

/** Whether it stays inside its folder, and is harmless to show. git runs what `.git` names. */
export function isSafeName(name: string): boolean {
  const isSafePart = (part: string): boolean =>
    !/^(\.{0,2}|\.git)$|\p{Cc}/iu.test(part) && Buffer.byteLength(part) <= 255;
  return name.length <= 1000 && name.split("/").every(isSafePart);
}

export function pack(files: Files): PackedFile[] {
  return Array.from(files, ([name, { bytes, executable }]) => ({
    name,
    base64: bytes.toString("base64"),
    executable: executable || undefined,
  }));
}

/** Trusts nothing in it. A refusal's message is a clause. */
export function unpack(packed: unknown): Files {
  if (!Array.isArray(packed) || packed.length > MAX_FILES) throw new UserError("it is damaged");
  const files: Files = new Map();
  for (const file of packed as unknown[]) {
    const { name, base64, executable } = isRecord(file) ? file : ({} as Record<string, unknown>);
    if (typeof name !== "string" || typeof base64 !== "string") {
      throw new UserError("it is damaged");
    }
    if (!isSafeName(name)) {
      throw new UserError(`the path ${JSON.stringify(name.slice(0, 80))} is not allowed`);
    }
    files.set(name, { bytes: Buffer.from(base64, "base64"), executable: executable === true });
  }
  return files;
}

export function sizeOf(files: Files): number {
  return [...files.values()].reduce((sum, { bytes }) => sum + bytes.length, 0);
}

/** Gives nothing for a missing file. It follows no link below `folder`. */
export async function readContent(
  folder: string,
  name: string,
  maxBytes: number,
): Promise<Content | undefined> {
  const file = path.join(folder, name);
  const parent = await fs.realpath(path.dirname(file)).catch(ignoreMissing);
  if (parent === undefined) return undefined;
  if (parent !== path.dirname(path.join(await fs.realpath(folder), name))) {
    throw new UserError("its folder is a link");
  }
  const found = await readPlainFile(file, maxBytes).catch(ignoreMissing);
  return found && { bytes: found.bytes, executable: (found.stats.mode & 0o100) !== 0 };
}

/** Writes a file that must not be there yet, so it never writes through a link. */
export async function createFile(folder: string, name: string, content: Content): Promise<void> {
  const file = path.join(folder, name);
  try {
    await fs.mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
    await fs.writeFile(file, content.bytes, {
      flag: "wx",
      mode: content.executable ? 0o700 : 0o600,
    });
  } catch (cause) {
    throw new UserError(`Could not write ${file}: ${reasonFor(cause)}.`, { cause });
  }
}

/** Makes `folder`, which is then whole or not there. */
export async function createFolder(folder: string, files: Files): Promise<void> {
  const draft = path.join(path.dirname(folder), `.${path.basename(folder)}.part`);
  await fs.rm(draft, { recursive: true, force: true });
  await fs.mkdir(draft, { recursive: true, mode: 0o700 });
  for (const [name, content] of files) await createFile(draft, name, content);
  await fs.rename(draft, folder);
}
