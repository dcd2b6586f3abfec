import { Emitter } from "../base/emitter.ts";
import type { Point, ScreenFrame, Size } from "../protocol/frame.ts";
import type { InputEvent } from "../protocol/input.ts";
import type { GuestKeys } from "../protocol/messages.ts";
import { Viewer } from "../protocol/viewer.ts";
import type { Account } from "./accounts.ts";
import type { Guest } from "./api.ts";
import { Follower } from "./follow/follower.ts";
import { footerOf, type GuestView } from "./guest-footer.ts";
import { checkedEvents, checkedKeys, checkedSize, FloodGuard } from "./guest-messages.ts";
import { disconnect, type GuestChannel } from "./guest-server.ts";
import type { EditingGuest, Room } from "./pair/context.ts";
import { GuestWindow } from "./pair/guest-window.ts";
import { Typing } from "./pair/typing.ts";

/** Room for a long paste by a guest who may type. */
const MAX_MESSAGE_BYTES = 512 * 1024;
/** A guest's own window is no larger, since the host's process draws it. */
const MAX_WINDOW: Size = { cols: 320, rows: 100 };

const PAN_KEYS = new Map<string, Point>([
  ["Left", { x: -8, y: 0 }],
  ["Right", { x: 8, y: 0 }],
  ["Up", { x: 0, y: -2 }],
  ["Down", { x: 0, y: 2 }],
]);

interface ConnectionEvents {
  /** From a guest who has the keyboard, in the host's coordinates. */
  input: InputEvent[];
  hand: void;
  /** The guest's view needs drawing again, though the host's is the same. */
  stale: void;
  leave: void;
}

/** One admitted guest: which window they see, and where their keys go. */
export class GuestConnection extends Emitter<ConnectionEvents> implements Guest, EditingGuest {
  /** When it went up. */
  handRaisedAt: number | undefined;
  hasKeyboard = false;
  view: GuestView = "following";
  readonly follower: Follower;
  readonly #viewer: Viewer;
  readonly #typing = new Typing();
  readonly #flood = new FloodGuard();
  #editor: GuestWindow | undefined;
  #editorFrame: ScreenFrame | undefined;
  #keys: GuestKeys = {};
  #gone = false;

  constructor(
    private readonly channel: GuestChannel,
    readonly account: Account,
    size: Size,
    private readonly room: Room,
  ) {
    super();
    this.#viewer = new Viewer(channel, size);
    this.follower = new Follower(this, room.chat);
    channel.maxMessageBytes = MAX_MESSAGE_BYTES;
    channel.on("message", (message) => this.#gone || this.#receive(message));
    channel.on("drain", () => this.#redraw());
    channel.on("close", () => this.#end());
  }

  get name(): string {
    return this.account.name;
  }

  get mayEdit(): boolean {
    return this.#editor !== undefined;
  }

  set mayEdit(mayEdit: boolean) {
    if (mayEdit === this.mayEdit || this.#gone) return;
    this.#editor?.dispose();
    this.#editor = this.#editorFrame = undefined;
    this.follower.notice = mayEdit ? "You may edit: press E." : "You can no longer edit.";
    if (this.view === "editing") this.follow();
    if (!mayEdit) return;
    // They go on following until they ask, or a key meant for following would be typed into a file.
    this.#editor = new GuestWindow(this.room, this, this.#keys, (frame) => {
      this.#editorFrame = frame;
      if (this.view === "editing") this.show();
    });
    this.#editor.resize(this.#size(0));
  }

  /** A guest who is behind is drawn once they have caught up. */
  show(): void {
    const { broadcast } = this.room;
    const { scene } = broadcast;
    if (!scene) this.follower.forgetScene();
    if (this.channel.congested) return this.#viewer.discard();
    const size = this.#size(1);
    const show = (frame: ScreenFrame): void =>
      this.#viewer.show(frame, footerOf(this, this.room, this.#viewer.size.cols));
    if (!scene || this.hasKeyboard || this.view === "screen") {
      show(broadcast.frame(size));
    } else if (this.view === "following") {
      show(this.follower.draw(scene, size));
    } else if (this.#editorFrame) {
      this.#viewer.show(this.#editorFrame);
    }
  }

  /** The guest's client takes it only just after their own Ctrl-C. */
  copy(text: string): void {
    this.channel.send({ type: "clipboard", text });
  }

  follow(): void {
    this.view = "following";
    this.follower.follow();
    this.#redraw();
  }

  leave(): void {
    this.dismiss(0);
  }

  dismiss(code: number, message?: string): void {
    this.#viewer.discard();
    disconnect(this.channel, code, message);
    this.#end();
  }

  #redraw(): void {
    if (!this.#gone) this.emit("stale");
  }

  #end(): void {
    if (this.#gone) return;
    this.mayEdit = false;
    this.#gone = true;
    this.follower.dispose();
    this.emitSticky("leave");
  }

  #size(footerRows: number): Size {
    const { cols, rows } = this.#viewer.size;
    const height = Math.max(1, Math.min(rows, MAX_WINDOW.rows) - footerRows);
    return { cols: Math.min(cols, MAX_WINDOW.cols), rows: height };
  }

  #receive(message: Record<string, unknown>): void {
    const size = message.type === "resize" ? checkedSize(message.size) : undefined;
    const events = message.type === "input" ? checkedEvents(message.events) : undefined;
    const keys = message.type === "keys" ? checkedKeys(message.keys) : undefined;
    const isWellFormed = size ?? events ?? keys ?? message.type === "notice";
    if (!isWellFormed || this.#flood.isPassedBy(events ?? [])) return this.channel.destroy();
    if (keys) this.#keys = keys;
    if (size) {
      this.#viewer.size = size;
      this.#editor?.resize(this.#size(0));
      this.#redraw();
    }
    if (events && this.hasKeyboard) {
      for (const event of events) this.#typing.note(event);
      this.emit(
        "input",
        events.map((event) => this.#onHostScreen(event)),
      );
    } else {
      for (const event of events ?? []) this.#take(event);
    }
  }

  #onHostScreen(event: InputEvent): InputEvent {
    const { x, y } = this.#viewer.origin;
    return event.type === "mouse" ? { ...event, x: event.x + x, y: event.y + y } : event;
  }

  #take(event: InputEvent): void {
    if (this.#gone) return;
    const { scene } = this.room.broadcast;
    if (this.view === "editing") this.#typing.note(event);
    else if (this.#typing.goesOnWith(event)) return;
    // In a pause, what an editing guest types on is neither text nor a follower's keys.
    if (this.view === "editing") return scene && this.#editor?.push([event]);
    if (!scene) this.follower.forgetScene();
    const isTaken = this.view === "following" && this.follower.take(event);
    if (!isTaken && event.type === "key" && !event.burst) this.#press(event.name);
    this.#redraw();
  }

  #press(key: string): void {
    const step = PAN_KEYS.get(key);
    if (step) {
      this.#viewer.pan(step);
    } else if (/^h$/i.test(key)) {
      this.handRaisedAt = this.handRaisedAt ? undefined : performance.now();
      this.emit("hand");
    } else if (/^(s|Escape)$/i.test(key)) {
      this.view = this.view === "screen" ? "following" : "screen";
    } else if (/^e$/i.test(key) && this.#editor && this.room.broadcast.scene) {
      this.view = "editing";
      this.#editor.show(this.follower.place);
    } else if (/^(q|Ctrl-[CD])$/i.test(key)) {
      this.leave();
    }
  }
}
