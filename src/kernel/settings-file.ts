import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { Queue } from "../base/async.ts";
import type { Disposable } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { reasonFor, UserError } from "../base/errors.ts";
import { readJsonObject } from "../base/json-file.ts";
import { setAt, type Json } from "../base/values.ts";
import type { FileSystem } from "../workspace/workspace.ts";

export const SETTINGS_VERSION = 1;

const WATCH_DELAY_MS = 400;

type Tree = Record<string, unknown>;

/** A JSON file that people edit too. Changing a value keeps their comments and other keys. */
export class SettingsFile extends Emitter<{ change: void; fault: UserError }> {
  readonly #turns = new Queue();
  #tree: Tree = {};
  #unwritten = 0;
  #lastFault: string | undefined;

  constructor(
    private readonly fs: FileSystem,
    readonly path: string,
    /** The object in the file that is tty9's own, and carries its version. */
    readonly ownKeys: readonly string[] = [],
  ) {
    super();
  }

  get tree(): Readonly<Tree> {
    return this.#tree;
  }

  /** A broken file is announced and left as it is; the values from before stay in force. */
  reload(): Promise<void> {
    return this.#turns.run(async () => {
      try {
        const { tree } = await readJsonObject(this.fs, this.path);
        this.#lastFault = undefined;
        if (this.#unwritten > 0 || JSON.stringify(tree) === JSON.stringify(this.#tree)) return;
        this.#tree = tree;
        this.emit("change");
      } catch (cause) {
        const fault = this.#explain("read", cause);
        if (fault.message !== this.#lastFault) this.emit("fault", fault);
        this.#lastFault = fault.message;
      }
    });
  }

  /** Begins a moment later, so that the first screen does not wait for it. */
  async watch(): Promise<Disposable | undefined> {
    await pause(WATCH_DELAY_MS, undefined, { ref: false });
    const watch = await this.fs.watch(this.path, () => void this.reload()).catch(() => undefined);
    await this.reload();
    return watch;
  }

  /** Takes effect at once, and lasts for this session even where it cannot be stored. */
  async set(keys: readonly string[], value: Json | undefined): Promise<void> {
    setAt(this.#tree, keys, value);
    this.emit("change");
    this.#unwritten++;
    try {
      await this.#turns.run(() => this.#write(keys, value));
    } catch (cause) {
      throw this.#explain("change", cause);
    } finally {
      this.#unwritten--;
    }
  }

  /**
   * Resolves once every value that has been set is stored, or has failed to be.
   * @internal
   */
  flush(): Promise<void> {
    return this.#turns.run(() => {});
  }

  async #write(keys: readonly string[], value: Json | undefined): Promise<void> {
    const { withValueAt } = await import("../base/lenient-json.ts");
    let { text } = await readJsonObject(this.fs, this.path);
    const versionKeys = [...this.ownKeys, "version"];
    if (this.ownKeys.every((key, depth) => keys[depth] === key)) {
      text = withValueAt(text, versionKeys, (old) => old ?? SETTINGS_VERSION);
    }
    await this.fs.mkdir(path.dirname(this.path));
    await this.fs.writeFile(
      this.path,
      withValueAt(text, keys, () => value),
    );
  }

  #explain(verb: string, cause: unknown): UserError {
    const message =
      cause instanceof UserError
        ? cause.message
        : `Could not ${verb} ${this.path}: ${reasonFor(cause)}.`;
    return new UserError(message, { hint: "The file is left as it is until you mend it.", cause });
  }
}
