import { textWidth, wrap } from "../src/base/graphemes.ts";
import type { Canvas, Look } from "./canvas.ts";
import { Widget } from "./widget.ts";

/** Text that wraps to its width. Empty, it takes no room in a stack. */
export class Label extends Widget {
  #text: string;

  constructor(
    text = "",
    public look: Look = "text",
  ) {
    super();
    this.#text = text;
  }

  get text(): string {
    return this.#text;
  }

  set text(text: string) {
    this.#text = text;
    this.invalidate();
  }

  override get naturalWidth(): number {
    return this.#text.split("\n").reduce((widest, line) => Math.max(widest, textWidth(line)), 0);
  }

  override heightFor(width: number): number {
    return this.#text === "" ? 0 : wrap(this.#text, width).length;
  }

  override paint(canvas: Canvas): void {
    wrap(this.#text, this.width).forEach((line, y) => canvas.text(0, y, line, this.look));
  }
}
