// Versions on disk. docs/git.md gives the format. There is no index, so sessions need no lock.
import path from "node:path";
import { promisify } from "node:util";
import { crc32, gunzip, gzip } from "node:zlib";
import { Queue } from "../../base/async.ts";
import { errorCode, ignoreMissing, UserError } from "../../base/errors.ts";
import type { FileSystem } from "../../workspace/workspace.ts";

const FORMAT = "1";
const KEY_FILE = "key";
const VERSION_NAME = /^(\d+)-([\da-f]{16})-(\d+)-([a-z+]+)\.gz$/;

export const MAX_VERSIONS = 100;
/** So many of a file's newest versions are never thinned out. */
const RECENT_VERSIONS = 30;
/** A quota counts whole blocks. A file's folder and its key take one each. */
const BLOCK_BYTES = 4096;
/** The store is measured again whenever this share of its room has been written. */
const SLACK = 0.1;
/** When room is short, a file's last version that passed the tests counts as this much younger. */
const PASSED_BONUS_MS = 30 * 24 * 3600 * 1000;

/** `found` is what the file held before a save, where another program put it there. */
export type Tag = "found" | "saved" | "run" | "passed" | "restored" | "discarded";

export interface Version {
  readonly file: string;
  readonly time: number;
  readonly hash: string;
  /** On disk. */
  readonly size: number;
  readonly tags: readonly string[];
}

/** CRC-32, then 32 bits of FNV-1a. Loading `node:crypto` would cost each session megabytes. */
export function hashOf(content: string | Buffer): string {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  let fnv = 0x811c9dc5;
  for (let at = 0; at < bytes.length; at++) fnv = Math.imul(fnv ^ bytes[at]!, 0x01000193);
  return [crc32(bytes), fnv >>> 0].map((half) => half.toString(16).padStart(8, "0")).join("");
}

export class VersionStore {
  readonly #folder: string;
  readonly #tasks = new Queue();
  /** Since the store was last measured. */
  #written = Infinity;

  constructor(
    private readonly fs: FileSystem,
    folder: string,
    private readonly room: () => number,
  ) {
    this.#folder = path.join(folder, FORMAT);
  }

  /** The newest first. */
  list(key: string): Promise<Version[]> {
    return this.#tasks.run(() => this.#versionsIn(this.#folderOf(key)));
  }

