// The session's repositories: the workspace's own, and those of the files that are open.
import path from "node:path";
import { cached, Queue } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { findRoot } from "../../git/find-root.ts";
import type { SourceDocument } from "../documents/api.ts";
import { LineChanges } from "./line-changes.ts";
import type { GitSessionServices } from "./services.ts";
import { WatchedRepository } from "./watched-repository.ts";

/** A command that may take long, such as a pull. There is one at a time. */
export interface Task {
  /** For the status line: `Pulling`. */
  readonly label: string;
  readonly controller: AbortController;
}

/** Something that Undo in Git takes back. */
export interface Step {
  /** To follow "Undo": `discarding the changes to a.c`. */
  readonly label: string;
  /** The memory that it holds. */
  readonly bytes: number;
  /** The names of its files that have changed since, and that the undo would replace. */
  changedSince?(): Promise<string[]>;
  undo(): Promise<void>;
}

export class Repositories extends Owner {
  /** The newest last. */
  readonly steps: Step[] = [];
  /** Commit messages that were written but not used, by repository. */
  readonly drafts = new Map<string, string>();
  task: Task | undefined;
  readonly #byRoot = new Map<string, WatchedRepository>();
  readonly #files = new Map<SourceDocument, LineChanges>();
  readonly #discoveries = new Queue();
  #own: WatchedRepository | undefined;

  constructor(
    readonly services: GitSessionServices,
    readonly changed: () => void,
  ) {
    super();
    const { documents, session, workspace, run } = services;
    const follow = (document: SourceDocument): void => {
      this.#files.get(document)?.dispose();
      if (!document.path) return;
      this.#files.set(document, new LineChanges(documents, document, document.path));
      void this.discover();
    };
    this.own(documents.on("open", follow));
    this.own(documents.on("rename", ({ document }) => follow(document)));
    this.own(documents.on("save", (document) => this.at(document.path)?.refreshSoon()));
    this.own(
      documents.on("change", ({ document }) => {
        this.#files.get(document)?.updateSoon();
        // Another program has written the file.
        queueMicrotask(() => document.changed || this.at(document.path)?.refreshSoon());
      }),
    );
    this.own(
      documents.on("close", (document) => {
        this.#files.get(document)?.dispose();
        if (this.#files.delete(document)) void this.discover();
      }),
    );
    this.own(session.on("attach", this.refreshSoon));
    this.own(workspace.on("connect", this.refreshSoon));
    this.own(run.on("stopped", this.refreshSoon));
    this.onDispose(() => {
      for (const each of [...this.#files.values(), ...this.all]) each.dispose();
    });
    documents.all.forEach(follow);
  }

  get all(): WatchedRepository[] {
    return [...this.#byRoot.values()];
  }

  /** That of an open file, else the workspace's. */
  at(file: string | undefined): WatchedRepository | undefined {
    return this.linesOf(file)?.place?.watched ?? this.#own;
  }

  linesOf(file: string | undefined): LineChanges | undefined {
    const document = file === undefined ? undefined : this.services.documents.find(file);
    return document && this.#files.get(document);
  }

  /** The open files that lie in a repository. */
  filesIn(watched: WatchedRepository): LineChanges[] {
    return [...this.#files.values()].filter(({ place }) => place?.watched.root === watched.root);
  }

  readonly refreshSoon = (): void => {
    for (const each of this.all) each.refreshSoon();
  };

  /** Finds the repository of the workspace, and of each file that has none yet, or of `all`. */
  discover({ all = false } = {}): Promise<void> {
    return this.#discoveries.run(async () => {
      const { fs, info } = this.services.workspace;
      const roots = new Map<string, Promise<string | undefined>>();
      const find = async (folder: string): Promise<WatchedRepository | undefined> => {
        const root = await cached(roots, folder, () => findRoot(fs, folder));
        return root === undefined || this.disposed ? undefined : this.#watch(root);
      };
      const former = this.#own;
      this.#own = await find(info.root);
      let hasMoved = former !== this.#own;
      const pending = [...this.#files.values()].filter((each) => all || hasMoved || !each.place);
      await Promise.all(
        pending.map(async (lines) => {
          const real = await fs.realpath(lines.path).catch(() => lines.path);
          const watched = await find(path.dirname(real));
          const place = watched && { watched, name: path.relative(watched.root, real) };
          if (watched === lines.place?.watched && place?.name === lines.place?.name) return;
          lines.moveTo(place);
          hasMoved = true;
        }),
      );
      for (const watched of this.all) {
        // It may have been found while `git init` or `git clone` was still making it.
        if (watched.fault && !watched.repository) watched.refreshSoon();
        if (watched === this.#own || this.filesIn(watched).length > 0) continue;
        this.#byRoot.delete(watched.root);
        watched.dispose();
      }
      if (hasMoved) this.changed();
    });
  }

  #watch(root: string): WatchedRepository {
    return cached(this.#byRoot, root, () => {
      const watched: WatchedRepository = new WatchedRepository(this.services, root, () => {
        for (const lines of this.filesIn(watched)) void lines.followIndex();
        this.changed();
      });
      watched.refreshSoon();
      return watched;
    });
  }
}
