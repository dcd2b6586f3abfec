import { Emitter } from "../src/base/emitter.ts";
import { graphemes, graphemeWidth } from "../src/base/graphemes.ts";
import { clamp } from "../src/base/values.ts";
import { keyName, keyParts, type KeyEvent } from "../src/protocol/input.ts";
import type { Canvas } from "./canvas.ts";
import { Widget, type Pointer } from "./widget.ts";

const MAX_LENGTH = 65_536;

/** One line of editable text. Enter is left to an ancestor unless somebody listens for `submit`. */
export class TextField extends Widget {
  readonly events = new Emitter<{ change: string; submit: string }>();
  override focusable = true;
  override keyContexts = ["field"];
  placeholder = "";
  password = false;
  #chars: string[] = [];
  #head = 0;
  #anchor = 0;
  #first = 0;

  get value(): string {
    return this.#chars.join("");
  }

  /** Setting emits nothing. */
  set value(value: string) {
    this.#chars = graphemes(value);
    this.select(this.#chars.length);
  }

  /** Positions count graphemes. */
  select(head: number, anchor = head): void {
    this.#head = clamp(head, 0, this.#chars.length);
    this.#anchor = clamp(anchor, 0, this.#chars.length);
    this.invalidate();
  }

  selectAll(): void {
    this.select(Infinity, 0);
  }

  override paint(canvas: Canvas): void {
    const field = canvas.row(0, "field");
    field.clear();
    if (this.#chars.length === 0) field.spans(0, 0, [{ text: this.placeholder, look: "muted" }]);
    this.#scrollToHead();
    const [from, to] = this.#range;
    for (let i = this.#first, x = 0; i <= this.#chars.length && x < this.width; i++) {
      if (i === this.#head && this.focused) field.showCursor(x, 0);
      const selected = this.focused && i >= from && i < to;
      if (i < this.#chars.length) {
        x = field.cell(x, 0, this.#shownAt(i), selected ? "selection" : 0);
      }
    }
  }

  override onKey({ name, text }: KeyEvent): boolean {
    if (text !== undefined) return this.onPaste(text);
    const parts = keyParts(name);
    const target = this.#motion(keyName({ ...parts, shift: false }));
    if (target !== undefined) this.select(target, parts.shift ? this.#anchor : target);
    else if (name === "Backspace") this.#deleteTo(this.#head - 1);
    else if (name === "Delete") this.#deleteTo(this.#head + 1);
    else if (name === "Alt-Backspace" || name === "Ctrl-W") this.#deleteTo(this.#wordEdge(-1));
    else if (name === "Ctrl-U") this.#deleteTo(0);
    else if (name === "Ctrl-A") this.selectAll();
    else if (name === "Enter" && this.events.listenerCount("submit") > 0) {
      this.events.emit("submit", this.value);
    } else return false;
    return true;
  }

  override onPaste(text: string): boolean {
    const [from, to] = this.#range;
    const line = text.slice(0, MAX_LENGTH).replace(/\n+$/, "").replaceAll("\n", " ");
    const before = graphemes(this.#chars.slice(0, from).join("") + line);
    this.#chars = before.concat(this.#chars.slice(to));
    this.select(before.length);
    this.events.emit("change", this.value);
    return true;
  }

  override onCopy(cut: boolean): string | undefined {
    const text = this.#chars.slice(...this.#range).join("");
    if (text === "" || this.password) return undefined;
    if (cut) this.onPaste("");
    return text;
  }

  override onMouse({ action, x, clicks }: Pointer): boolean {
    if (action !== "down" && action !== "drag") return false;
    let index = this.#first;
    for (let used = 0; index < this.#chars.length && used < x; index++) {
      used += this.#widthAt(index);
    }
    if (clicks > 1) this.selectAll();
    else this.select(index, action === "drag" ? this.#anchor : index);
    return true;
  }

  get #range(): [from: number, to: number] {
    return [Math.min(this.#head, this.#anchor), Math.max(this.#head, this.#anchor)];
  }

  #motion(name: string): number | undefined {
    if (name === "Left") return this.#head - 1;
    if (name === "Right") return this.#head + 1;
    if (name === "Ctrl-Left") return this.#wordEdge(-1);
    if (name === "Ctrl-Right") return this.#wordEdge(1);
    if (name === "Home") return 0;
    return name === "End" ? this.#chars.length : undefined;
  }

  #wordEdge(step: 1 | -1): number {
    let position = this.#head;
    for (const wanted of [false, true]) {
      for (;;) {
        const next = this.#chars[step > 0 ? position : position - 1];
        if (next === undefined || /[\p{L}\p{N}_]/u.test(next) !== wanted) break;
        position += step;
      }
    }
    return position;
  }

  #deleteTo(position: number): void {
    if (this.#head === this.#anchor) this.select(position, this.#anchor);
    if (this.#head !== this.#anchor) this.onPaste("");
  }

  #scrollToHead(): void {
    const fitsFrom = (end: number): number => {
      let start = end;
      for (let used = 1; start > 0 && (used += this.#widthAt(start - 1)) <= this.width;) start--;
      return start;
    };
    const latest = Math.min(this.#head, fitsFrom(this.#chars.length));
    this.#first = clamp(this.#first, fitsFrom(this.#head), latest);
  }

  #shownAt(index: number): string {
    return this.password ? "•" : (this.#chars[index] ?? " ");
  }

  #widthAt(index: number): number {
    return graphemeWidth(this.#shownAt(index));
  }
}
