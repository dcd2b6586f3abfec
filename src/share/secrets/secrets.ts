import path from "node:path";
import { coalesced } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { errorCode } from "../../base/errors.ts";
import { shortPath, typedPath } from "../../base/paths.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { Setting } from "../../kernel/settings.ts";
import { SecretMask } from "./mask.ts";
import { hasSecretName, holdsVariables, HOME_FOLDERS, learnSecrets } from "./secret-files.ts";

/** How much of the workspace is searched for such files, the shallowest first. */
const MAX_FOLDERS = 500;
const MAX_FILE_BYTES = 64 * 1024;
const MAX_MASK_SIZE = 200_000;
const NOT_SEARCHED = new Set([".git", "node_modules", ".cache", ".venv", "venv"]);

type Needs = Pick<Services, "workspace" | "documents" | "run" | "notify">;

/** Finds the files of variables and keys, and keeps a mask of what is in them. */
export class Secrets extends Owner {
  readonly events = new Emitter<{ read: void }>();
  readonly mask = new SecretMask();
  /** Those that have been found, with the version that was last read. */
  readonly #files = new Map<string, string | undefined>();
  readonly #envFiles = new Set<string>();
  #hasSearched = false;
  #pending = 0;

  constructor(
    private readonly services: Needs,
    /** Further names, with `*` for any characters. */
    private readonly names: Setting<string>,
  ) {
    super();
    const { workspace, documents, run } = services;
    const { root } = workspace.info;
    this.own(run.on("create", this.#readFirst));
    this.own(documents.on("open", this.#readFirst));
    this.own(documents.on("rename", this.#readFirst));
    this.own(documents.on("save", () => this.#read()));
    // A folder that never rests must not hold the frames back.
    this.#watch(root, () => void this.#read());
    this.own(
      names.follow(() => {
        this.#hasSearched = false;
        this.#readFirst();
      }),
    );
  }

  /** While it is, the mask may lack something that the screen already shows. */
  get isReading(): boolean {
    return this.#pending > 0;
  }

  isSecret(file: string): boolean {
    return this.#envFiles.has(file) || this.#files.has(file) || this.#isNamedSecret(file);
  }

  /** For the end of a path, or a name alone. */
  mayBeSecret(name: string): boolean {
    return this.isSecret(name) || [...this.#files.keys()].some((it) => it.endsWith(`/${name}`));
  }

  /** The mask, once it knows all that the screen may show. */
  async loadMask(): Promise<SecretMask> {
    while (this.isReading) await new Promise((resolve) => this.events.once("read", resolve));
    return this.mask;
  }

  #isNamedSecret(file: string): boolean {
    const matches = (glob: string): boolean =>
      new RegExp(`(^|/)${glob.replace(/[^\w*]/g, "\\$&").replaceAll("*", "[^/]*")}$`).test(file);
    return hasSecretName(file) || (this.names.value.match(/[^\s,]+/g) ?? []).some(matches);
  }

  /** For when the screen is about to show something new. */
  readonly #readFirst = (): void => {
    this.#pending++;
    void this.#read().finally(() => --this.#pending === 0 && this.events.emit("read"));
  };

  readonly #read = coalesced(async () => {
    if (this.disposed) return;
    const { root, home } = this.services.workspace.info;
    const inHome = HOME_FOLDERS.map((name) => path.join(home, name));
    const searches = this.#hasSearched
      ? [this.#search([root], 1)]
      : [this.#search([root], MAX_FOLDERS), this.#search(inHome, 1)];
    this.#hasSearched = true;
    const { size } = this.mask;
    await Promise.all([...searches, this.#findInUse()]);
    await Promise.all([...this.#files.keys()].map((file) => this.#learn(file)));
    if (this.mask.size !== size) this.events.emit("read");
  });

  /** A level of folders at a time, so that a remote workspace takes few round trips. */
  async #search(level: readonly string[], most: number): Promise<void> {
    const { fs } = this.services.workspace;
    const listings = level.map(async (folder) => {
      const entries = await fs.readdir(folder).catch(() => []);
      return entries.map((entry) => ({ ...entry, file: path.join(folder, entry.name) }));
    });
    const next: string[] = [];
    for (const { name, kind, isLink, file } of (await Promise.all(listings)).flat()) {
      if (kind === "file" && this.#isNamedSecret(file)) this.#add(file);
      else if (kind === "folder" && !isLink && !NOT_SEARCHED.has(name)) next.push(file);
    }
    const room = most - level.length;
    if (room > 0 && next.length > 0) await this.#search(next.slice(0, room), room);
  }

  /** The files that runs load, and the secret ones that are open, under either name of a link. */
  async #findInUse(): Promise<void> {
    const { run, documents, workspace } = this.services;
    for (const typed of await run.listEnvFiles()) {
      const file = typedPath(workspace.info, typed);
      this.#envFiles.add(file);
      this.#add(file);
    }
    const checks = documents.all.map(async ({ path: file }) => {
      const real = file && (await workspace.fs.realpath(file).catch(() => file));
      if (real && (this.isSecret(file) || this.isSecret(real))) this.#add(file);
    });
    await Promise.all(checks);
  }

  #add(file: string): void {
    if (this.#files.has(file)) return;
    this.#files.set(file, undefined);
    this.#watch(file, this.#readFirst);
  }

  #watch(target: string, onChange: () => void): void {
    this.services.workspace.fs.watch(target, onChange).then(
      (watch) => this.own(watch),
      () => {},
    );
  }

  /** What a file once held stays hidden, since the console may still show it. */
  async #learn(file: string): Promise<void> {
    const { workspace, notify } = this.services;
    const stat = await workspace.fs.stat(file).catch(() => undefined);
    if (stat?.kind !== "file" || stat.version === this.#files.get(file)) return;
    this.#files.set(file, stat.version);
    const name = shortPath(workspace.info, file);
    if (stat.size > MAX_FILE_BYTES || this.mask.size > MAX_MASK_SIZE) {
      notify.info(`There is too much to hide in ${name}: it is hidden in the editor only.`);
      return;
    }
    try {
      const [bytes, real] = await Promise.all([
        workspace.fs.readFile(file, { maxBytes: MAX_FILE_BYTES }),
        workspace.fs.realpath(file),
      ]);
      // A link that is named as a secret leads to one.
      if (!this.#files.has(real)) this.#files.set(real, stat.version);
      const isEnv = this.#envFiles.has(file) || holdsVariables(file) || holdsVariables(real);
      learnSecrets(this.mask, bytes, file, isEnv);
    } catch (error) {
      // What this account cannot read, it cannot show either.
      if (errorCode(error) !== "EACCES") this.#files.set(file, undefined);
    }
  }
}
