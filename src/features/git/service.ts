// Looks for repositories. The rest of the feature loads once there is one.
import path from "node:path";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { findRoot } from "../../git/find-root.ts";
import type { SourceDocument } from "../documents/api.ts";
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
    const owner = (this.#whileEnabled = new Owner());
    const lookAt = ({ path: file }: SourceDocument): unknown =>
      file && this.#look(path.dirname(file));
    // It must not read the status, which may touch the folder that is watched.
    const lookAtRoot = (): unknown => this.loaded?.discover() ?? this.#look(workspace.info.root);
    const start = new Delay(START_MS, async () => {
      this.lookAgain();
      owner.own(documents.on("open", lookAt));
      owner.own(documents.on("rename", ({ document }) => lookAt(document)));
      const watch = await workspace.fs
        .watch(path.join(workspace.info.root, ".git"), lookAtRoot)
        .catch(() => undefined);
      if (watch) owner.own(watch);
    });
    this.#start = owner.own(start);
    this.emit("change");
  }

  lookAgain(): void {
    const { documents, workspace } = this.services;
    if (this.loaded) {
      this.loaded.refreshSoon();
      void this.loaded.discover({ all: true });
    } else if (this.enabled) {
      const folders = documents.all.flatMap(({ path: file }) => (file ? path.dirname(file) : []));
      for (const folder of new Set([workspace.info.root, ...folders])) void this.#look(folder);
    }
  }

  async #look(folder: string): Promise<void> {
    if (this.#loading || !(await findRoot(this.services.workspace.fs, folder))) return;
    if (this.enabled) await this.load();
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
