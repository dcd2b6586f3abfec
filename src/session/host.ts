import type { Socket } from "node:net";
import { cached, within } from "../base/async.ts";
import { addTo, type Registration } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { describeError, reasonFor, reportFailure, UserError } from "../base/errors.ts";
import type { Login } from "../base/login.ts";
import type { EndReason, Session, SessionEvents } from "../kernel/session.ts";
import { Client } from "../kernel/terminals.ts";
import type { CloseOptions, Window } from "../kernel/window.ts";
import type { Windows } from "../kernel/windows.ts";
import { Channel } from "../protocol/channel.ts";
import {
  PROTOCOL_VERSION,
  WINDOWS_PROTOCOL,
  type Bye,
  type ClientMessage,
  type Hello,
  type SessionMessage,
} from "../protocol/messages.ts";
import type { Launch } from "./connect.ts";

type ClientChannel = Channel<ClientMessage, SessionMessage>;
type RequestHandler = (argument: unknown) => unknown;

/** A task that hangs must not keep a session alive. */
const END_TASK_MS = 10_000;
/** Keys typed this early are for the editor, even on a very busy machine. */
const LOADING_MS = 20_000;
/** The first frame waits this long for the files on the command line, to be drawn once only. */
const FIRST_FRAME_MS = 700;

const KILLED =
  "The session was ended from outside. Unsaved edits come back when you run tty9 again.";
const OTHER_VERSION =
  "This workspace's session runs another version of tty9. " +
  "End it with tty9 kill and start again: unsaved edits come back.";

/** The session's side of its socket: gives each terminal a window, and answers commands. */
export class SessionHost extends Emitter<SessionEvents> implements Session {
  readonly #requestHandlers = new Map<string, RequestHandler[]>();
  readonly #endTasks: ((reason: EndReason) => unknown)[] = [];
  readonly #endGuards: (() => Promise<void>)[] = [];
  readonly #loading = new WeakMap<Window, Promise<void>>();
  #login: Login | undefined;
  #ending: Promise<void> | undefined;

