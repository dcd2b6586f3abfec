import { textWidth, wrap } from "../../src/base/graphemes.ts";
import type { Canvas, Span } from "../canvas.ts";
import { Widget } from "../widget.ts";

/** Text in several looks that wraps to its width. */
export class Paragraph extends Widget {
  readonly #text: string;
  #wrapped: { width: number; lines: string[] } | undefined;

  constructor(private readonly spans: readonly Span[]) {
    super();
    this.#text = spans.map(({ text }) => text).join("");
  }

  override get naturalWidth(): number {
    return textWidth(this.#text);
  }

  override heightFor(width: number): number {
    return this.#linesAt(width).length;
  }

  override paint(canvas: Canvas): void {
    let offset = 0;
    this.#linesAt(this.width).forEach((line, y) => {
      const from = this.#text.indexOf(line, offset);
      offset = from + line.length;
      canvas.spans(0, y, this.#slice(from, offset));
    });
  }

  #linesAt(width: number): string[] {
    if (this.#wrapped?.width !== width) this.#wrapped = { width, lines: wrap(this.#text, width) };
    return this.#wrapped.lines;
  }

  #slice(from: number, to: number): Span[] {
    let end = 0;
    return this.spans.map(({ text, look }) => {
      const start = end;
      end += text.length;
      return { text: text.slice(Math.max(0, from - start), Math.max(0, to - start)), look };
    });
  }
}
