// What builds keep: a folder for each project, with a record and the files that it names.
//
// A file is written once, under a name never used before, and enters the record only when it is
// complete. So builds need no lock: one that is interrupted, or loses a race to write the record,
// leaves only files that nothing names, and a later sweep removes them.
import { createHash } from "node:crypto";
import path from "node:path";
import { reasonFor, UserError } from "../../base/errors.ts";
import { isRecord } from "../../base/values.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { BuildRecord } from "./record.ts";

/** Raise it when the record changes. Each version has folders of its own, and old ones age out. */
const FORMAT_VERSION = 2;
const RECORD = "record.json";
const CMAKE_FOLDER = "cmake";

export const MAX_CACHE_BYTES = 64 * 1024 * 1024;
/** No build that is still going on began longer ago than this. */
const GRACE_MS = 10 * 60 * 1000;
const SAVES_BETWEEN_SWEEPS = 20;

export function digest(value: unknown): string {
  return createHash("sha1").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}

/** Builds with different added flags are kept side by side. */
export function keyOf(source: string, added: unknown): string {
  return `${digest(added)}:${source}`;
}

const sourceOf = (key: string): string => key.slice(key.indexOf(":") + 1);

function folderOf({ info }: Workspace, root: string): string {
  return path.join(info.cacheFolder, "builds", digest([FORMAT_VERSION, root]));
}

/** The record as it was saved; nothing where it is missing, damaged or of another version. */
export async function readRecord(
  workspace: Workspace,
  root: string,
): Promise<BuildRecord | undefined> {
  try {
    const text = await workspace.fs.readFile(path.join(folderOf(workspace, root), RECORD));
    const saved: unknown = JSON.parse(String(text));
    const isIntact =
      isRecord(saved) && saved.version === FORMAT_VERSION && saved.digest === digest(saved.record);
    return isIntact ? (saved.record as BuildRecord) : undefined;
  } catch {
    return undefined;
  }
}

export class BuildCache {
  readonly #asLoaded: string;

  private constructor(
    private readonly workspace: Workspace,
    readonly folder: string,
    readonly record: BuildRecord,
    private readonly present: ReadonlySet<string>,
  ) {
    this.#asLoaded = digest(record);
  }

  static async open(workspace: Workspace, root: string): Promise<BuildCache> {
    const { fs, info } = workspace;
    const folder = folderOf(workspace, root);
    const [record, entries] = await Promise.all([
      readRecord(workspace, root),
      fs.readdir(folder).catch(() => []),
      fs.mkdir(folder, { mode: 0o700 }).catch((cause: unknown) => {
        throw new UserError(`Could not keep builds in ${info.cacheFolder}: ${reasonFor(cause)}.`, {
          hint: "Make room there, or set XDG_CACHE_HOME to another folder.",
          cause,
        });
      }),
    ]);
    const empty = {
      outlines: {},
      units: {},
      links: {},
      commands: {},
      outputs: {},
      libraries: {},
      sweptAt: 0,
      savesSinceSweep: 0,
    };
    const present = new Set(entries.map(({ name }) => name));
    return new BuildCache(workspace, folder, record ?? empty, present);
  }

  /** Where CMake configures and builds. Unlike the rest, it is written again and again. */
  get cmakeFolder(): string {
    return path.join(this.folder, CMAKE_FOLDER);
  }

  /** A path that no build has used. Its name tells the sweep how old it is. */
  newPath(ending: string): string {
    const unique = Math.random().toString(36).slice(2, 10);
    return path.join(this.folder, `${Date.now().toString(36)}-${unique}${ending}`);
  }

  /** Whether a file from an earlier build is still there. */
  has(file: string): boolean {
    return path.dirname(file) === this.folder && this.present.has(path.basename(file));
  }

  /** A record that cannot be saved costs only the time to build again. */
  async save(): Promise<void> {
    const { record } = this;
    if (digest(record) === this.#asLoaded) return;
    const isDue =
      ++record.savesSinceSweep > SAVES_BETWEEN_SWEEPS || Date.now() - record.sweptAt > GRACE_MS;
    if (isDue) {
      Object.assign(record, { sweptAt: Date.now(), savesSinceSweep: 0 });
      await this.#sweep().catch(() => {});
    }
    const text = JSON.stringify({ version: FORMAT_VERSION, digest: digest(record), record });
    // A run waits for this. `writeFile` would start a process to keep the old file's attributes.
    const [{ fs }, draft] = [this.workspace, this.newPath(".json")];
    await fs
      .appendFile(draft, text)
      .then(() => fs.rename(draft, path.join(this.folder, RECORD), { overwrite: true }))
      .catch(() => this.#remove(draft));
  }

  async #sweep(): Promise<void> {
    await this.#forgetRemovedSources();
    const named = new Set([
      ...Object.values(this.record.units).flatMap(({ object, inputs }) =>
        [object, ...inputs].map((file) => path.basename(file)),
      ),
      ...Object.values(this.record.links).map(({ file }) => path.basename(path.dirname(file))),
      CMAKE_FOLDER,
    ]);
    const isOld = (name: string): boolean => Date.now() - parseInt(name, 36) > GRACE_MS;
    const unused = [...this.present].filter(
      (name) => name !== RECORD && !named.has(name) && isOld(name),
    );
    await Promise.all(unused.map((name) => this.#remove(path.join(this.folder, name))));
    await this.#evict();
  }

  async #forgetRemovedSources(): Promise<void> {
    const { outlines, units, links, commands, libraries } = this.record;
    const entries = [outlines, units, links, commands, libraries].flatMap((table) =>
      Object.keys(table).map((key) => ({ table, key })),
    );
    await Promise.all(
      entries.map(async ({ table, key }) => {
        const source = table === units || table === links ? sourceOf(key) : key;
        if (!(await this.workspace.fs.stat(source).catch(() => {}))) delete table[key];
      }),
    );
  }

  /** Removes whole projects, the longest unbuilt first, until the rest fit. */
  async #evict(): Promise<void> {
    const { fs } = this.workspace;
    const parent = path.dirname(this.folder);
    const projects = await Promise.all(
      (await fs.readdir(parent)).map(async ({ name }) => {
        const folder = path.join(parent, name);
        const [{ mtimeMs }, bytes] = await Promise.all([fs.stat(folder), this.#sizeOf(folder)]);
        return { folder, mtimeMs, bytes };
      }),
    );
    let total = 0;
    for (const { folder, mtimeMs, bytes } of projects.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
      total += bytes;
      const mayBeInUse = folder === this.folder || Date.now() - mtimeMs < GRACE_MS;
      if (total > MAX_CACHE_BYTES && !mayBeInUse) await this.#remove(folder);
    }
  }

  async #sizeOf(folder: string): Promise<number> {
    const { fs } = this.workspace;
    const sizes = await Promise.all(
      (await fs.readdir(folder).catch(() => [])).map(({ name, kind, isLink }) => {
        const entry = path.join(folder, name);
        if (kind === "folder" && !isLink) return this.#sizeOf(entry);
        return fs.stat(entry).then(
          ({ size }) => size,
          () => 0,
        );
      }),
    );
    return sizes.reduce((sum, size) => sum + size, 0);
  }

  #remove(entry: string): Promise<void> {
    return this.workspace.fs.remove(entry, { recursive: true }).catch(() => {});
  }
}
