// What is kept, and when. It lives where the session runs, so it costs an ssh link nothing.
import path from "node:path";
import { Emitter } from "../../base/emitter.ts";
import { reasonFor } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import type { FileWrite } from "../documents/api.ts";
import type { HistorySessionServices } from "./services.ts";
import { readSources, type Sources } from "./sources.ts";
import { VersionStore, type Tag, type Version } from "./store.ts";

/** A save of a longer text keeps no version. */
export const MAX_SAVED_CHARACTERS = 2 ** 20;

/** A project's sources when its tests last passed. */
export interface Checkpoint extends Sources {
  readonly folder: string;
  readonly time: number;
}

/** As stored: contents are Latin-1, one character to a byte, by their paths from the folder. */
interface StoredCheckpoint {
  readonly isWhole: boolean;
  readonly files: readonly (readonly [name: string, content: string])[];
}

export class History extends Emitter<{ keep: void }> {
  readonly #store: VersionStore;
  #hasComplained = false;

  constructor(
    private readonly services: HistorySessionServices,
    readonly megabytes: () => number,
  ) {
    super();
    const { fs, info } = services.machine;
    // Beside the hosts' folders: a student finds it from any machine that shares their home.
    const folder = path.join(path.dirname(info.stateFolder), "local-history");
    this.#store = new VersionStore(fs, folder, () => megabytes() * 2 ** 20);
  }

  versionsOf(file: string): Promise<Version[]> {
    return this.#store.list(this.#keyOf(file));
  }

  read(version: Version): Promise<Buffer> {
    return this.#store.read(version);
  }

  /** Those of the workspace's files that have versions, deleted ones too. */
  async files(): Promise<string[]> {
    const { root } = this.services.workspace.info;
    return (await this.#store.keys())
      .map((key) => [key, key.slice(key.indexOf(":") + 1)] as const)
      .filter(([key, file]) => key === this.#keyOf(file) && isWithin(root, file))
      .flatMap(([, file]) => (file.endsWith("/") ? [] : file));
  }

  /** Resolves to whether it was kept. A failure is told once, until it works again. */
  async keep(file: string, bytes: Buffer, tag: Tag): Promise<boolean> {
    try {
      const isKept = await this.#store.add(this.#keyOf(file), bytes, tag);
      this.#hasComplained = false;
      this.emit("keep");
      return isKept;
    } catch (error) {
      const complaint = `Local history could not keep a version: ${reasonFor(error)}.`;
      if (!this.#hasComplained) {
        this.services.notify.info(`${complaint} Your file is not affected.`);
      }
      this.#hasComplained = true;
      return false;
    }
  }

  async keepSave({ path: file, bytes, replaced }: FileWrite): Promise<void> {
    // Both at once, so that the next save cannot come between them.
    await Promise.all([
      replaced && this.keep(file, replaced, "found"),
      bytes && this.keep(file, bytes, "saved"),
    ]);
  }

  /** Keeps the file that is run, and the open files in its folder and below. */
  async keepRun(file: string): Promise<void> {
    const { documents, workspace } = this.services;
    const folder = path.dirname(file);
    const open = documents.all.filter(
      (each) => each.path && !each.changed && isWithin(folder, each.path),
    );
    const kept = open
      .filter(({ text }) => text.length > 0 && text.length <= MAX_SAVED_CHARACTERS)
      .map((each) => this.keep(each.path!, each.toBytes(), "run"));
    await Promise.all(kept);
    if (open.some((each) => each.path === file)) return;
    await this.keep(
      file,
      await workspace.fs.readFile(file, { maxBytes: MAX_SAVED_CHARACTERS }),
      "run",
    );
  }

  carryOver(from: string, to: string): Promise<void> {
    return this.#store.copy(this.#keyOf(from), this.#keyOf(to));
  }

  /** For when the tests start: the user may edit while they run. */
  readSources(folder: string): Promise<Sources> {
    const { documents, workspace } = this.services;
    const open = documents.all.flatMap((each) => each.path ?? []);
    return readSources(
      workspace,
      folder,
      open.filter((file) => isWithin(folder, file)),
    );
  }

  /** Keeps all the sources as one version of the folder, and tags the files that have a history. */
  async keepTested(folder: string, { files, isWhole }: Sources, passed: boolean): Promise<void> {
    for (const [file, bytes] of files) {
      const hasHistory = (await this.versionsOf(file)).length > 0;
      if (hasHistory) await this.keep(file, bytes, passed ? "passed" : "run");
    }
    if (!passed) return;
    const stored: StoredCheckpoint = {
      isWhole,
      files: [...files]
        .map(([file, bytes]) => [path.relative(folder, file), bytes.toString("latin1")] as const)
        .sort(([a], [b]) => (a < b ? -1 : 1)),
    };
    const project = path.join(folder, "/");
    const earlier = await this.versionsOf(project);
    const isKept = await this.keep(project, Buffer.from(JSON.stringify(stored)), "passed");
    // Only the last is ever shown. Where this one was not kept, an earlier one must not pose as it.
    await this.#store.remove(isKept ? (await this.versionsOf(project)).slice(1) : earlier);
  }

  /** That of the nearest folder, from `start` up, whose tests have passed. */
  async lastPassed(start: string): Promise<Checkpoint | undefined> {
    const [version] = await this.versionsOf(path.join(start, "/"));
    if (!version) return start === "/" ? undefined : this.lastPassed(path.dirname(start));
    const { isWhole, files } = JSON.parse(String(await this.read(version))) as StoredCheckpoint;
    const entries = files.map(
      ([name, content]) => [path.join(start, name), Buffer.from(content, "latin1")] as const,
    );
    return { folder: start, time: version.time, isWhole, files: new Map(entries) };
  }

  /** `HOST:PATH`. The home folder has no host, since many may share it. */
  #keyOf(file: string): string {
    const { remote, home, hostname } = this.services.workspace.info;
    return `${!remote && isWithin(home, file) ? "" : hostname}:${file}`;
  }
}
