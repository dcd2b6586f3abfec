import { graphemes, graphemeWidth } from "../../src/base/graphemes.ts";
import { clamp } from "../../src/base/values.ts";
import type { Point } from "../../src/protocol/frame.ts";
import type { KeyEvent } from "../../src/protocol/input.ts";
import type { Canvas } from "../canvas.ts";
import { Widget, type Pointer } from "../widget.ts";

/** A few lines of editable text, wrapped at its edge. */
export class TextArea extends Widget {
  override focusable = true;
  override keyContexts = ["field"];
  rows = 4;
  #chars: string[] = [];
  #head = 0;
  #top = 0;

  constructor(private readonly onChange: () => void) {
    super();
  }

  get value(): string {
    return this.#chars.join("");
  }

  set value(value: string) {
    this.#chars = graphemes(value.replaceAll("\r\n", "\n"));
    this.#moveTo(0);
  }

  override heightFor(): number {
    return this.rows;
  }

  override paint(canvas: Canvas): void {
    const field = canvas.part({ x: 0, y: 0, width: this.width, height: this.height }, "field");
    const places = this.#places();
    const cursor = places[this.#head] ?? { x: 0, y: 0 };
    this.#top = clamp(this.#top, cursor.y - this.height + 1, cursor.y);
    field.clear();
    places.forEach(({ x, y }, index) => {
      const char = this.#chars[index] ?? "\n";
      if (char !== "\n") field.cell(x, y - this.#top, char === "\t" ? " " : char);
    });
    if (this.focused) field.showCursor(cursor.x, cursor.y - this.#top);
  }

  /** Up from the first row and Down from the last are left to move the focus. */
  override onKey({ name, text }: KeyEvent): boolean {
    if (text !== undefined || name === "Enter") return this.onPaste(text ?? "\n");
    const places = this.#places();
    const { x = 0, y = 0 } = places[this.#head] ?? {};
    if (name === "Backspace") this.#replace(this.#head - 1, this.#head);
    else if (name === "Delete") this.#replace(this.#head, this.#head + 1);
    else if (name === "Left" || name === "Right") {
      this.#moveTo(this.#head + (name === "Left" ? -1 : 1));
    } else if (name === "Home" || name === "End") {
      this.#moveNear({ x: name === "Home" ? 0 : Infinity, y });
    } else if (name === "Up" && y > 0) this.#moveNear({ x, y: y - 1 });
    else if (name === "Down" && y < (places.at(-1)?.y ?? 0)) this.#moveNear({ x, y: y + 1 });
    else return false;
    return true;
  }

  override onPaste(text: string): boolean {
    this.#replace(this.#head, this.#head, text);
    return true;
  }

  override onMouse({ action, x, y }: Pointer): boolean {
    if (action === "down") this.#moveNear({ x, y: y + this.#top });
    return action === "down";
  }

  /** Where each grapheme is drawn, and after them the end. */
  #places(): Point[] {
    let [x, y] = [0, 0];
    return [...this.#chars, "\n"].map((char) => {
      const width = graphemeWidth(char);
      if (x + width > this.width && x > 0) [x, y] = [0, y + 1];
      const place = { x, y };
      [x, y] = char === "\n" ? [0, y + 1] : [x + width, y];
      return place;
    });
  }

  #moveNear(point: Point): void {
    this.#moveTo(
      this.#places().findLastIndex(({ x, y }) => y < point.y || (y === point.y && x <= point.x)),
    );
  }

  #moveTo(index: number): void {
    this.#head = clamp(index, 0, this.#chars.length);
    this.invalidate();
  }

  #replace(from: number, to: number, text = ""): void {
    const before = graphemes(this.#chars.slice(0, Math.max(0, from)).join("") + text);
    this.#chars = before.concat(this.#chars.slice(to));
    this.#moveTo(before.length);
    this.onChange();
  }
}
