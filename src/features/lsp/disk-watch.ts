// Tells a running server of changes to the files that it reads from the disk.
import path from "node:path";
import { Owner } from "../../base/disposable.ts";
import { DiskChanges } from "../../language/disk-changes.ts";
import type { Client } from "../../language/lsp/client.ts";
import { speaks, type ServerDefinition } from "../../language/lsp/definitions.ts";
import { projectFiles } from "../../language/project-files.ts";
import { detectLanguage } from "../../text/syntax/languages.ts";
import type { Workspace } from "../../workspace/workspace.ts";

/** Nobody has asked for this search, so it stays small. */
const MAX_LISTED = 10_000;
const MANIFEST =
  /\/(go\.(mod|sum|work)|Cargo\.(toml|lock)|(package|[jt]sconfig)\.json|pyproject\.toml)$/;

export class DiskWatch extends Owner {
  readonly #changes: DiskChanges;
  readonly #search = new AbortController();
  #open: readonly string[] = [];
  #nearby: readonly string[] | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly definition: ServerDefinition,
    client: Client,
  ) {
    super();
    this.#changes = this.own(
      new DiskChanges(workspace, this.#counts, (changes) => client.noteDiskChanges(changes)),
    );
    this.onDispose(() => this.#search.abort());
  }

  /** Watches the folders of these files, and those nearest to the first that is ever given. */
  follow(files: readonly string[]): void {
    this.#open = files;
    const [first] = files;
    if (first && !this.#nearby) {
      this.#nearby = [];
      projectFiles(this.workspace, first, this.#counts, this.#search.signal, MAX_LISTED).then(
        (found) => {
          this.#nearby = [...new Map(found.map((it) => [path.dirname(it), it])).values()];
          this.follow(this.#open);
        },
        // The open files' own folders are still watched.
        () => {},
      );
    }
    this.#changes.watch([...files, ...(this.#nearby ?? [])].map((it) => path.dirname(it)));
  }

  readonly #counts = (file: string): boolean =>
    MANIFEST.test(file) || speaks(this.definition, detectLanguage(file, "").name);
}
