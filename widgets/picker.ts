import { reportFailure } from "../src/base/errors.ts";
import type { Size } from "../src/protocol/frame.ts";
import type { KeyEvent } from "../src/protocol/input.ts";
import type { Rect } from "./canvas.ts";
import { List, type ListRow } from "./list.ts";
import { Popup } from "./overlay.ts";
import { TextField } from "./text-field.ts";
import type { Hint } from "./widget.ts";

const MAX_WIDTH = 66;
const MAX_ROWS = 12;
const LIST_KEYS = new Set(["Up", "Down", "PageUp", "PageDown"]);

export interface PickerOptions<Item> {
  readonly title: string;
  readonly placeholder?: string;
  readonly query?: string;
  /**
   * The items for what has been typed, best first. A newer query aborts `signal`. A slow search
   * may offer what it has to `showSoFar`.
   */
  search(
    query: string,
    signal: AbortSignal,
    showSoFar: (items: readonly Item[]) => void,
  ): readonly Item[] | Promise<readonly Item[]>;
  describe(item: Item): ListRow;
  /** The item that the selection is on, for a preview. */
  onSelect?(item: Item): void;
}

/** A field over a list that narrows as the user types. */
export class Picker<Item> extends Popup {
  /** Once it has closed: what was chosen, if anything. */
  choice: Item | undefined;
  /** Set while Enter waits for the results of what was typed just before it. */
  onWait: ((results: Promise<unknown>) => void) | undefined;
  readonly #field = this.add(new TextField(), { left: 2, right: 2, top: 1, height: 1 });
  readonly #list: List<Item>;
  #search: { done: Promise<void>; controller: AbortController } | undefined;
  /** The list holds early results of the search under way, which Enter need not wait out. */
  #partial = false;

  constructor(private readonly options: PickerOptions<Item>) {
    super();
    this.title = options.title;
    this.#list = new List((item) => options.describe(item));
    this.add(this.#list, { left: 1, right: 1, top: 2, bottom: 1 });
    this.#list.focusable = false;
    this.#list.alwaysActive = true;
    this.#list.events.on("activate", () => this.#choose());
    this.#list.events.on("select", (item) => options.onSelect?.(item));
    this.#field.placeholder = options.placeholder ?? "";
    this.#field.value = options.query ?? "";
    this.#field.events.on("change", () => this.refresh());
    this.#field.events.on("submit", () => this.#chooseWhenReady());
    this.events.on("close", () => this.#search?.controller.abort());
    this.refresh();
  }

  /** Searches again, as when more items have arrived. */
  refresh(): void {
    this.#search?.controller.abort();
    this.#search = undefined;
    this.#partial = false;
    const controller = new AbortController();
    const found = this.options.search(this.#field.value, controller.signal, (items) => {
      if (controller.signal.aborted || items.length === 0) return;
      this.#setItems(items);
      this.#partial = true;
    });
    if (!(found instanceof Promise)) return this.#show(found);
    const finish = (items: readonly Item[]): void => {
      if (!controller.signal.aborted) this.#show(items);
    };
    const fail = (error: unknown): void => {
      if (!controller.signal.aborted) reportFailure(error);
      finish([]);
    };
    this.#list.emptyText = "Searching…";
    this.#search = { controller, done: found.then(finish, fail) };
  }

  protected rectOn({ cols, rows }: Size): Rect {
    const width = Math.min(MAX_WIDTH, cols - 2);
    const height = Math.min(MAX_ROWS, this.#list.heightFor(), rows - 5) + 3;
    return { x: (cols - width) >> 1, y: 1, width, height };
  }

  override hints(): Hint[] {
    return [
      { key: "Enter", label: "Choose" },
      { key: "Esc", label: "Close" },
    ];
  }

  override onKey(key: KeyEvent): boolean {
    return LIST_KEYS.has(key.name) ? this.#list.onKey(key) : super.onKey(key);
  }

  #show(items: readonly Item[]): void {
    this.#search = undefined;
    this.#list.emptyText = "Nothing matches";
    this.#setItems(items);
  }

  #setItems(items: readonly Item[]): void {
    this.#list.setItems(items);
    if (!this.#partial) this.#list.select(0);
    this.invalidate();
  }

  #chooseWhenReady(): void {
    if (!this.#search || this.#partial) return this.#choose();
    const chosen = this.#search.done.then(() => this.isOpen && this.#chooseWhenReady());
    this.onWait?.(chosen);
  }

  #choose(): void {
    this.choice = this.#list.selected;
    if (this.choice !== undefined) this.close();
  }
}
