// The chat as one person sees it. It is no widget, since a follower's window has none.
import { basename } from "node:path";
import type { Canvas, Look } from "../../widgets/canvas.ts";
import { describeError } from "../base/errors.ts";
import { graphemes, textWidth, truncate, wrap } from "../base/graphemes.ts";
import { clamp } from "../base/values.ts";
import type { KeyEvent } from "../protocol/input.ts";
import { MAX_MESSAGE_LENGTH, type Chat, type ChatMessage, type Place } from "./chat.ts";

export interface Participant {
  readonly name: string;
  /** The line that they are on. */
  here(): Place | undefined;
  goTo(place: Place): void;
}

export interface ChatRow {
  readonly text: string;
  readonly message: ChatMessage;
}

export function placeName({ path, line }: Place): string {
  return `${basename(path)}:${line + 1}`;
}

export function describeMessage({ from, text, place }: ChatMessage): string {
  return `${from}${place ? ` (${placeName(place)})` : ""}: ${text}`;
}

export class ChatBox {
  /** What the message that is being written points at. */
  pointsAt: Place | undefined;
  #draft = "";
  #selected: ChatMessage | undefined;
  #fault = "";

  constructor(
    private readonly chat: Chat,
    private readonly participant: Participant,
    private readonly hide: (text: string) => string = (text) => text,
  ) {}

  get hints(): { key: string; label: string }[] {
    if (this.#selected?.place) return [{ key: "Enter", label: "Go to line" }];
    return [
      { key: "Enter", label: "Send" },
      { key: "Tab", label: this.pointsAt ? "No line" : "Point at line" },
      { key: "↑", label: "Earlier" },
    ];
  }

  /** The last `height` rows of `messages`. */
  rowsOf(messages: readonly ChatMessage[], width: number, height: number): ChatRow[] {
    const rows = messages.slice(-height).flatMap((message) => {
      return wrap(this.hide(describeMessage(message)), width).map((text) => ({ text, message }));
    });
    return height > 0 ? rows.slice(-height) : [];
  }

  paint(canvas: Canvas, hasFocus: boolean): void {
    const { messages } = this.chat;
    const end = this.#selected ? messages.indexOf(this.#selected) + 1 : messages.length;
    const note = this.#fault || (this.pointsAt ? `About ${placeName(this.pointsAt)}` : "");
    const bottom = canvas.height - (note ? 2 : 1);
    const rows = this.rowsOf(messages.slice(0, end), canvas.width - 1, bottom);
    rows.forEach(({ text, message }, index) => {
      const y = bottom - rows.length + index;
      const look: Look = message === this.#selected ? "focused" : "text";
      canvas.text(1, y, text, look);
      if (message !== rows[index - 1]?.message && text.startsWith(message.from)) {
        canvas.restyle(1, y, textWidth(message.from), "strong");
      }
    });
    if (note) canvas.spans(1, bottom, [{ text: note, look: this.#fault ? "error" : "accent" }]);
    const y = canvas.height - 1;
    const draft = truncate(this.#draft, canvas.width - 4, "start");
    const x = canvas.text(canvas.text(1, y, "> ", "accent"), y, draft);
    if (hasFocus) canvas.showCursor(x, y);
  }

  onPaste(text: string): void {
    this.#selected = undefined;
    this.#draft = (this.#draft + text.replace(/\p{Cc}+/gu, " ")).slice(0, MAX_MESSAGE_LENGTH);
  }

  onKey({ name, text }: KeyEvent): boolean {
    this.#fault = "";
    if (text !== undefined) this.onPaste(text);
    else if (name === "Backspace") this.#draft = graphemes(this.#draft).slice(0, -1).join("");
    else if (name === "Ctrl-U") this.#draft = "";
    else if (name === "Tab") this.pointsAt = this.pointsAt ? undefined : this.participant.here();
    else if (name === "Up" || name === "Down") this.#select(name === "Up" ? -1 : 1);
    else if (name === "Enter") this.#enter();
    else return false;
    return true;
  }

  #select(step: 1 | -1): void {
    const { messages } = this.chat;
    const at = this.#selected ? messages.indexOf(this.#selected) : messages.length;
    this.#selected = messages[clamp(at + step, 0, messages.length)];
  }

  #enter(): void {
    const { participant } = this;
    const place = this.#selected?.place;
    this.#selected = undefined;
    try {
      if (place) return participant.goTo(place);
      if (this.#draft.trim()) this.chat.post(participant.name, this.#draft.trim(), this.pointsAt);
      [this.#draft, this.pointsAt] = ["", undefined];
    } catch (error) {
      this.#fault = describeError(error);
    }
  }
}
