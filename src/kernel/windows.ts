import { AsyncLocalStorage } from "node:async_hooks";
import { removeFrom } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { UserError } from "../base/errors.ts";
import type { AnyPlugin, PluginLoader } from "./loader.ts";
import { WindowState, type StateStore } from "./state.ts";
import { Window, type CloseOptions } from "./window.ts";

const MAX_WINDOWS = 64;

interface WindowsEvents {
  /** It has no plugins yet. */
  create: Window;
  /** Its plugins have loaded, and it is about to be `ready`. */
  load: Window;
  close: Window;
  /** The last window has asked to close. It is still there: the session is to end. */
  empty: CloseOptions;
  /** The session is ending, and every window's plugins are about to unload. */
  unload: void;
}

/** A session's windows. */
export class Windows extends Emitter<WindowsEvents> {
  /** The oldest first. */
  readonly all: Window[] = [];
  /** The one that was used last comes last. */
  readonly #byUse: Window[] = [];
  readonly #entered = new AsyncLocalStorage<Window>();
  #serial = 0;

  constructor(
    private readonly loader: PluginLoader,
    private readonly state: StateStore,
  ) {
    super();
  }

  /** Those whose plugins have loaded. */
  get ready(): Window[] {
    return this.all.filter(({ ready }) => ready);
  }

  /**
   * The window whose key, click or frame led to the running code, however much later. For any
   * other code, such as a timer's, the one that was used last.
   */
  get current(): Window {
    const entered = this.#entered.getStore();
    return entered?.ready && this.all.includes(entered) ? entered : this.lastUsed()!;
  }

  /** Prefers one that is ready, and that a terminal shows. */
  lastUsed(accepts: (window: Window) => boolean = () => true): Window | undefined {
    const accepted = this.#byUse.filter(accepts);
    return (
      accepted.findLast(({ ready, terminals }) => ready && terminals.attached) ??
      accepted.findLast(({ ready }) => ready) ??
      accepted.at(-1)
    );
  }

  create({ temporary = false, guest }: Partial<Pick<Window, "temporary" | "guest">> = {}): Window {
    if (this.all.length >= MAX_WINDOWS) {
      throw new UserError(`This session has ${MAX_WINDOWS} windows, which is the limit.`, {
        hint: "Run tty9 to return to one, and quit it.",
      });
    }
    // The oldest window that is not temporary is the one whose layout outlives the session.
    const primary = (): Window | undefined => this.all.find((each) => !each.temporary);
    const restores = !temporary && primary() === undefined;
    const window: Window = new Window({
      number: ++this.#serial,
      temporary,
      guest,
      sessionLoader: this.loader,
      state: new WindowState(this.state, restores, () => primary() === window),
      // Following a context slows every promise, so a lone window goes without.
      enter: (act) => (this.all.length > 1 ? this.#entered.run(window, act) : act()),
      close: (options) => this.#close(window, options),
    });
    this.all.push(window);
    this.#byUse.push(window);
    window.terminals.on("use", () => {
      if (this.#byUse.at(-1) === window) return;
      removeFrom(this.#byUse, window);
      this.#byUse.push(window);
    });
    this.emit("create", window);
    return window;
  }

  async load(window: Window, plugins: readonly AnyPlugin[]): Promise<void> {
    await window.load(plugins);
    if (!this.all.includes(window)) return window.loader.unloadAll();
    window.ready = true;
    window.enter(() => {
      this.emit("load", window);
      window.emitSticky("ready");
    });
  }

  unloadAll(): void {
    this.emit("unload");
    for (const window of this.all) window.loader.unloadAll();
  }

  /** Runs a function in no window, as for work that outlives the command that starts it. */
  leave<T>(act: () => T): T {
    return this.#entered.exit(act);
  }

  #close(window: Window, options: CloseOptions): void {
    if (!this.all.includes(window)) return;
    if (this.all.length === 1) return this.emit("empty", options);
    void this.state.save();
    removeFrom(this.all, window);
    removeFrom(this.#byUse, window);
    window.unload(options);
    if (this.all.length === 1) this.#entered.disable();
    this.emit("close", window);
  }
}
