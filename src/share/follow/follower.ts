// A follower's window. It has no commands, plugins or documents: it draws the host's scene at its
// own size, and its keys only choose what of that to look at.
import { Canvas, contains, type Rect } from "../../../widgets/canvas.ts";
import { UserError } from "../../base/errors.ts";
import { blankFrame, type Point, type ScreenFrame, type Size } from "../../protocol/frame.ts";
import type { InputEvent, KeyEvent, MouseEvent } from "../../protocol/input.ts";
import { ChatBox, placeName } from "../chat-box.ts";
import type { Chat, ChatMessage, Place } from "../chat.ts";
import type { OpenText, Scene } from "../scene.ts";
import { layOut, type Places } from "./layout.ts";
import { paintDiagram, paintHeading, paintLocals, paintTitles } from "./parts.ts";
import { paintPicture, rewrap } from "./picture.ts";
import { SourceView } from "./source.ts";

/** About what terminals accept in one OSC 52. */
const MAX_COPY_LENGTH = 100_000;
const CHAT_ROWS = { open: 8, unread: 2 };
const WHEEL_ROWS = 3;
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
  readonly #chatBox: ChatBox;
  #scene: Scene | undefined;
  #source: SourceView | undefined;
  #places: Places | undefined;
  /** Set while the follower looks around the diagram, or a picture that is too large. */
  #looking: { at: "diagram" | "picture"; origin: Point | undefined } | undefined;
  #isChatting = false;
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
    if (this.#isChatting) {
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
    const frame = blankFrame(size);
    const whole = new Canvas(frame, scene.theme, {
      x: 0,
      y: 0,
      width: size.cols,
      height: size.rows,
    });
    if (scene.theme.text) whole.clear();
    const text = this.#chooseText(scene);
    const picture = !text && scene.main && "picture" in scene.main ? scene.main : undefined;
    const isAway = this.#looking !== undefined || this.#source?.reading !== undefined;
    const console = isAway ? undefined : scene.console;
    const output = console && rewrap(console.picture(), size.cols);
    const panel = isAway ? undefined : scene.panel?.picture();
    const debugging = this.#looking ? undefined : scene.debugging();
    const unread = this.#chatBox.rowsOf(this.#unread, size.cols - 1, CHAT_ROWS.unread);
    const places = (this.#places = layOut(size, {
      chatRows: this.#isChatting ? CHAT_ROWS.open : unread.length,
      consoleRows: output?.rows,
      consoleHasFocus: console?.hasFocus ?? false,
      diagramRows: isAway ? undefined : scene.diagram?.(size.cols - 1).lines.length,
      side: panel?.cols ?? debugging !== undefined,
    }));
    const below = (rect: Rect, title: string): Canvas => {
      paintHeading(whole.part(rect), title);
      return whole.part({ ...rect, y: rect.y + 1, height: rect.height - 1 });
    };
    const beside = (rect: Rect): Canvas => {
      for (let y = 0; y < rect.height; y++) whole.text(rect.x, rect.y + y, "│", "divider");
      return whole.part({ ...rect, x: rect.x + 1, width: rect.width - 1 });
    };

    const main = whole.part(places.main);
    if (this.#looking?.at === "diagram") {
      paintTitles(whole.part(places.titles), scene, undefined, "Diagram");
      this.#looking.origin = paintDiagram(main, scene, this.#looking.origin);
    } else {
      paintTitles(whole.part(places.titles), scene, text?.tab, picture?.title);
      if (text) this.#source?.paint(main, scene, text);
      else if (picture) paintPicture(main, picture.picture(), this.#looking?.origin);
      else main.text(1, 1, "No file is open.", "muted");
    }
    if (places.side && panel) paintPicture(beside(places.side), panel);
    else if (places.side && debugging) paintLocals(beside(places.side), scene, debugging);
    if (places.diagram) {
      const { diagram } = places;
      paintDiagram(diagram.x > 0 ? beside(diagram) : below(diagram, "Diagram"), scene);
    }
    if (places.console && console && output) {
      const canvas = below(places.console, console.title);
      paintPicture(canvas, output, {
        x: 0,
        y: Math.min(output.cursor?.y ?? Infinity, output.rows - canvas.height),
      });
    }
    if (!isAway && !this.#isChatting) paintOverlays(whole, scene);
    const chat = places.chat && below(places.chat, "Chat");
    if (chat && this.#isChatting) this.#chatBox.paint(chat, true);
    else unread.forEach((row, y) => chat?.text(1, y, row.text));
    return frame;
  }

  /** Whether it had a use for the event. */
  take(event: InputEvent): boolean {
    this.notice = "";
    if (!this.#scene) return false;
    if (event.type === "mouse") return this.#point(event);
    if (this.#isChatting) return this.#chatWith(event);
    if (event.type !== "key" || event.burst) return false;
    if (/^m$/i.test(event.name)) {
      this.#isChatting = true;
      this.#chatBox.pointsAt = this.#source?.reading && this.place;
    } else if (/^(Escape|f)$/i.test(event.name)) {
      this.follow();
      this.#lastRead = this.chat.messages.at(-1);
    } else if (/^d$/i.test(event.name) && this.#scene.diagram) {
      this.#looking = this.#looking ? undefined : { at: "diagram", origin: undefined };
    } else if (event.name === "Tab" || event.name === "Shift-Tab") {
      this.#turn(event.name === "Tab" ? 1 : -1);
    } else {
      return this.#source && !this.#looking ? this.#read(this.#source, event) : this.#look(event);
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
    [this.#looking, this.#isChatting] = [undefined, false];
    this.#show(text)?.read(place.line);
  };

  #chatWith(event: InputEvent): boolean {
    if (event.type === "paste") this.#chatBox.onPaste(event.text);
    else if (event.type === "key" && /^(Escape|Ctrl-C)$/.test(event.name)) this.#isChatting = false;
    else if (event.type === "key") this.#chatBox.onKey(event);
    this.#lastRead = this.chat.messages.at(-1);
    return true;
  }

  #read(source: SourceView, { name }: KeyEvent): boolean {
    const key = name.replace(/^(Ctrl-|Shift-)+(?=Up|Down|Page|Home|End)/, "");
    const way = /Up|Home/.test(key) ? -1 : 1;
    const select = (): unknown => (source.read().anchor ??= source.read().cursor);
    if (name.includes("Shift-") && key !== name) select();
    if (key === "Up" || key === "Down") source.move(way, false);
    else if (key.startsWith("Page")) source.move(way * Math.max(1, source.height - 1), true);
    else if (key === "Home" || key === "End") source.moveToEnd(way);
    else if (key === "Left" || key === "Right") source.read();
    else if (key === "Space" && source.reading?.anchor === undefined) select();
    else if (key === "Space") source.read().anchor = undefined;
    else if (key === "Ctrl-A") source.reading = { anchor: 0, cursor: Infinity };
    else if (key === "Ctrl-C" && source.reading?.anchor !== undefined) this.#copy(source);
    else return false;
    return true;
  }

  #copy(source: SourceView): void {
    const text = this.#scene && source.selectedText(this.#scene.mask, MAX_COPY_LENGTH);
    this.notice = text === undefined ? "That is too long to copy." : "Copied.";
    if (text === undefined) return;
    this.guest.copy(text);
  }

  #look({ name }: KeyEvent): boolean {
    const page = name.startsWith("Page") ? (this.#places?.main.height ?? 1) - 1 : 1;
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
    const [main, place] = [this.#scene?.main, this.#places?.main];
    if (!main || !("picture" in main) || !place) return {};
    const { cols, rows } = main.picture();
    return { cols: cols - place.width, rows: rows - place.height };
  }

  #point({ action, x, y }: MouseEvent): boolean {
    const [source, main] = [this.#looking ? undefined : this.#source, this.#places?.main];
    if (!source || !main) return false;
    if (action.startsWith("wheel")) {
      source.move(action === "wheelUp" ? -WHEEL_ROWS : WHEEL_ROWS, true);
    } else if (action === "drag" && source.reading) source.reading.anchor ??= source.reading.cursor;
    else if (action === "down" && contains(main, { x, y })) source.read().anchor = undefined;
    else return false;
    if (!action.startsWith("wheel")) source.moveToRow(y - main.y);
    return true;
  }
}

/** Each keeps its share of the room around it. */
function paintOverlays(whole: Canvas, scene: Scene): void {
  for (const { rect, picture } of scene.overlays) {
    const { cols, rows } = scene.frame();
    const [width, height] = [
      Math.min(rect.width, whole.width),
      Math.min(rect.height, whole.height),
    ];
    const isCentred = Math.abs(cols - rect.width - 2 * rect.x) <= 1;
    const x = isCentred ? (whole.width - width) >> 1 : Math.min(rect.x, whole.width - width);
    const y = Math.round((rect.y * (whole.height - height)) / Math.max(1, rows - rect.height));
    paintPicture(whole.part({ x, y, width, height }), picture());
  }
}
