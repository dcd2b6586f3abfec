// Reads and writes files in folders that other accounts can write to.
import { createHash, randomBytes } from "node:crypto";
import { constants, type Stats } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { errorCode, ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { isRecord } from "../../base/values.ts";
import { sync } from "../../workspace/local/sync.ts";

/** Of every record that the exchange stores. */
export const VERSION = 1;
export const MB = 1024 * 1024;

const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK, O_NOCTTY } = constants;
/** From another account's FUSE mount, and from one whose server has gone. */
const MOUNT_ERRORS = new Set(["EACCES", "ENOTCONN"]);
const OVERLAY_FS = 0x794c7630;

export function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

export function randomName(): string {
  return randomBytes(8).toString("hex");
}

/** Whether only its owner can have written it. */
export function isGuarded({ mode }: Stats): boolean {
  return (mode & 0o022) === 0;
}

/**
 * Reads a plain file, and tells who owns the very file that it read. It follows no link, and a
 * FIFO cannot hold it up. A refusal's message is a clause, such as "it is a link".
 */
export async function readPlainFile(
  file: string,
  maxBytes: number,
): Promise<{ bytes: Buffer; stats: Stats }> {
  const handle = await fs
    .open(file, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY)
    .catch((error: unknown) => {
      throw errorCode(error) === "ELOOP" ? new UserError("it is a link") : error;
    });
  try {
    const before = await handle.stat();
    if (!before.isFile()) throw new UserError("it is not a plain file");
    if (before.size > maxBytes) {
      throw new UserError(`it is larger than ${Math.ceil(maxBytes / MB)} MB`);
    }
    // The owner may be adding to the file, so this never reads past the size that was checked.
    const bytes = Buffer.alloc(before.size);
    let filled = 0;
    while (filled < bytes.length) {
      const { bytesRead } = await handle.read(bytes, filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    return { bytes: bytes.subarray(0, filled), stats: await handle.stat() };
  } finally {
    await handle.close();
  }
}

/**
 * `lstat` in a folder that all can write to. It gives nothing for what an account has mounted there
 * with FUSE, whose owner and time are whatever that account says.
 */
export async function lstatShared(file: string): Promise<Stats | undefined> {
  const folder = path.dirname(file);
  const parent = await fs.stat(folder).catch(ignoreMissing);
  const stats = await fs.lstat(file).catch((error: unknown) => {
    return MOUNT_ERRORS.has(errorCode(error) ?? "") ? undefined : ignoreMissing(error);
  });
  if (!stats || stats.dev === parent?.dev) return stats;
  // On an overlay, a file may have another device than its folder.
  return (await fs.statfs(folder)).type === OVERLAY_FS ? stats : undefined;
}

/** Reads a file that only the account `uid` can have written. */
export async function readFileOf(uid: number, file: string, maxBytes: number): Promise<Buffer> {
  try {
    const { bytes, stats } = await readPlainFile(file, maxBytes);
    if (stats.uid !== uid) throw new UserError("it belongs to another account");
    if (!isGuarded(stats)) throw new UserError("other accounts can write to it");
    return bytes;
  } catch (cause) {
    throw new UserError(`Could not use ${file}: ${reasonFor(cause)}.`, { cause });
  }
}

/** Writes a whole file or none, with exactly this mode whatever the umask. */
export async function writeWhole(
  file: string,
  data: string | Uint8Array,
  mode: number,
): Promise<void> {
  const draft = path.join(path.dirname(file), `.${randomName()}.part`);
  try {
    const handle = await fs.open(draft, "wx", 0o600);
    try {
      await handle.writeFile(data);
      await handle.chmod(mode);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await fs.rename(draft, file);
    await sync(path.dirname(file));
  } catch (cause) {
    await fs.rm(draft, { force: true }).catch(() => {});
    throw new UserError(`Could not write in ${path.dirname(file)}: ${reasonFor(cause)}.`, {
      cause,
    });
  }
}

/** Makes a folder, unless it is there, and gives it exactly this mode. */
export async function ensureFolder(folder: string, mode: number): Promise<void> {
  try {
    await fs.mkdir(folder, { recursive: true, mode: mode & 0o755 });
    await fs.chmod(folder, mode);
    await sync(path.dirname(folder));
  } catch (cause) {
    throw new UserError(`Could not make ${folder}: ${reasonFor(cause)}.`, { cause });
  }
}

export function formatRecord(record: object): string {
  return `${JSON.stringify({ version: VERSION, ...record }, null, 2)}\n`;
}

/** `name` begins the message of a refusal. The caller checks the fields of what it does not trust. */
export function parseRecord<T = Record<string, unknown>>(bytes: Uint8Array, name: string): T {
  let record: unknown;
  try {
    record = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    record = undefined;
  }
  if (!isRecord(record) || typeof record.version !== "number") {
    throw new UserError(`${name} is damaged.`);
  }
  if (record.version !== VERSION) {
    throw new UserError(`${name} was written by a newer tty9.`, { hint: "Upgrade this one." });
  }
  return record as T;
}