  /** Every key that has a folder. */
  keys(): Promise<string[]> {
    return this.#tasks.run(async () => {
      const keys = [];
      for (const folder of await this.#folders()) {
        const key = await this.fs.readFile(path.join(folder, KEY_FILE)).catch(() => undefined);
        if (key) keys.push(String(key));
      }
      return keys;
    });
  }

  async read({ file, hash }: Version): Promise<Buffer> {
    // A later tag renames a version.
    const versions = await this.#tasks.run(() => this.#versionsIn(path.dirname(file)));
    const version = versions.find((each) => each.hash === hash);
    if (!version) throw new UserError("This version has made room for newer ones.");
    const packed = await this.fs.readFile(version.file);
    const bytes = await promisify(gunzip)(packed).catch(() => undefined);
    if (bytes && hashOf(bytes) === hash) return bytes;
    throw new UserError(`This version is damaged: ${version.file}`);
  }

  /** Resolves to whether it fits. The same bytes as the newest version only add a tag to that. */
  add(key: string, bytes: Buffer, tag: Tag, now = Date.now()): Promise<boolean> {
    return this.#tasks.run(async () => {
      try {
        return await this.#add(key, bytes, tag, now);
      } catch (error) {
        // The user's own files need the space more.
        if (/^(ENOSPC|EDQUOT)$/.test(errorCode(error) ?? "")) await this.#trim((used) => used / 2);
        throw error;
      }
    });
  }

  remove(versions: readonly Version[]): Promise<void> {
    return this.#tasks.run(async () => {
      for (const { file } of versions) await this.#remove(file);
    });
  }

  /** Gives the versions of one key to another that has none. */
  copy(from: string, to: string): Promise<void> {
    return this.#tasks.run(async () => {
      const [source, target] = [this.#folderOf(from), this.#folderOf(to)];
      const versions = await this.#versionsIn(source);
      if (versions.length === 0 || (await this.#versionsIn(target)).length > 0) return;
      await this.#makeFolder(to);
      for (const { file, size } of versions) {
        await this.fs.copy(file, path.join(target, path.basename(file)));
        this.#written += blocksOf(size);
      }
      await this.#keepBounded();
    });
  }

  async #add(key: string, bytes: Buffer, tag: Tag, now: number): Promise<boolean> {
    const [folder, hash] = [this.#folderOf(key), hashOf(bytes)];
    const versions = await this.#versionsIn(folder);
    const [newest] = versions;
    // Hosts' clocks differ, and the order must hold.
    const time = Math.max(now, (newest?.time ?? 0) + 1);
    const nameFor = (size: number, tags: readonly string[]): string =>
      path.join(folder, `${time}-${hash}-${size}-${[...new Set(tags)].join("+")}.gz`);
    if (newest?.hash === hash) {
      const isNews = tag === "passed" || !["found", "saved", ...newest.tags].includes(tag);
      if (isNews) await this.fs.rename(newest.file, nameFor(newest.size, [...newest.tags, tag]));
      return true;
    }
    const packed = await promisify(gzip)(bytes);
    if (packed.length > this.room() / 4) return false;
    if (!newest) await this.#makeFolder(key);
    await this.fs.writeFile(nameFor(packed.length, [tag]), packed, { mode: 0o600 });
    this.#written += blocksOf(packed.length);
    if (versions.length >= MAX_VERSIONS) await this.#remove(leastMissed(versions, time).file);
    await this.#keepBounded();
    return true;
  }

  async #makeFolder(key: string): Promise<void> {
    const folder = this.#folderOf(key);
    await this.fs.mkdir(folder, { mode: 0o700 });
    await this.fs.writeFile(path.join(folder, KEY_FILE), key, { mode: 0o600 });
    this.#written += 2 * BLOCK_BYTES;
  }

  async #keepBounded(): Promise<void> {
    if (this.#written >= this.room() * SLACK) await this.#trim(() => this.room() * (1 - SLACK));
  }

  /** Removes the oldest versions of all, until no more than `allowed` bytes are used. */
  async #trim(allowed: (used: number) => number): Promise<void> {
    const all: Version[] = [];
    const counts = new Map<string, number>();
    const passed = new Set<Version | undefined>();
    for (const folder of await this.#folders()) {
      const versions = await this.#versionsIn(folder);
      all.push(...versions);
      passed.add(lastPassed(versions));
      if (versions.length > 0) counts.set(folder, versions.length);
    }
    let used = all.reduce((sum, { size }) => sum + blocksOf(size), counts.size * 2 * BLOCK_BYTES);
    const limit = allowed(used);
    const age = (each: Version): number => each.time + (passed.has(each) ? PASSED_BONUS_MS : 0);
    // What has just been added stays, even among versions that passed.
    const newest = all.reduce((time, each) => Math.max(time, each.time), 0);
    for (const { file, size, time } of all.sort((a, b) => age(a) - age(b))) {
      if (used <= limit) break;
      if (time === newest) continue;
      const folder = path.dirname(file);
      const left = counts.get(folder)! - 1;
      counts.set(folder, left);
      await this.#remove(left > 0 ? file : folder);
      used -= blocksOf(size) + (left > 0 ? 0 : 2 * BLOCK_BYTES);
    }
    this.#written = 0;
  }

  /** Another session may have been first. */
  async #remove(file: string): Promise<void> {
    await this.fs.remove(file, { recursive: true }).catch(ignoreMissing);
  }

  #folderOf(key: string): string {
    return path.join(this.#folder, hashOf(key));
  }

  async #folders(): Promise<string[]> {
    const entries = (await this.fs.readdir(this.#folder).catch(ignoreMissing)) ?? [];
    return entries.map(({ name }) => path.join(this.#folder, name));
  }

  async #versionsIn(folder: string): Promise<Version[]> {
    const entries = (await this.fs.readdir(folder).catch(ignoreMissing)) ?? [];
    const versions = entries.flatMap(({ name }) => {
      const [, time, hash, size, tags = ""] = VERSION_NAME.exec(name) ?? [];
      const file = path.join(folder, name);
      return hash
        ? { file, time: Number(time), hash, size: Number(size), tags: tags.split("+") }
        : [];
    });
    return versions.sort((a, b) => b.time - a.time);
  }
}

function blocksOf(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}

function lastPassed(versions: readonly Version[]): Version | undefined {
  return versions.find(({ tags }) => tags.includes("passed"));
}

/** The one whose going leaves the smallest gap for its age, so that the past thins out evenly. */
function leastMissed(versions: readonly Version[], now: number): Version {
  const passed = lastPassed(versions);
  let least = { version: versions.at(-1)!, gap: Infinity };
  for (let at = RECENT_VERSIONS; at < versions.length - 1; at++) {
    const version = versions[at]!;
    const gap = (versions[at - 1]!.time - versions[at + 1]!.time) / (now - version.time);
    if (version !== passed && gap < least.gap) least = { version, gap };
  }
  return least.version;
}
