import path from "node:path";
import { memoized } from "../../base/async.ts";
import type { Workspace } from "../../workspace/workspace.ts";

const MAX_SOURCE_BYTES = 4 * 1024 * 1024;
/** How much of a folder is searched for a file that a tool named without its path. */
const MAX_SEARCHED_FILES = 5000;

export function isSystemFile(file: string): boolean {
  return /^\/(usr\/(local\/)?(include|lib\w*)|lib\w*|nix\/store|Library|Applications)\//.test(file);
}

/** Finds and reads the files that tools' messages name. Each is asked for once. */
export class SourceFiles {
  #known: Promise<readonly string[]> | undefined;

  /** Files that are not `known` are looked for under `cwd`. `texts` stand in for what is on disk. */
  constructor(
    private readonly workspace: Workspace,
    private readonly cwd: string,
    known?: readonly string[],
    private readonly texts?: ReadonlyMap<string, Buffer>,
  ) {
    this.#known = known && Promise.resolve(known);
  }

  /** Tries `folders`, then the working folder, then the one file whose path ends in `name`. */
  async find(name: string, folders: readonly string[] = []): Promise<string | undefined> {
    const guesses = [...folders, this.cwd].map((folder) => path.resolve(folder, name));
    const present = await Promise.all(guesses.map((guess) => this.#isFile(guess)));
    if (present.includes(true)) return guesses[present.indexOf(true)];
    if (path.isAbsolute(name)) return undefined;
    const ending = `/${path.normalize(name).replace(/^(\.\.\/)+/, "")}`;
    const matches = (await this.all()).filter((f) => f.endsWith(ending));
    return matches.length === 1 ? matches[0] : undefined;
  }

  all(): Promise<readonly string[]> {
    return (this.#known ??= this.#search());
  }

  /** None, where the file cannot be read. */
  readonly lines = memoized((file: string): Promise<readonly string[]> =>
    this.#read(file).then(
      (bytes) => new TextDecoder().decode(bytes).split(/\r\n?|\n/),
      () => [],
    ),
  );

  readonly #isFile = memoized(async (file: string) => {
    if (this.texts?.has(file)) return true;
    return (await this.workspace.fs.stat(file).catch(() => undefined))?.kind === "file";
  });

  async #read(file: string): Promise<Buffer> {
    return (
      this.texts?.get(file) ?? this.workspace.fs.readFile(file, { maxBytes: MAX_SOURCE_BYTES })
    );
  }

  async #search(): Promise<string[]> {
    const files: string[] = [];
    try {
      for await (const batch of this.workspace.search.files(this.cwd)) {
        files.push(...batch.map((file) => path.join(this.cwd, file)));
        if (files.length > MAX_SEARCHED_FILES) break;
      }
    } catch {
      // The folder is gone or closed to us, which leaves the message without a place.
    }
    return files;
  }
}
