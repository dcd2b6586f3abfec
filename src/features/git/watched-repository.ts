import path from "node:path";
import { Delay, Queue } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { Repository } from "../../git/repository.ts";
import { OPERATION_FILES, readStatus, type Status } from "../../git/status.ts";
import type { GitSessionServices } from "./services.ts";

const SETTLE_MS = 50;
/** A repository that keeps changing is left alone for this many times as long as it took to read. */
const REST_FACTOR = 4;

/** A repository and its status, which follows git's own files. */
export class WatchedRepository extends Owner {
  /** Absent until git has accepted the folder. */
  repository: Repository | undefined;
  status: Status | undefined;
  /** Why there is no status. */
  fault: unknown;
  /** Differs whenever the index may. */
  indexVersion: string | undefined;
  readonly #watches = new Map<string, Owner>();
  readonly #readings = new Queue();
  /** The reading that has not begun yet. All who ask meanwhile share it. */
  #next: Promise<Status> | undefined;
  #delay: Delay | undefined;
  #restUntil = 0;

  constructor(
    private readonly services: Pick<GitSessionServices, "workspace" | "session">,
    readonly root: string,
    private readonly onChange: () => void,
  ) {
    super();
    this.onDispose(() => this.#delay?.dispose());
  }

  /** Nothing is read while nobody looks. Attaching makes up for that. */
  readonly refreshSoon = (): void => {
    if (this.#delay || this.disposed || !this.services.session.attached) return;
    this.#delay = new Delay(Math.max(SETTLE_MS, this.#restUntil - performance.now()), () =>
      this.refresh().catch(() => {}),
    );
    this.#delay.request();
  };

  /** The status as of this call, or later. */
  refresh(): Promise<Status> {
    return (this.#next ??= this.#readings.run(async () => {
      this.#delay?.dispose();
      this.#next = this.#delay = undefined;
      const start = performance.now();
      try {
        const status = await this.#read();
        [this.status, this.fault] = [status, undefined];
        return status;
      } catch (error) {
        [this.status, this.fault] = [undefined, error];
        throw error;
      } finally {
        this.#restUntil = performance.now() + (performance.now() - start) * REST_FACTOR;
        if (!this.disposed) this.onChange();
      }
    }));
  }

  async #read(): Promise<Status> {
    const { workspace } = this.services;
    const repository = (this.repository ??= await Repository.open(workspace, this.root));
    await this.#watch(repository, this.status);
    const index = path.join(repository.gitFolder, "index");
    this.indexVersion = (await workspace.fs.stat(index).catch(() => undefined))?.version;
    const status = await readStatus(repository);
    // A branch that had no watch yet may have moved while it was read.
    const hasNewRefs = await this.#watch(repository, status);
    if (hasNewRefs && status.upstream) this.refreshSoon();
    return status;
  }

  /**
   * Single files are watched, because git touches others when it only reads, as with a split index.
   * Resolves to whether any is new.
   */
  async #watch({ gitFolder, commonFolder }: Repository, status?: Status): Promise<boolean> {
    const { branch, upstream } = status ?? {};
    const own = ["HEAD", "index", "logs/HEAD", ...Object.keys(OPERATION_FILES)];
    const refs = [branch && `refs/heads/${branch}`, upstream && `refs/remotes/${upstream}`];
    const shared = ["config", "reftable/tables.list", ...refs.filter((ref) => ref !== undefined)];
    const wanted = [
      ...own.map((name) => path.join(gitFolder, name)),
      ...shared.map((name) => path.join(commonFolder, name)),
    ];
    for (const [file, watch] of this.#watches) {
      if (!wanted.includes(file) && this.#watches.delete(file)) watch.dispose();
    }
    const added = wanted.filter((file) => !this.#watches.has(file));
    await Promise.all(
      added.map(async (file) => {
        const owner = this.own(new Owner());
        this.#watches.set(file, owner);
        owner.own(await this.services.workspace.fs.watch(file, this.refreshSoon));
      }),
    );
    return added.length > 0;
  }
}
