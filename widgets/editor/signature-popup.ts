import type { Disposable } from "../../src/base/disposable.ts";
import { clamp } from "../../src/base/values.ts";
import { spansWidth, type Canvas, type Span } from "../canvas.ts";
import { Widget, type Stamp } from "../widget.ts";
import type { EditorView } from "./editor-view.ts";

/** One row above the cursor, with a call's signature. It takes no key. */
export class SignaturePopup extends Widget implements Disposable {
  override surface = "menuBar" as const;
  #parts = { before: "", current: "", after: "" };
  /** It stays where it appeared, so that typing does not redraw it. */
  #column: number | undefined;

  constructor(
    private readonly view: EditorView,
    private readonly onClose: () => void,
  ) {
    super();
    view.add(this);
  }

  show(label: string, { from, to } = { from: 0, to: 0 }): void {
    const part = (start: number, end?: number): string =>
      label.slice(start, end).replace(/\s+/g, " ");
    this.#parts = { before: part(0, from), current: part(from, to), after: part(to) };
    this.invalidate();
  }

  dispose(): void {
    this.remove();
  }

  /** Where the row is too short, the start gives way to the current parameter. */
  get #spans(): Span[] {
    const { before, current, after } = this.#parts;
    const room = Math.max(1, this.view.width - current.length - 4);
    return [
      { text: before.length > room ? `…${before.slice(-room)}` : before },
      { text: current, look: "focused" },
      { text: after },
    ];
  }

  override arrange(): void {
    const { view } = this;
    const point = view.focused && view.pointOf(view.session.caret);
    if (!point) return this.onClose();
    const width = Math.min(spansWidth(this.#spans) + 2, view.width);
    this.#column ??= point.x - this.#parts.before.length - 1;
    const left = clamp(this.#column, 0, view.width - width);
    this.place({ left, top: point.y > 0 ? point.y - 1 : 1, width, height: 1 });
    super.arrange();
  }

  /** @internal */
  override paintStamp(): Stamp {
    return { whole: this.#spans.map(({ text }) => text) };
  }

  override paint(canvas: Canvas): void {
    canvas.spans(1, 0, this.#spans);
  }
}
