// Reads one student's files into memory, from whatever folders and archives they came in.
import fs from "node:fs";
import path from "node:path";
import { hasLostBytes, reasonFor, UserError } from "../../../base/errors.ts";
import { decodeText } from "../../../base/text-file.ts";
import { isHeader, isSource } from "../../../run/c/layout.ts";
import { digestOf } from "../store.ts";
import {
  Allowance,
  isArchive,
  isForeignArchive,
  isJunk,
  type Member,
  membersOf,
} from "./archives.ts";
import { type Candidate, chooseFiles, keyOf, kindOf } from "./choose.ts";
import type { Part } from "./list.ts";

export const MAX_ARCHIVE_MB = 128;
const MAX_FILE_MB = 16;
const MAX_MEMBERS = 20_000;
const MAX_EXPANDED_MB = 256;
const MAX_NESTING = 3;
const MAX_NOTES = 10;

export interface Work {
  /** By their paths in the assignment. */
  readonly files: ReadonlyMap<string, Buffer>;
  /** What was missing, renamed or refused. */
  readonly notes: readonly string[];
  readonly digest: string;
}

function readPlainFile(file: string): Buffer {
  // A link or a FIFO may have taken its place since it was listed.
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  const fd = fs.openSync(file, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
  try {
    if (!fs.fstatSync(fd).isFile()) throw new UserError("it changed while it was read");
    return fs.readFileSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** Visual Studio may save a source as UTF-16, which it compiles and gcc does not. */
function compilable(name: string, data: Buffer): Buffer {
  const isUtf16 = /^(fffe|feff)/.test(data.toString("hex", 0, 2));
  const isCode = [isSource, isHeader].some((is) => is(kindOf(name)));
  return isUtf16 && isCode ? Buffer.from(decodeText(data)) : data;
}

class Reader {
  readonly candidates: Candidate[] = [];
  readonly notes: string[] = [];
  /** Archives that may hold the work, and that a person could open. */
  readonly foreign: string[] = [];
  readonly #allowance = new Allowance(MAX_MEMBERS, MAX_EXPANDED_MB);
  readonly #keys: ReadonlySet<string>;
  readonly #kinds: ReadonlySet<string>;
  #isSpent = false;

  constructor(wanted: readonly string[]) {
    this.#keys = new Set(wanted.map(keyOf));
    this.#kinds = new Set(wanted.map(kindOf).filter(Boolean));
  }

  /** A file that the disk will not give is no fault of the student's, so that rejects. */
  async addPath(file: string, name: string): Promise<void> {
    if (isJunk(name) || hasLostBytes(name)) return;
    const stats = fs.lstatSync(file);
    if (!this.#affords(stats.isFile() && this.#wants(name) ? stats.size : 0, name)) return;
    if (stats.isDirectory()) {
      for (const each of fs.readdirSync(file).sort()) {
        await this.addPath(path.join(file, each), path.join(name, each));
      }
      return;
    }
    const refusal = stats.isFile() ? undefined : "it is a link or a special file";
    const read = (): Promise<Buffer> => Promise.resolve(readPlainFile(file));
    if (!refusal && isForeignArchive(name)) this.foreign.push(file);
    else await this.#add({ name, size: stats.size, refusal, read }, "", 0);
  }

  #affords(bytes: number, name: string): boolean {
    if (this.#isSpent) return false;
    try {
      this.#allowance.spend(1, bytes > MAX_FILE_MB * 2 ** 20 ? 0 : bytes);
    } catch (error) {
      this.notes.push(`Stopped reading the submission at ${name}: ${reasonFor(error)}.`);
      this.#isSpent = true;
    }
    return !this.#isSpent;
  }

  #wants(name: string): boolean {
    return this.#keys.size === 0 || this.#keys.has(keyOf(name)) || this.#kinds.has(kindOf(name));
  }

  async #add(member: Member, folder: string, depth: number): Promise<void> {
    const name = folder ? `${folder}/${member.name}` : member.name;
    const opens = isArchive(name) && !this.#keys.has(keyOf(name));
    const mostMB = opens ? MAX_ARCHIVE_MB : MAX_FILE_MB;
    if (isJunk(name)) return;
    if (member.refusal) return this.#refuse(name, member.refusal);
    if (isForeignArchive(name)) return void this.foreign.push(name);
    if (!opens && !this.#wants(name)) return;
    if (member.size > mostMB * 2 ** 20) return this.#refuse(name, `it is over ${mostMB} MB`);
    if (opens && depth === MAX_NESTING) return this.#refuse(name, "it is in too many archives");
    const data = await member.read();
    if (!opens) return void this.candidates.push({ name, data: compilable(name, data) });
    try {
      for await (const each of membersOf(data, data, this.#allowance)) {
        await this.#add(each, name, depth + 1);
      }
    } catch (error) {
      this.#refuse(name, error instanceof UserError ? error.message : "it is damaged");
    }
  }

  #refuse(name: string, reason: string): void {
    this.notes.push(`Refused ${name}: ${reason}.`);
  }
}

/** With no `wanted` files, all are taken. Rejects where the work may be there, but cannot be read. */
export async function readWork(parts: readonly Part[], wanted: readonly string[]): Promise<Work> {
  const reader = new Reader(wanted);
  for (const part of parts) {
    await reader.addPath(part.path, part.name).catch((cause: unknown) => {
      const file = (cause as { path?: string }).path ?? part.path;
      throw new UserError(`Could not read ${file}: ${reasonFor(cause)}.`, { cause });
    });
  }
  const { files, aliases, notes: choices } = chooseFiles(reader.candidates, wanted);
  if (reader.foreign.length > 0 && files.size < Math.max(1, wanted.length)) {
    throw new UserError(`Could not open ${reader.foreign[0]}: tty9 reads only zip and tar.`, {
      hint: "Put a zip of its files in its place.",
    });
  }
  const refusals = reader.notes.slice(0, MAX_NOTES);
  if (reader.notes.length > MAX_NOTES) {
    refusals.push(`Refused ${reader.notes.length - MAX_NOTES} more.`);
  }
  const all = new Map([...files, ...aliases]);
  return { files: all, notes: [...refusals, ...choices], digest: digestOf(...[...all].flat()) };
}
