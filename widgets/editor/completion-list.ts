import { Owner, type Disposable } from "../../src/base/disposable.ts";
import { textWidth, truncate, wrap } from "../../src/base/graphemes.ts";
import type { KeyEvent } from "../../src/protocol/input.ts";
import type { Rect } from "../canvas.ts";
import { Label } from "../label.ts";
import { List } from "../list.ts";
import { Widget } from "../widget.ts";
import { rectBeside } from "./cursor-popup.ts";
import type { EditorView } from "./editor-view.ts";

const MAX_ROWS = 8;
const MAX_DETAIL_COLUMNS = 30;
const DOCUMENTATION_COLUMNS = { least: 16, most: 50 };
const LIST_KEYS = new Set(["Up", "Down", "PageUp", "PageDown", "Enter"]);

interface CompletionRow {
  readonly label: string;
  readonly detail?: string;
  readonly documentation?: string;
}

/**
 * Completions under the word that starts at `anchor`. The keys stay with the editor. Until it is
 * engaged it has no selection, and every key does what it would do without the list. The exception
 * is Down, once the list has shown the same rows for `seenMs`.
 */
export class CompletionList<Item extends CompletionRow> extends List<Item> implements Disposable {
  override focusable = false;
  override marksCurrent = false;
  override surface = "menuBar" as const;
  /** The user has turned away from it. */
  onClose: () => void = () => this.dispose();
  readonly #whileOpen = new Owner();
  readonly #box = Object.assign(new Widget(), { surface: this.surface });
  readonly #documentation = this.#box.add(new Label(), { left: 1, right: 1 });
  /** Says how many rows there are, where some are out of sight. */
  readonly #footer = Object.assign(new Label("", "muted"), { surface: this.surface });
  #changedAt = 0;

  constructor(
    private readonly view: EditorView,
    private readonly anchor: number,
    private readonly seenMs: number,
  ) {
    super(({ label, detail }) => ({
      spans: [{ text: ` ${label}` }],
      aside: detail ? [{ text: truncate(detail, MAX_DETAIL_COLUMNS), look: "muted" }] : [],
    }));
    // A keymap has Escape first: in Vim it also ends insert mode.
    this.#whileOpen.own(
      view.events.on("listKey", (key) => key.name !== "Escape" && this.#takes(key)),
    );
    this.#whileOpen.own(view.events.on("key", (key) => key.name === "Escape" && this.#takes(key)));
    view.add(this);
    view.add(this.#box);
    view.add(this.#footer);
    this.#whileOpen.own(view.session.on("update", (it) => it?.docChanged && this.#noteChange()));
    this.#noteChange();
  }

  /** Whether it takes Enter, Tab and the arrows. */
  get isEngaged(): boolean {
    return this.alwaysActive;
  }

  set isEngaged(isEngaged: boolean) {
    this.alwaysActive = isEngaged;
    this.invalidate();
  }

  /** A row that the user has moved to stays selected. */
  offer(items: readonly Item[]): void {
    const chosen = this.index > 0 ? this.selected?.label : undefined;
    if (this.items.length === 0) this.#noteChange();
    this.setItems(items);
    this.select(items.findIndex(({ label }) => label === chosen));
  }

  dispose(): void {
    this.#whileOpen.dispose();
    this.#box.remove();
    this.#footer.remove();
    this.remove();
  }

  override arrange(): void {
    const { view, items } = this;
    const point = view.focused && view.pointOf(this.anchor);
    if (!point) return this.onClose();
    const widths = items.map(
      ({ label, detail }) =>
        textWidth(label) + (detail ? 2 + Math.min(textWidth(detail), MAX_DETAIL_COLUMNS) : 0),
    );
    const wanted = Math.min(items.length, MAX_ROWS + 1);
    this.#footer.text = ` … ${items.length} in all`;
    const least = wanted < items.length ? this.#footer.naturalWidth : 0;
    const size = { width: Math.max(least, ...widths) + 2, height: wanted };
    const rect = rectBeside(view, point, size);
    const { x: left, y: top, width } = rect;
    const footer = Number(rect.height < items.length && rect.height > 1);
    this.place({ left, top, width, height: rect.height - footer });
    this.#footer.place({ left, top: top + rect.height - 1, width, height: footer });
    this.#placeDocumentation(rect, rect.y > point.y);
    super.arrange();
  }

  /** On the side of the list that has more room. */
  #placeDocumentation(list: Rect, isBelow: boolean): void {
    const { view } = this;
    const label = this.#documentation;
    label.text = (this.isEngaged && this.selected?.documentation) || "";
    const right = view.width - list.x - list.width;
    const room = Math.min(Math.max(right, list.x), DOCUMENTATION_COLUMNS.most);
    const width = room < DOCUMENTATION_COLUMNS.least ? 0 : Math.min(room, label.naturalWidth + 2);
    const rows = isBelow ? view.height - list.y : list.y + list.height;
    const height = width && Math.min(label.heightFor(width - 2), MAX_ROWS, rows);
    if (height > 0 && label.heightFor(width - 2) > height) {
      label.text = [...wrap(label.text, width - 2).slice(0, height - 1), "…"].join("\n");
    }
    const left = right >= list.x ? list.x + list.width : list.x - width;
    this.#box.place({ left, top: isBelow ? list.y : list.y + list.height - height, width, height });
  }

  #noteChange(): void {
    this.#changedAt = performance.now();
  }

  #takes(key: KeyEvent): boolean {
    if (key.burst || key.name === "Escape") this.onClose();
    else if (this.items.length === 0) return false;
    else if (!this.isEngaged) return this.#engagesOn(key);
    else if (key.name === "Tab") return this.announce("activate");
    else if (LIST_KEYS.has(key.name)) return this.onKey(key);
    else if (key.name === "Ctrl-N") return this.onKey({ ...key, name: "Down" });
    else if (key.name === "Ctrl-P") return this.onKey({ ...key, name: "Up" });
    return key.name === "Escape" && this.isEngaged;
  }

  #engagesOn({ name }: KeyEvent): boolean {
    if (name === "Down" && performance.now() - this.#changedAt >= this.seenMs) {
      this.isEngaged = true;
    }
    return this.isEngaged;
  }
}
