import { Owner, type Disposable } from "../../src/base/disposable.ts";
import { clamp, count } from "../../src/base/values.ts";
import type { Point } from "../../src/protocol/frame.ts";
import type { KeyEvent } from "../../src/protocol/input.ts";
import type { Rect } from "../canvas.ts";
import { Label } from "../label.ts";
import { Widget } from "../widget.ts";
import type { EditorView } from "./editor-view.ts";

const MAX = { width: 64, height: 14 };
const FOOTER_WIDTH = 30;
const EDITING_KEYS = new Set(["Backspace", "Delete", "Enter", "Tab", "Shift-Tab"]);

/** A place in `view` for something of that size: below the point, or above where that has more room. */
export function rectBeside(view: Widget, point: Point, size: Pick<Rect, "width" | "height">): Rect {
  const below = view.height - point.y - 1;
  const goesBelow = below >= Math.min(size.height, point.y);
  const height = Math.min(size.height, goesBelow ? below : point.y);
  const width = Math.min(view.width, size.width);
  const x = clamp(point.x - 1, 0, view.width - width);
  return { x, y: goesBelow ? point.y + 1 : point.y - height, width, height };
}

/** A widget beside the cursor, until Escape, an edit or a move. A long text turns by the page. */
export class CursorPopup extends Widget implements Disposable {
  override surface = "menuBar" as const;
  readonly #whileOpen = new Owner();
  readonly #viewport = this.add(new Widget());
  /** Says that the content is cut. */
  readonly #footer = this.add(new Label("", "muted"));
  /** How many rows of the content are above the viewport, and how many it could be. */
  #scroll = { top: 0, most: 0 };

  constructor(
    private readonly view: EditorView,
    private readonly content: Widget,
    onClose: () => void,
  ) {
    super();
    this.#viewport.add(content, { left: 0, right: 0 });
    this.#whileOpen.onDispose(onClose);
    this.#whileOpen.own(
      view.events.on("listKey", (key) => this.#closesOn(key) || this.#turnsOn(key)),
    );
    this.#whileOpen.own(
      view.session.on("update", (it) => (it?.docChanged || it?.selection) && this.dispose()),
    );
    view.add(this);
  }

  dispose(): void {
    this.#whileOpen.dispose();
    this.remove();
  }

  override arrange(): void {
    const { view, content } = this;
    const point = view.hasFocus && view.pointOf(view.session.caret);
    if (!point) return this.dispose();
    const inner = Math.max(
      1,
      Math.min(content.naturalWidth ?? MAX.width, MAX.width, view.width - 2),
    );
    const rows = content.heightFor(inner);
    const wanted = { width: inner + 2, height: Math.min(rows, MAX.height) };
    const isCut = rectBeside(view, point, wanted).height < rows;
    if (isCut) wanted.width = Math.max(wanted.width, FOOTER_WIDTH);
    const { x, y, width, height } = rectBeside(view, point, wanted);
    this.place({ left: x, top: y, width, height });
    const shown = isCut ? Math.max(1, height - 1) : height;
    this.#viewport.place({ left: 1, right: 1, top: 0, height: shown });
    this.#footer.place({ left: 1, right: 1, top: shown, height: height - shown });
    if (content instanceof Label) this.#placeText(rows, shown);
    else this.#footer.text = isCut ? "…" : "";
    super.arrange();
  }

  #placeText(rows: number, shown: number): void {
    const most = Math.max(0, rows - shown);
    const top = clamp(this.#scroll.top, 0, most);
    this.#scroll = { top, most };
    this.content.place({ left: 0, right: 0, top: -top, height: rows });
    const rest = top < most ? `${count(most - top, "more line")}: PageDown` : "the end: PageUp";
    this.#footer.text = most > 0 ? `… ${rest}` : "";
  }

  #turnsOn({ name }: KeyEvent): boolean {
    if (this.#scroll.most === 0 || (name !== "PageDown" && name !== "PageUp")) return false;
    this.#scroll.top += this.#viewport.height * (name === "PageDown" ? 1 : -1);
    this.invalidate();
    return true;
  }

  /** What is typed into the content must not reach the text behind it. */
  override onKey(key: KeyEvent): boolean {
    return this.#closesOn(key) || key.text !== undefined || EDITING_KEYS.has(key.name);
  }

  override onPaste(): boolean {
    return true;
  }

  #closesOn({ name }: KeyEvent): boolean {
    if (name === "Escape") this.dispose();
    return name === "Escape";
  }
}
