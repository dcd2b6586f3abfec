// Notices what other programs do to files that are not open, such as a checkout or a generator.
import { Delay, Queue } from "../base/async.ts";
import { Owner } from "../base/disposable.ts";
import { reportFailure } from "../base/errors.ts";
import { entriesOf } from "../run/c/layout.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** All of a user's programs share one allowance of watches. */
const MAX_FOLDERS = 50;
const MAX_FILES_IN_FOLDER = 1000;
/** A running program may write to a file in the folder without end. */
const SETTLE_MS = 300;

export interface DiskChange {
  readonly path: string;
  readonly kind: "created" | "changed" | "deleted";
}

export class DiskChanges extends Owner {
  readonly #folders = new Map<string, Owner>();

  /** The first report from a folder may name files that have not changed. */
  constructor(
    private readonly workspace: Workspace,
    private readonly counts: (file: string) => boolean,
    private readonly onChange: (changes: readonly DiskChange[]) => void,
  ) {
    super();
    this.onDispose(() => this.watch([]));
  }

  /** Replaces the folders that are watched. The most important come first. */
  watch(folders: readonly string[]): void {
    const wanted = this.disposed ? [] : [...new Set(folders)].slice(0, MAX_FOLDERS);
    for (const [folder, owner] of this.#folders) {
      if (!wanted.includes(folder) && this.#folders.delete(folder)) owner.dispose();
    }
    for (const folder of wanted.filter((each) => !this.#folders.has(each))) {
      const owner = new Owner();
      this.#folders.set(folder, owner);
      // The link to the workspace may be down. The next call tries again.
      this.#follow(folder, owner).catch(() => this.#folders.delete(folder));
    }
  }

  async #follow(folder: string, owner: Owner): Promise<void> {
    const { fs } = this.workspace;
    const list = async (): Promise<string[]> =>
      (await entriesOf(this.workspace, folder))
        .map(({ path }) => path)
        .filter(this.counts)
        .slice(0, MAX_FILES_IN_FOLDER);
    // Most folders never change, so no version is asked for until one does.
    let versions = new Map<string, string | undefined>((await list()).map((it) => [it, ""]));
    const compare = async (): Promise<void> => {
      const before = versions;
      const stats = (await list()).map(
        async (file) => [file, (await fs.stat(file).catch(() => undefined))?.version] as const,
      );
      versions = new Map(await Promise.all(stats));
      const changes = [...new Set([...before.keys(), ...versions.keys()])]
        .filter((path) => before.get(path) !== versions.get(path))
        .map((path): DiskChange => {
          const kind = before.has(path) ? "changed" : "created";
          return { path, kind: versions.has(path) ? kind : "deleted" };
        });
      if (changes.length > 0 && !owner.disposed) this.onChange(changes);
    };
    const turns = new Queue();
    const settled = owner.own(new Delay(SETTLE_MS, () => turns.run(compare).catch(reportFailure)));
    owner.own(await fs.watch(folder, () => settled.request()));
  }
}
