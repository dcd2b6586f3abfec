// A follower's window. It has no commands, plugins or documents: it draws the host's scene at its
// own size, and its keys only choose what of that to look at.
import type { Rect } from "../../../widgets/canvas.ts";
import { UserError } from "../../base/errors.ts";
import type { Point, ScreenFrame, Size } from "../../protocol/frame.ts";
import type { InputEvent, KeyEvent } from "../../protocol/input.ts";
import { ChatBox, placeName } from "../chat-box.ts";
import type { Chat, ChatMessage, Place } from "../chat.ts";
import type { OpenText, Scene } from "../scene.ts";
import { paintWindow, type Looking } from "./paint.ts";
import { readByKey, readByMouse } from "./reading-input.ts";
import { SourceView } from "./source.ts";

/** About what terminals accept in one OSC 52. */
const MAX_COPY_LENGTH = 100_000;
const STEPS: Record<string, Point> = {
  Left: { x: -8, y: 0 },
  Right: { x: 8, y: 0 },
  Up: { x: 0, y: -1 },
  Down: { x: 0, y: 1 },
};

interface Guest {
  readonly name: string;
  copy(text: string): void;
}

export class Follower {
  /** What has just happened, for the bottom line. The next key clears it. */
  notice = "";
  isChatting = false;
  readonly #chatBox: ChatBox;
  #scene: Scene | undefined;
  #source: SourceView | undefined;
  /** Where the text or picture was last drawn. */
  #main: Rect | undefined;
  #looking: Looking | undefined;
  #lastRead: ChatMessage | undefined;

