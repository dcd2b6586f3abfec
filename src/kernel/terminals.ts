import type { Screen } from "../../widgets/screen.ts";
import { within } from "../base/async.ts";
import { removeFrom, type Registration } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import type { Login } from "../base/login.ts";
import type { Channel } from "../protocol/channel.ts";
import type { ScreenFrame } from "../protocol/frame.ts";
import type {
  Bye,
  ClientMessage,
  Hello,
  SessionMessage,
  TerminalTraits,
} from "../protocol/messages.ts";
import { Viewer } from "../protocol/viewer.ts";
import type { InputRouter } from "./input-router.ts";

const GOODBYE_MS = 1000;

/** A terminal's connection. It may move from one window to another. */
export class Client {
  readonly viewer: Viewer;
  /** The window's terminals that it is one of. */
  shows: WindowClients | undefined;
  slow = false;

  constructor(
    readonly channel: Channel<ClientMessage, SessionMessage>,
    readonly hello: Hello,
  ) {
    this.viewer = new Viewer(channel, hello.size);
    channel.on("message", (message) => this.shows?.receive(this, message));
    channel.on("close", () => this.shows?.remove(this));
  }
}

interface TerminalsEvents {
  attach: TerminalTraits;
  /** The last one has gone. */
  detach: void;
  /** One has come, or has sent a key. */
  use: void;
  /** One has gone, and others remain. */
  leave: void;
  /** `slow` has changed. */
  link: void;
}

/** The terminals that show one window. It takes the size of the one that was used last. */
export class WindowClients extends Emitter<TerminalsEvents> {
  /** The one that was used last comes last. */
  readonly #clients: Client[] = [];
  #painting: Registration | undefined;
  #slow = false;

  constructor(
    private readonly screen: Screen,
    private readonly input: InputRouter,
  ) {
    super();
  }

  get attached(): boolean {
    return this.#clients.length > 0;
  }

  /** These two are of the terminal that was used last. */
  get traits(): TerminalTraits | undefined {
    return this.#clients.at(-1)?.hello.terminal;
  }

  get login(): Login | undefined {
    return this.#clients.at(-1)?.hello.login;
  }

  /** Whether the link to any of them is measured to be slow. */
  get slow(): boolean {
    return this.#slow;
  }

  /** Nothing is drawn on the first terminal until `startPainting`. */
  add(client: Client): void {
    client.shows = this;
    this.#follow(client);
    this.emit("attach", client.hello.terminal);
    this.emit("use");
    this.#noteLink();
  }

  remove(client: Client): void {
    removeFrom(this.#clients, client);
    client.shows = undefined;
    const remaining = this.#clients.at(-1);
    if (remaining) this.#follow(remaining);
    else this.#stopPainting();
    this.#noteLink();
    this.emit(remaining ? "leave" : "detach");
  }

  receive(client: Client, message: ClientMessage): void {
    if (message.type === "link") {
      client.slow = message.slow;
      return this.#noteLink();
    }
    if (message.type !== "input" && message.type !== "resize") return;
    if (message.type === "resize") client.viewer.size = message.size;
    this.#follow(client);
    if (message.type === "resize") return this.screen.requestFrame();
    this.emit("use");
    this.input.push(message.events);
  }

  startPainting(): void {
    if (!this.attached) return;
    const show = (frame: ScreenFrame): void =>
      this.#clients.forEach(({ viewer }) => viewer.show(frame));
    this.#painting ??= this.screen.events.on("frame", show);
    this.screen.hurry();
    this.screen.requestFrame();
  }

  /** Sends to the terminal that was used last. */
  tell(message: SessionMessage): void {
    const client = this.#clients.at(-1);
    client?.channel.send(message);
    if (!client || message.type !== "bye") return;
    client.channel.end();
    this.remove(client);
  }

  /** Has the terminal that was used last show another window. */
  moveTo(other: WindowClients): void {
    const client = this.#clients.at(-1);
    if (!client) return;
    this.remove(client);
    other.add(client);
    other.startPainting();
  }

  /** Takes no more keys, and draws nothing more. */
  freeze(): void {
    this.#stopPainting();
    for (const client of this.#clients) client.shows = undefined;
  }

  /** Resolves once every terminal has heard. */
  async close(bye: Bye): Promise<void> {
    this.freeze();
    const closings = this.#clients.splice(0).map(({ channel }) => {
      channel.send(bye);
      channel.end();
      return new Promise((resolve) => channel.once("close", resolve));
    });
    await within(GOODBYE_MS, Promise.all(closings));
  }

  #noteLink(): void {
    const wasSlow = this.#slow;
    this.#slow = this.#clients.some(({ slow }) => slow);
    if (this.#slow !== wasSlow) this.emit("link");
  }

  #stopPainting(): void {
    this.#painting?.dispose();
    this.#painting = undefined;
  }

  #follow(client: Client): void {
    if (this.#clients.at(-1) !== client) {
      removeFrom(this.#clients, client);
      this.#clients.push(client);
    }
    const { size } = client.viewer;
    if (size.cols !== this.screen.size.cols || size.rows !== this.screen.size.rows) {
      this.screen.resize(size);
    }
  }
}
