// Each deleted thing has a folder of its own in the trash, holding `item` and `info.json`.
import path from "node:path";
import { ignoreMissing } from "../../base/errors.ts";
import { isRecord } from "../../base/values.ts";
import type { Workspace } from "../../workspace/workspace.ts";

const VERSION = 1;
export const MAX_TRASH_BYTES = 50 * 1024 * 1024;
const MAX_ITEMS = 200;

export interface TrashItem {
  readonly folder: string;
  /** Where it was. */
  readonly path: string;
  readonly deletedAt: number;
  readonly bytes: number;
}

/** Outside the project, on the machine that the files are on. The oldest items make room. */
export class Trash {
  constructor(private readonly workspace: Workspace) {}

  get #folder(): string {
    return path.join(this.workspace.info.stateFolder, "trash");
  }

  /** The room that a file or a whole folder takes. */
  async measure(file: string): Promise<number> {
    const { stdout } = await this.workspace.proc.exec("du", ["-sk", "--", file]);
    return (parseInt(stdout, 10) || 0) * 1024;
  }

  async put(file: string, bytes: number): Promise<void> {
    const { fs } = this.workspace;
    const deletedAt = Date.now();
    const folder = path.join(this.#folder, `${deletedAt}-${Math.random().toString(36).slice(2)}`);
    const info = JSON.stringify({ version: VERSION, path: file, deletedAt, bytes });
    await fs.mkdir(folder, { mode: 0o700 });
    try {
      await fs.writeFile(path.join(folder, "info.json"), info);
      await fs.rename(file, path.join(folder, "item"));
    } catch (error) {
      // A move between disks can fail after the copy, with part of the original already gone.
      const entries = await fs.readdir(folder);
      if (!entries.some(({ name }) => name === "item")) await this.#discard(folder);
      throw error;
    }
    await this.#trim();
  }

  /** The newest first. */
  async list(): Promise<TrashItem[]> {
    const entries = (await this.workspace.fs.readdir(this.#folder).catch(ignoreMissing)) ?? [];
    const items = await Promise.all(entries.map(({ name }) => this.#read(name).catch(() => [])));
    return items.flat().sort((a, b) => b.deletedAt - a.deletedAt);
  }

  /** Fails with `EEXIST` rather than replace anything. */
  async restore(item: TrashItem, to: string): Promise<void> {
    await this.workspace.fs.mkdir(path.dirname(to));
    await this.workspace.fs.rename(path.join(item.folder, "item"), to);
    await this.#discard(item.folder);
  }

  async empty(): Promise<void> {
    await this.workspace.fs.remove(this.#folder, { recursive: true }).catch(ignoreMissing);
  }

  async #read(name: string): Promise<TrashItem[]> {
    const folder = path.join(this.#folder, name);
    const source = await this.workspace.fs.readFile(path.join(folder, "info.json"));
    const info: unknown = JSON.parse(source.toString());
    if (!isRecord(info) || info.version !== VERSION || typeof info.path !== "string") return [];
    return [
      { folder, path: info.path, deletedAt: Number(info.deletedAt), bytes: Number(info.bytes) },
    ];
  }

  async #trim(): Promise<void> {
    let total = 0;
    const surplus = (await this.list()).filter(
      ({ bytes }, index) => (total += bytes) > MAX_TRASH_BYTES || index >= MAX_ITEMS,
    );
    await Promise.all(surplus.map(({ folder }) => this.#discard(folder)));
  }

  /** What cannot be removed now is tried again by the next trim. */
  async #discard(folder: string): Promise<void> {
    await this.workspace.fs.remove(folder, { recursive: true }).catch(() => {});
  }
}
