// A compiler reads only files. To give it unsaved text, a source and the headers that it may include
// are copied to a temporary folder, each under its whole path, and the compiler runs there.
import { createHash, randomUUID } from "node:crypto";
import path from "node:path";
import { memoized } from "../../base/async.ts";
import { errorCode } from "../../base/errors.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { isSystemFile } from "../diagnostics/source-files.ts";
import { groupFlags } from "./safe-flags.ts";

const MAX_FILES = 500;
const MAX_FILE_BYTES = 4 * 2 ** 20;

const INCLUDE = /^(?:\uFEFF)?[ \t]*#[ \t]*include[ \t]*(?:"([^"\n]+)"|<([^>\n]+)>|(.))/gm;
const SEARCH_FLAG = /^-(I|iquote|isystem|idirafter)$/;
const FORCED_FLAG = /^-i(nclude|macros)$/;

/** What the open files with edits would hold if they were saved, by their paths. */
export type UnsavedTexts = Readonly<Record<string, string | Uint8Array>>;

export interface Include {
  /** Missing where a macro gives the name. */
  readonly name: string | undefined;
  readonly isQuoted: boolean;
  /** The offset of its line. */
  readonly at: number;
}

/** Also those that an `#if` or a comment hides. */
export function includesIn(text: string): Include[] {
  return [...text.matchAll(INCLUDE)].map(({ 1: quoted, 2: bracketed, index }) => ({
    name: quoted ?? bracketed,
    isQuoted: quoted !== undefined,
    at: index,
  }));
}

export interface CompilerInput {
  readonly source: string;
  readonly directory: string;
  readonly flags: readonly string[];
}

/** Where the compiler runs, and its flags there. */
export interface Mirror {
  /** What stands before the real path of each copy. */
  readonly prefix: string;
  readonly cwd: string;
  readonly flags: readonly string[];
}

export class Snapshot {
  readonly files = new Map<string, Buffer>();
  /** Whether `files` holds every header that the text can reach, the system's aside. */
  isComplete = true;
  /** An `#include` of a pipe or a device. A compiler would wait for it, or read it for ever. */
  endless: { readonly file: string; readonly include: Include } | undefined;
  readonly #groups: string[][];
  /** Headers may include each other, so no reading waits for those that it starts. */
  readonly #pending: Promise<unknown>[] = [];

  private constructor(
    private readonly workspace: Workspace,
    private readonly input: CompilerInput,
    private readonly unsaved: UnsavedTexts,
  ) {
    this.#groups = groupFlags(input.flags);
  }

  static async take(
    workspace: Workspace,
    input: CompilerInput,
    unsaved: UnsavedTexts = {},
  ): Promise<Snapshot> {
    const snapshot = new Snapshot(workspace, input, unsaved);
    const forced = snapshot.#groups
      .filter(([flag = "", name]) => FORCED_FLAG.test(flag) && name !== "/dev/null")
      .map(([, name]) => ({ name, isQuoted: true, at: 0 }));
    const pending = snapshot.#pending;
    pending.push(snapshot.#read(input.source));
    pending.push(...forced.map((each) => snapshot.#follow(input.source, each, input.directory)));
    while (pending.length > 0) await Promise.all(pending.splice(0));
    return snapshot;
  }

  /** The same for two snapshots only where they have the same files, with the same bytes. */
  get fingerprint(): string {
    const hash = createHash("sha256");
    for (const file of [...this.files.keys()].sort()) {
      const bytes = this.files.get(file)!;
      hash.update(`${file}\0${bytes.length}\0`).update(bytes);
    }
    return hash.digest("hex");
  }

  /** Writes the copies, runs `use`, and removes them. */
  async mirrored<T>(use: (mirror: Mirror) => Promise<T>): Promise<T> {
    const { fs, info } = this.workspace;
    const { directory } = this.input;
    const prefix = path.join(info.tempFolder, `tty9-text-${randomUUID()}`);
    const folders = new Set([directory, ...[...this.files.keys()].map((it) => path.dirname(it))]);
    const options = { mode: 0o700, temporary: true };
    try {
      await Promise.all([...folders].map((folder) => fs.mkdir(prefix + folder, options)));
      await Promise.all(
        [...this.files].map(([file, bytes]) => fs.appendFile(prefix + file, bytes)),
      );
      // A header that was not copied is found in its own place.
      const beside = this.isComplete ? [] : [...folders].flatMap((folder) => ["-iquote", folder]);
      const flags = [...this.#groups.flatMap((group) => this.#redirect(group, prefix)), ...beside];
      return await use({ prefix, cwd: prefix + directory, flags });
    } finally {
      // The answer does not wait for this.
      fs.remove(prefix, { recursive: true }).catch(() => {});
    }
  }

  #redirect(group: readonly string[], prefix: string): readonly string[] {
    const [flag = "", value = ""] = group;
    const real = path.resolve(this.input.directory, value);
    const copy = path.isAbsolute(value) ? prefix + value : value;
    if (SEARCH_FLAG.test(flag) && !isSystemFile(`${real}/`)) return [flag, copy, flag, real];
    return FORCED_FLAG.test(flag) && this.files.has(real) ? [flag, copy] : group;
  }

  /** Reads every file that `include` could mean. */
  async #follow(file: string, include: Include, beside = path.dirname(file)): Promise<void> {
    const { name, isQuoted } = include;
    if (name === undefined || path.isAbsolute(name)) this.isComplete = false;
    if (name === undefined) return;
    const folders = this.#groups
      .filter(([flag = ""]) => SEARCH_FLAG.test(flag) && (isQuoted || flag !== "-iquote"))
      .map(([, folder = ""]) => within(this.input.directory, folder));
    // A name such as <../../dev/zero> leads out of the system's folders too.
    const system = /^\/|\.\./.test(name) ? ["/usr/include"] : [];
    const guesses = [...(isQuoted ? [beside] : []), ...folders, ...system];
    const kinds = await Promise.all(guesses.map((folder) => this.#read(within(folder, name))));
    if (kinds.includes("endless") && name !== "/dev/null") this.endless ??= { file, include };
  }

  /** `spelling` keeps its `..`, which the system resolves otherwise than `path` does after a link. */
  readonly #read = memoized(async (spelling: string): Promise<"endless" | undefined> => {
    const file = path.resolve(spelling);
    if (isSystemFile(file) && file !== this.input.source) return undefined;
    let bytes: Buffer;
    try {
      const unsaved = this.unsaved[file];
      bytes =
        unsaved === undefined
          ? await this.workspace.fs.readFile(spelling, { maxBytes: MAX_FILE_BYTES })
          : Buffer.from(unsaved);
    } catch (error) {
      const code = errorCode(error) ?? "";
      if (!/^(ENOENT|ENOTDIR|EISDIR)$/.test(code)) this.isComplete = false;
      return code === "EINVAL" ? "endless" : undefined;
    }
    const known = this.files.get(file);
    if (known ? !known.equals(bytes) : this.files.size >= MAX_FILES) this.isComplete = false;
    else if (!known) {
      this.files.set(file, bytes);
      this.#pending.push(...includesIn(String(bytes)).map((each) => this.#follow(file, each)));
    }
    return undefined;
  });
}

const within = (folder: string, name: string): string =>
  path.isAbsolute(name) ? name : `${folder}/${name}`;
