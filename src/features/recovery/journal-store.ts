import path from "node:path";
import { ignoreMissing, UserError } from "../../base/errors.ts";
import type { FileSystem } from "../../workspace/workspace.ts";

/** For all of one workspace's journals: students have small quotas. */
const MAX_TOTAL_BYTES = 16 * 1024 * 1024;
const EXTENSION = ".journal";

/** The folder of journals, private to the user. */
export class JournalStore {
  readonly #sizes = new Map<string, number>();
  #serial = 0;

  constructor(
    private readonly fs: FileSystem,
    private readonly folder: string,
  ) {}

  /** Never that of an earlier session's journal, which may be yet to be read. */
  freshPath(): string {
    return path.join(this.folder, `${Date.now()}-${++this.#serial}${EXTENSION}`);
  }

  /** The oldest first. */
  async list(): Promise<string[]> {
    const entries = (await this.fs.readdir(this.folder).catch(ignoreMissing)) ?? [];
    const names = entries.map(({ name }) => name).filter((name) => name.endsWith(EXTENSION));
    return names.sort().map((name) => path.join(this.folder, name));
  }

  async read(file: string): Promise<string> {
    return (await this.fs.readFile(file)).toString();
  }

  async replace(file: string, records: string): Promise<void> {
    this.#reserve(file, Buffer.byteLength(records));
    await this.fs.mkdir(this.folder, { mode: 0o700 });
    await this.fs.writeFile(file, records, { mode: 0o600 });
  }

  async append(file: string, records: string): Promise<void> {
    this.#reserve(file, (this.#sizes.get(file) ?? 0) + Buffer.byteLength(records));
    await this.fs.appendFile(file, records, { mode: 0o600 });
  }

  async remove(file: string): Promise<void> {
    this.#sizes.delete(file);
    await this.fs.remove(file).catch(ignoreMissing);
  }

  /** Keeps a journal that cannot be used, under a name that is not read again. */
  async setAside(file: string): Promise<string> {
    await this.fs.rename(file, `${file}.broken`);
    return `${file}.broken`;
  }

  #reserve(file: string, size: number): void {
    let total = size;
    for (const [other, bytes] of this.#sizes) if (other !== file) total += bytes;
    if (total > MAX_TOTAL_BYTES) {
      throw new UserError(`they are past the limit of ${MAX_TOTAL_BYTES / 2 ** 20} MB`);
    }
    this.#sizes.set(file, size);
  }
}
