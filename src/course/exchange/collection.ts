// The folder that `collect` writes. It keeps each attempt that it has once seen, with its time.
import fs from "node:fs/promises";
import path from "node:path";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { createFolder, MAX_HAND_IN_BYTES, readContent, type Files } from "./files.ts";
import { ensureFolder, formatRecord, parseRecord, randomName, writeWhole } from "./stored.ts";

const INDEX_FILE = "collected.json";
const ATTEMPTS_FOLDER = ".attempts";

export interface Attempt {
  readonly receipt: string;
  readonly hash: string;
  /** In ISO 8601, as are the other times here. */
  readonly submitted: string;
  readonly files: readonly string[];
}

/** `tty9 grade` reads the first four fields. */
export interface CollectedStudent {
  readonly submitted: string;
  readonly due?: string;
  /** The share of the mark that is lost. */
  readonly penalty?: number;
  readonly name?: string;
  readonly uid: number;
  /** These two are of the attempt that counts. */
  readonly receipt: string;
  readonly hash: string;
  readonly attempts: readonly Attempt[];
}

interface Index {
  readonly courseId: string;
  readonly assignment: string;
  readonly students: Record<string, CollectedStudent>;
}

export class Collection {
  private constructor(
    readonly folder: string,
    private readonly about: Omit<Index, "students">,
    /** By login. */
    readonly students: Map<string, CollectedStudent>,
  ) {}

  /** Takes a new or empty folder, or an earlier collection of the same assignment. */
  static async open(folder: string, about: Omit<Index, "students">): Promise<Collection> {
    const file = path.join(folder, INDEX_FILE);
    const names = await fs
      .readdir(folder)
      .catch(ignoreMissing)
      .catch((cause: unknown) => {
        throw new UserError(`Could not open ${folder}: ${reasonFor(cause)}.`, { cause });
      });
    const earlier = names?.includes(INDEX_FILE)
      ? parseRecord<Index>(await fs.readFile(file), file)
      : undefined;
    const isSame = earlier?.courseId === about.courseId && earlier.assignment === about.assignment;
    if (names?.length && !isSame) {
      throw new UserError(`${folder} holds something else.`, { hint: "Name a new folder." });
    }
    if (!earlier) await ensureFolder(folder, 0o700);
    const students = new Map(Object.entries(earlier?.students ?? {}));
    const collection = new Collection(folder, about, students);
    await collection.save();
    return collection;
  }

  async save(): Promise<void> {
    const index: Index = { ...this.about, students: Object.fromEntries(this.students) };
    await writeWhole(path.join(this.folder, INDEX_FILE), formatRecord(index), 0o600);
  }

  async has(login: string, attempt: Attempt): Promise<boolean> {
    return exists(this.#folderOf(login, attempt));
  }

  async keep(login: string, attempt: Attempt, files: Files): Promise<void> {
    if (!(await this.has(login, attempt))) {
      await createFolder(this.#folderOf(login, attempt), files);
    }
  }

  /** Puts an attempt in the student's own folder. A teacher's edits there are never lost. */
  async choose(login: string, attempt: Attempt): Promise<void> {
    const folder = path.join(this.folder, login);
    if (await exists(folder)) {
      if (this.students.get(login)?.hash === attempt.hash) return;
      await fs.rename(folder, path.join(this.#attemptsOf(login), `replaced-${randomName()}`));
    }
    const files: Files = new Map();
    for (const name of attempt.files) {
      const content = await readContent(this.#folderOf(login, attempt), name, MAX_HAND_IN_BYTES);
      if (content) files.set(name, content);
    }
    await createFolder(folder, files);
  }

  #attemptsOf(login: string): string {
    return path.join(this.folder, ATTEMPTS_FOLDER, login);
  }

  /** A receipt's code is short enough that a student could give two attempts the same one. */
  #folderOf(login: string, { receipt, hash }: Attempt): string {
    return path.join(this.#attemptsOf(login), `${receipt}-${hash.slice(12, 40)}`);
  }
}

async function exists(file: string): Promise<boolean> {
  return (await fs.lstat(file).catch(ignoreMissing)) !== undefined;
}
