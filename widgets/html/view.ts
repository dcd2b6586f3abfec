import type { Disposable } from "../../src/base/disposable.ts";
import { Emitter } from "../../src/base/emitter.ts";
import type { Span } from "../canvas.ts";
import { Flow, Stack } from "../stack.ts";
import type { Widget } from "../widget.ts";
import { widgetFor } from "./controls.ts";
import { page, type HtmlElement, type Observer } from "./dom.ts";
import { linesOf, type Line } from "./lines.ts";
import { Paragraph } from "./paragraph.ts";

/** Draws a DOM as widgets, and keeps the two in step both ways. */
export class HtmlView extends Stack implements Disposable {
  readonly events = new Emitter<{ change: void }>();
  #root: HtmlElement | undefined;
  #observer: Observer | undefined;
  #lines: readonly Line[] = [];

  /** The element to fill. Until it is asked for, there is no DOM. */
  get html(): HtmlElement {
    if (this.#root) return this.#root;
    const { document, MutationObserver } = page();
    const root = (this.#root = document.body.appendChild(document.createElement("div")));
    this.#observer = new MutationObserver(() => this.refresh());
    this.#observer.observe(root, { childList: true, subtree: true, attributes: true });
    return root;
  }

  get lines(): readonly Line[] {
    return this.#lines;
  }

  /** Catches up with the DOM now. By itself it does so before the next frame. */
  refresh(): void {
    if (!this.#root) return;
    const focused = this.hasFocus ? this.host?.focusedWidget : undefined;
    this.#lines = linesOf(this.#root);
    this.setChildren(this.#lines.map(lineWidget));
    if (focused) (focused.shown ? focused : this).focus();
    this.events.emit("change");
  }

  dispose(): void {
    this.#observer?.disconnect();
    this.#root?.remove();
  }
}

function lineWidget({ indent, pieces }: Line): Widget {
  const parts: (Span[] | Widget)[] = [];
  for (const piece of pieces) {
    const last = parts.at(-1);
    if ("element" in piece) parts.push(widgetFor(piece.element));
    else if (Array.isArray(last)) last.push(piece);
    else parts.push([piece]);
  }
  const margin = indent > 0 ? [{ text: " ".repeat(indent) }] : [];
  const [first = [], ...others] = parts;
  if (others.length === 0 && Array.isArray(first)) return new Paragraph([...margin, ...first]);
  if (others.length === 0 && indent === 0 && !Array.isArray(first)) {
    if (first.naturalWidth === undefined || first instanceof Stack) return first;
  }
  const widgets = parts.map((part) => (Array.isArray(part) ? new Paragraph(trimEnd(part)) : part));
  return new Flow(indent > 0 ? [new Paragraph(margin), ...widgets] : widgets);
}

/** A flow puts its own space between neighbours. */
function trimEnd(spans: readonly Span[]): Span[] {
  return spans.map((span, i) =>
    i < spans.length - 1 ? span : { ...span, text: span.text.trimEnd() },
  );
}
