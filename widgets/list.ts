import { Emitter } from "../src/base/emitter.ts";
import { clamp } from "../src/base/values.ts";
import type { Point } from "../src/protocol/frame.ts";
import type { KeyEvent } from "../src/protocol/input.ts";
import { spansWidth, type Canvas, type Span } from "./canvas.ts";
import { Widget, type Pointer, type Stamp } from "./widget.ts";

export interface ListRow {
  readonly spans: readonly Span[];
  /** Set against the right edge, where there is room. */
  readonly aside?: readonly Span[];
}

export interface ListEvents<Item> {
  /** The user moved the selection. */
  select: Item;
  /** Enter, or a click. */
  activate: Item;
  /** A right click, at a point of the screen. */
  menu: { item: Item | undefined; at: Point };
}

/** Rows with one selected. Only the rows in view are ever described, so length costs nothing. */
export class List<Item, Events extends ListEvents<Item> = ListEvents<Item>> extends Widget {
  readonly events = new Emitter<Events>();
  override focusable = true;
  /** Shown in place of rows when there are none. */
  emptyText = "";
  /** Draws the selection as focused while the keys come by way of another widget. */
  alwaysActive = false;
  /** Whether to mark the selection while the focus is elsewhere. */
  marksCurrent = true;
  /**
   * Cuts a long row short, where otherwise its aside would be left out.
   * @internal
   */
  protected readonly alwaysShowsAside: boolean = false;
  #items: readonly Item[] = [];
  #inView: readonly ListRow[] = [];
  #index = 0;
  #top = 0;
  #revealing = false;

  constructor(private readonly describe: (item: Item) => ListRow) {
    super();
  }

  get items(): readonly Item[] {
    return this.#items;
  }

  get index(): number {
    return this.#index;
  }

  get selected(): Item | undefined {
    return this.#items[this.#index];
  }

  /** Where on the screen a menu for the selected row belongs. */
  get selectionPoint(): Point {
    return { x: this.bounds.x + 2, y: this.bounds.y + this.#index - this.#top };
  }

  /** With `identify`, the selection stays on the same item wherever it has moved. */
  setItems(items: readonly Item[], identify?: (item: Item) => unknown): void {
    const { selected } = this;
    const wanted = identify && selected !== undefined ? identify(selected) : undefined;
    const moved =
      wanted === undefined ? -1 : items.findIndex((item) => identify?.(item) === wanted);
    this.#items = items;
    this.#index = moved >= 0 ? moved : clamp(this.#index, 0, items.length - 1);
    this.invalidate();
  }

  /** Selects a row and scrolls it into view, with no event. */
  select(index: number): void {
    this.#index = clamp(index, 0, this.#items.length - 1);
    this.#revealing = true;
    this.invalidate();
  }

  override heightFor(): number {
    return Math.max(1, this.#items.length);
  }

  override layout(): void {
    if (this.height === 0) return;
    if (this.#revealing) this.#top = clamp(this.#top, this.#index - this.height + 1, this.#index);
    this.#revealing = false;
    this.#top = clamp(this.#top, 0, this.#items.length - this.height);
  }

  /** @internal */
  override paintStamp(): Stamp | undefined {
    this.#inView = this.#items
      .slice(this.#top, this.#top + this.height)
      .map((item) => this.describe(item));
    // A plugin that paints a list its own way may go by anything.
    if (this.paint !== List.prototype.paint) return undefined;
    const rows = this.#inView.map(({ spans, aside = [] }, y) => {
      const values: unknown[] = [this.#top + y === this.#index, spans.length];
      for (const { text, look } of spans.concat(aside)) values.push(text, look);
      return values;
    });
    const emptyText = this.#items.length === 0 && this.emptyText;
    return { whole: [emptyText, this.alwaysActive, this.marksCurrent], rows };
  }

  override paint(canvas: Canvas): void {
    if (this.#items.length === 0) canvas.spans(1, 0, [{ text: this.emptyText, look: "muted" }]);
    this.#inView.forEach(({ spans, aside = [] }, y) => {
      if (!canvas.needsRow(y)) return;
      const row = canvas.row(y);
      const asideStart = this.width - spansWidth(aside) - 1;
      const isCut = this.alwaysShowsAside && spansWidth(aside) > 0;
      const end = row.spans(0, 0, spans, isCut ? asideStart : this.width);
      if (asideStart > end) row.spans(asideStart, 0, aside);
      else if (isCut) row.spans(asideStart + 1, 0, aside);
      if (this.#top + y !== this.#index) return;
      if (this.focused || this.alwaysActive) row.flatten("focused");
      else if (this.marksCurrent) row.restyle(0, 0, end, "strong");
    });
  }

  override onKey({ name }: KeyEvent): boolean {
    if (name === "Enter") return this.announce("activate");
    const page = Math.max(1, this.height - 1);
    const steps: Record<string, number> = {
      Up: -1,
      Down: 1,
      PageUp: -page,
      PageDown: page,
      Home: -Infinity,
      End: Infinity,
    };
    const step = steps[name];
    if (step !== undefined) this.moveTo(this.#index + step);
    return step !== undefined;
  }

  override onMouse({ action, button, x, y, clicks }: Pointer): boolean {
    if (action !== "down") return false;
    const item = this.#items[this.#top + y];
    if (item !== undefined) this.moveTo(this.#top + y);
    const at = { x: this.bounds.x + x, y: this.bounds.y + y };
    if (button === "right") this.#listEvents.emit("menu", { item, at });
    else if (item !== undefined && clicks === 1) this.onClick(item, x);
    return true;
  }

  override onScroll(rows: number): void {
    this.#top += rows;
  }

  protected onClick(_item: Item, _x: number): void {
    this.announce("activate");
  }

  protected moveTo(index: number): void {
    const before = this.#index;
    this.select(index);
    if (this.#index !== before) this.announce("select");
  }

  protected announce(name: "select" | "activate"): boolean {
    const { selected } = this;
    if (selected === undefined || this.events.listenerCount(name) === 0) return false;
    // Moving the selection may start a preview, which the next key need not wait for.
    if (name === "select") this.#listEvents.emit(name, selected);
    else this.perform(() => this.#listEvents.collect(name, selected));
    return true;
  }

  get #listEvents(): Emitter<ListEvents<unknown>> {
    return this.events as unknown as Emitter<ListEvents<unknown>>;
  }
}
