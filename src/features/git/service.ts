// Looks for repositories. The rest of the feature loads once there is one.
import path from "node:path";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { findRoot } from "../../git/find-root.ts";
import type { GitService } from "./api.ts";
import type { Repositories } from "./repositories.ts";
import type { GitSessionServices } from "./services.ts";

/** After the first frame, so that it and the keys typed ahead go first. */
const START_MS = 100;

export class LazyGit extends Emitter<{ change: void }> implements GitService {
  loaded: Repositories | undefined;
  #loading: Promise<Repositories> | undefined;
  #whileEnabled: Owner | undefined;
  /** Until it has been requested. */
  #start: Delay | undefined;

  constructor(private readonly services: GitSessionServices) {
    super();
  }

  get enabled(): boolean {
    return this.#whileEnabled !== undefined;
  }

  enable(): void {
    const { documents, workspace } = this.services;
    const { fs, info } = workspace;
    const owner = (this.#whileEnabled = new Owner());
    const look = async (folder: string): Promise<void> => {
      if (!this.#loading && (await findRoot(fs, folder)) && !owner.disposed) await this.load();
    };
    const lookAt = (file?: string): unknown => file && look(path.dirname(file));
    const lookAgain = (): unknown => this.loaded?.discover() ?? look(info.root);
    const start = new Delay(START_MS, async () => {
      void look(info.root);
      for (const document of documents.all) lookAt(document.path);
      owner.own(documents.on("open", (document) => lookAt(document.path)));
      const watch = await fs.watch(path.join(info.root, ".git"), lookAgain).catch(() => undefined);
      if (watch) owner.own(watch);
    });
    this.#start = owner.own(start);
    this.emit("change");
  }

  notePainted(): void {
    this.#start?.request();
    this.#start = undefined;
  }

  dispose(): void {
    this.#whileEnabled?.dispose();
    this.#whileEnabled = this.#start = this.#loading = this.loaded = undefined;
    this.emit("change");
  }

  load(): Promise<Repositories> {
    const owner = this.#whileEnabled;
    return (this.#loading ??= import("./repositories.ts").then(({ Repositories }) => {
      const repositories = new Repositories(this.services, () => this.emit("change"));
      if (owner && !owner.disposed) this.loaded = owner.own(repositories);
      else repositories.dispose();
      void repositories.discover();
      return repositories;
    }));
  }
}
