import { Overlay } from "../../widgets/overlay.ts";
import { Screen } from "../../widgets/screen.ts";
import { addTo, type Registration } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { reportFailure, UserError } from "../base/errors.ts";
import type { Bye, OpenRequest } from "../protocol/messages.ts";
import { Commands } from "./commands.ts";
import { InputRouter } from "./input-router.ts";
import { Keymaps } from "./keymaps.ts";
import { PluginLoader, type AnyPlugin } from "./loader.ts";
import { Notify } from "./notify.ts";
import type { WindowState } from "./state.ts";
import { WindowClients } from "./terminals.ts";
import { TypeAhead } from "./type-ahead.ts";

export interface CloseOptions {
  /** What its terminals are told. */
  readonly bye?: Omit<Bye, "type">;
  /** The user has agreed to lose the edits that only this window shows. Otherwise they are kept. */
  readonly discardEdits?: boolean;
}

interface WindowEvents {
  /** Sticky. Its plugins have loaded. */
  ready: void;
  /** Its plugins are about to unload. Not emitted when the whole session ends. */
  close: CloseOptions;
}

/** Whose a window is, when it is not the session's owner's. Both are accounts' names. */
export interface WindowGuest {
  readonly name: string;
  readonly hostName: string;
}

export interface WindowOptions {
  readonly guest?: WindowGuest;
  /** Counted from 1, and never used again in the session. */
  readonly number: number;
  /** It was opened by `tty9 --wait`, and closes with its terminal. */
  readonly temporary: boolean;
  readonly sessionLoader: PluginLoader;
  readonly state: WindowState;
  /** Runs a function with this as the current window. */
  readonly enter: <T>(act: () => T) => T;
  readonly close: (options: CloseOptions) => void;
}

/** One person's screen, with its own copy of every window plugin. */
export class Window extends Emitter<WindowEvents> {
  readonly number: number;
  readonly temporary: boolean;
  readonly guest: WindowGuest | undefined;
  readonly state: WindowState;
  readonly enter: WindowOptions["enter"];
  readonly screen: Screen;
  readonly input: InputRouter;
  readonly terminals: WindowClients;
  readonly notify = new Notify();
  readonly loader: PluginLoader;
  ready = false;
  readonly #close: WindowOptions["close"];
  readonly #openHandlers: ((request: OpenRequest) => unknown)[] = [];

  constructor(options: WindowOptions) {
    super();
    this.number = options.number;
    this.temporary = options.temporary;
    this.guest = options.guest;
    this.state = options.state;
    this.enter = options.enter;
    this.#close = options.close;
    const screen = (this.screen = new Screen(this.enter));
    const typeAhead = new TypeAhead();
    const commands = new Commands(typeAhead, this.report);
    const keymaps = new Keymaps(commands);
    const input = (this.input = new InputRouter(screen, commands, keymaps, typeAhead));
    this.terminals = new WindowClients(screen, input);
    this.loader = new PluginLoader(options.sessionLoader);
    this.loader.offer({ screen, input, commands, keymaps, notify: this.notify });
    this.loader.offerUnbound("window", this);
  }

  /** A guest hears of their own mistakes. Every other failure is the session's. */
  readonly report = (error: unknown): void => {
    if (this.guest && error instanceof UserError) this.notify.error(error);
    else reportFailure(error);
  };

  /** Carries out a command line. Keys typed meanwhile wait for `handler`. */
  onOpenRequest(handler: (request: OpenRequest) => unknown): Registration {
    return addTo(this.#openHandlers, handler);
  }

  async open(request: OpenRequest): Promise<void> {
    const handle = (): Promise<unknown>[] =>
      this.#openHandlers.map(async (handler) => await handler(request));
    await this.input.hold(Promise.all(this.enter(handle)));
  }

  /** Asks nothing. The session ends with its last window. */
  close(options: CloseOptions = {}): void {
    this.#close(options);
  }

  /** For `Windows`, as is `unload`. */
  load(plugins: readonly AnyPlugin[]): Promise<void> {
    return this.enter(() => this.loader.load(plugins));
  }

  unload(options: CloseOptions): void {
    // Whoever awaits a dialog hears that it was cancelled.
    for (const child of this.screen.children) if (child instanceof Overlay) child.close();
    this.emit("close", options);
    this.loader.unloadAll();
    this.state.dispose();
    this.input.dispose();
    void this.terminals.close({ type: "bye", code: 0, ...options.bye });
  }
}