  constructor(
    private readonly launch: Launch,
    private readonly windows: Windows,
    /** Loads a new window's plugins. */
    private readonly load: (window: Window) => Promise<void>,
    /** Puts everything away; `sayGoodbye` must be its last step before the process exits. */
    private readonly shutDown: (sayGoodbye: () => Promise<void>) => Promise<void>,
  ) {
    super();
    windows.once("load", (first) => first.once("ready", () => this.emitSticky("ready")));
    windows.on("close", () => this.#noteDetach());
    windows.on("empty", (options) => this.#closeLast(windows.all[0]!, options));
    windows.on("create", (window) => {
      const { terminals } = window;
      terminals.on("use", () => this.#noteLogin());
      terminals.on("leave", () => this.#noteLogin());
      terminals.on("detach", () => (window.temporary ? window.close() : this.#noteDetach()));
    });
  }

  get location(): string {
    return this.launch.location;
  }

  get attached(): boolean {
    return this.windows.all.some(({ terminals }) => terminals.attached);
  }

  handleRequest(name: string, handler: RequestHandler): Registration {
    return addTo(
      cached(this.#requestHandlers, name, () => []),
      handler,
    );
  }

  beforeEnd(task: (reason: EndReason) => unknown): Registration {
    return addTo(this.#endTasks, task);
  }

  guardEnd(guard: () => Promise<void>): Registration {
    return addTo(this.#endGuards, guard);
  }

  async endIfSafe(reason: EndReason): Promise<void> {
    try {
      await this.#askGuards();
    } catch (cause) {
      throw new UserError(`The session goes on, because ${reasonFor(cause)}.`, {
        hint: "Free some space, or run tty9 to save them. tty9 kill --force gives them up.",
        cause,
      });
    }
    // The user may have come back meanwhile.
    if (reason !== "expired" || !this.attached) await this.end(reason);
  }

  end(
    reason: EndReason,
    bye: Omit<Bye, "type"> = { code: 0, message: reason === "killed" ? KILLED : undefined },
  ): Promise<void> {
    return (this.#ending ??= this.#end(reason, { type: "bye", ...bye }));
  }

  async #askGuards(): Promise<true> {
    const agreed = await within(END_TASK_MS, Promise.all(this.#endGuards.map((it) => it())));
    if (!agreed) throw new UserError("the disk has not yet stored its unsaved edits");
    return true;
  }

  /** Edits that no disk can take wait in a new window, for the user's return. */
  async #closeLast(window: Window, options: CloseOptions): Promise<void> {
    const isSafe = await this.#askGuards().catch(() => false);
    if (this.#ending || !this.windows.all.includes(window)) return;
    if (this.windows.all.length === 1) {
      if (isSafe) return this.end("closed", options.bye);
      const keeper = this.windows.create();
      this.#loading.set(keeper, this.load(keeper));
    }
    window.close(options);
  }

  async #end(reason: EndReason, bye: Bye): Promise<void> {
    for (const { terminals } of this.windows.all) terminals.freeze();
    const tasks = this.#endTasks.map(async (task) => await task(reason));
    await within(END_TASK_MS, Promise.all(tasks.map((task) => task.catch(reportFailure))));
    await this.shutDown(async () => {
      const closings = this.windows.all.map(({ terminals, temporary }) =>
        // Whoever waits for a file must not take it for finished.
        terminals.close(temporary && reason !== "closed" ? { ...bye, code: bye.code || 1 } : bye),
      );
      await Promise.all(closings);
    });
  }

  accept(socket: Socket): void {
    const channel: ClientChannel = new Channel(socket);
    let greeted = false;
    channel.on("message", (message) => {
      if (message.type === "request") void this.#answer(channel, message.name, message.argument);
      else if (message.type === "notice") reportFailure(new UserError(message.text));
      else if (message.type === "hello" && !greeted) {
        greeted = true;
        this.#greet(channel, message);
      }
    });
  }

  async #answer(channel: ClientChannel, name: string, argument: unknown): Promise<void> {
    try {
      const handlers = [...(this.#requestHandlers.get(name) ?? [])];
      if (handlers.length === 0) {
        throw new Error(`This session does not know the request "${name}".`);
      }
      let result: unknown;
      for (const handler of handlers) result ??= await handler(argument);
      channel.send({ type: "reply", result });
    } catch (error) {
      channel.send({ type: "reply", error: describeError(error) });
    }
  }

  #greet(channel: ClientChannel, hello: Hello): void {
    try {
      if (hello.protocol !== PROTOCOL_VERSION && hello.protocol !== WINDOWS_PROTOCOL) {
        throw new UserError(OTHER_VERSION);
      }
      if (this.#ending) throw new UserError("The session is ending.", { hint: "Run tty9 again." });
      this.#attach(new Client(channel, hello), hello);
    } catch (error) {
      channel.send({ type: "bye", code: 1, message: describeError(error) });
      channel.end();
    }
  }

  #attach(client: Client, hello: Hello): void {
    const former = hello.newWindow || hello.wait ? undefined : this.#windowToReturnTo();
    const window = former ?? this.windows.create({ temporary: hello.wait });
    window.terminals.add(client);
    if (hello.notice) window.notify.info(hello.notice);
    this.emit("attach");
    const loaded = cached(this.#loading, window, () => this.load(window));
    const opened = loaded.then(() => (window.ready ? window.open(hello) : undefined));
    void window.input.hold(loaded, LOADING_MS);
    void within(FIRST_FRAME_MS, opened.catch(reportFailure)).then(
      () => this.#ending || window.terminals.startPainting(),
    );
  }

  #noteLogin(): void {
    const login = this.windows.lastUsed(({ terminals }) => terminals.attached)?.terminals.login;
    if (login && login !== this.#login) this.emit("login", (this.#login = login));
  }

  #noteDetach(): void {
    if (this.attached) this.#noteLogin();
    else if (!this.#ending) this.emit("detach");
  }

  /** One that has lost its terminal. A dropped link may not have been noticed yet, so else any. */
  #windowToReturnTo(): Window | undefined {
    return (
      this.windows.lastUsed(({ temporary, terminals }) => !temporary && !terminals.attached) ??
      this.windows.lastUsed(({ temporary }) => !temporary)
    );
  }
}