  constructor(
    private readonly guest: Guest,
    private readonly chat: Chat,
  ) {
    const participant = { name: guest.name, here: () => this.place, goTo: this.#goTo };
    this.#chatBox = new ChatBox(chat, participant, (text) => this.#scene?.mask.hide(text) ?? "");
  }

  get place(): Place | undefined {
    const path = this.#source?.tab.path;
    return path && this.#source ? { path, line: this.#source.line } : undefined;
  }

  /** Nothing while it simply follows. */
  get hints(): string[] | undefined {
    if (this.isChatting) {
      return [...this.#chatBox.hints.map(({ key, label }) => `${key} ${label}`), "Esc Close"];
    }
    const reading = this.#source?.reading;
    if (this.#looking) return ["Esc Follow", "Arrows Look around"];
    if (reading?.anchor !== undefined) return ["Ctrl-C Copy", "Esc Follow", "Space Unselect"];
    return reading && ["Esc Follow", "Space Select", "Tab Next file", "M Message", "Q Leave"];
  }

  dispose(): void {
    this.#source?.dispose();
  }

  /** For a pause: there is then nothing to read, or to copy. */
  forgetScene(): void {
    this.#scene = undefined;
  }

  draw(scene: Scene, size: Size): ScreenFrame {
    this.#scene = scene;
    if (this.#looking?.at === "diagram" && !scene.diagram) this.#looking = undefined;
    const { frame, main } = paintWindow(scene, size, {
      text: this.#chooseText(scene),
      source: this.#source,
      looking: this.#looking,
      chatBox: this.#chatBox,
      isChatting: this.isChatting,
      unread: this.#unread,
    });
    this.#main = main;
    return frame;
  }

  /** Whether it had a use for the event. */
  take(event: InputEvent): boolean {
    this.notice = "";
    // A pause may begin in the middle of a message, and a Q in that must not leave.
    if (this.isChatting && event.type !== "mouse") return this.#chatWith(event);
    if (!this.#scene) return false;
    const [source, main] = [this.#looking ? undefined : this.#source, this.#main];
    if (event.type === "mouse") return source && main ? readByMouse(source, main, event) : false;
    if (event.type !== "key" || event.burst) return false;
    if (/^m$/i.test(event.name)) {
      this.isChatting = true;
      this.#chatBox.pointsAt = this.#source?.reading && this.place;
    } else if (/^(Escape|f)$/i.test(event.name)) {
      this.follow();
      this.#lastRead = this.chat.messages.at(-1);
    } else if (/^d$/i.test(event.name) && this.#scene.diagram) {
      this.#looking = this.#looking ? undefined : { at: "diagram", origin: undefined };
    } else if (event.name === "Tab" || event.name === "Shift-Tab") {
      this.#turn(event.name === "Tab" ? 1 : -1);
    } else if (event.name === "Ctrl-C" && source?.reading?.anchor !== undefined) {
      this.#copy(source, this.#scene);
    } else {
      return source ? readByKey(source, event.name) : this.#look(event);
    }
    return true;
  }

  follow(): void {
    this.#looking = undefined;
    if (this.#source) this.#source.reading = undefined;
  }

  get #unread(): ChatMessage[] {
    const { messages } = this.chat;
    return messages.slice(this.#lastRead ? messages.indexOf(this.#lastRead) + 1 : 0);
  }

  /** The text that the follower reads, for as long as the host has it open; else the host's. */
  #chooseText({ main, texts }: Scene): OpenText | undefined {
    const hosts = main && "tab" in main ? main : undefined;
    const own = this.#source?.reading && texts.find(({ tab }) => tab === this.#source?.tab);
    if (!own && this.#source) this.#source.reading = undefined;
    const text = own && own.tab !== hosts?.tab ? own : hosts;
    this.#show(text);
    return text;
  }

  #show(text: OpenText | undefined): SourceView | undefined {
    if (text?.tab === this.#source?.tab) return this.#source;
    this.#source?.dispose();
    if (text && this.#looking?.at === "picture") this.#looking = undefined;
    return (this.#source = text && new SourceView(text));
  }

  #turn(step: 1 | -1): void {
    const { texts = [] } = this.#scene ?? {};
    const at = texts.findIndex(({ tab }) => tab === this.#source?.tab);
    this.#looking = undefined;
    this.#show(texts.at((Math.max(at, step > 0 ? -1 : 0) + step) % texts.length))?.read();
  }

  readonly #goTo = (place: Place): void => {
    const text = this.#scene?.texts.find(({ tab }) => tab.path === place.path);
    if (!text) throw new UserError(`The host does not have ${placeName(place)} open.`);
    [this.#looking, this.isChatting] = [undefined, false];
    this.#show(text)?.read(place.line);
  };

  #chatWith(event: InputEvent): boolean {
    if (event.type === "paste") this.#chatBox.onPaste(event.text);
    else if (event.type === "key" && /^(Escape|Ctrl-C)$/.test(event.name)) this.isChatting = false;
    else if (event.type === "key") this.#chatBox.onKey(event);
    this.#lastRead = this.chat.messages.at(-1);
    return true;
  }

  #copy(source: SourceView, { mask }: Scene): void {
    const text = source.selectedText(MAX_COPY_LENGTH);
    if (text === undefined) return void (this.notice = "That is too long to copy.");
    const hidden = mask.hide(text);
    this.notice = hidden === text ? "Copied." : "Copied, with * for secrets.";
    this.guest.copy(hidden);
  }

  #look({ name }: KeyEvent): boolean {
    const page = name.startsWith("Page") ? (this.#main?.height ?? 1) - 1 : 1;
    const step = STEPS[name.replace(/^Page/, "")];
    if (!step) return false;
    const { at = "picture", origin = { x: 0, y: 0 } } = this.#looking ?? {};
    const { cols = Infinity, rows = Infinity } = at === "picture" ? this.#overhang : {};
    const x = Math.max(0, Math.min(origin.x + step.x, cols));
    this.#looking = { at, origin: { x, y: Math.max(0, Math.min(origin.y + step.y * page, rows)) } };
    return true;
  }

  /** How much larger the host's picture is than its place here. */
  get #overhang(): Partial<Size> {
    const [main, place] = [this.#scene?.main, this.#main];
    if (!main || !("picture" in main) || !place) return {};
    const { cols, rows } = main.picture();
    return { cols: cols - place.width, rows: rows - place.height };
  }
}
