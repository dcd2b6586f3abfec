// Containers that size themselves, and their children, by what the children hold.
import { clamp } from "../src/base/values.ts";
import type { KeyEvent } from "../src/protocol/input.ts";
import type { Canvas } from "./canvas.ts";
import { asWidget, Widget, type AnyWidget } from "./widget.ts";

function visibleChildren(widget: Widget): Widget[] {
  return widget.children.filter((child) => child.visible);
}

/** Children one below another, with `gap` blank rows between them. */
export class Stack extends Widget {
  constructor(
    children: readonly AnyWidget[] = [],
    private readonly gap = 0,
  ) {
    super();
    this.setChildren(children);
  }

  override get naturalWidth(): number | undefined {
    const widths = visibleChildren(this).flatMap((child) => child.naturalWidth ?? []);
    return widths.length > 0 ? Math.max(...widths) : undefined;
  }

  override heightFor(width: number): number {
    const heights = visibleChildren(this).map((child) => child.heightFor(width));
    const total = heights.reduce((sum, height) => sum + (height && height + this.gap), 0);
    return Math.max(0, total - this.gap);
  }

  override layout(): void {
    let top = 0;
    for (const child of visibleChildren(this)) {
      const height = child.heightFor(this.width);
      child.place({ left: 0, top, height });
      if (height > 0) top += height + this.gap;
    }
  }
}

const MIN_FLEXIBLE_WIDTH = 12;

/** Takes up the spare room in a `Flow`. */
export class Filler extends Widget {}

/** Children side by side, wrapping to further rows. Those with no natural width share the rest. */
export class Flow extends Widget {
  constructor(
    children: readonly AnyWidget[] = [],
    private readonly gap = 1,
  ) {
    super();
    this.setChildren(children);
  }

  override get naturalWidth(): number {
    return this.#widthOf(visibleChildren(this));
  }

  override heightFor(width: number): number {
    return this.#rows(width).reduce((sum, row) => sum + heightOf(row, width), 0);
  }

  override layout(): void {
    let top = 0;
    for (const row of this.#rows(this.width)) {
      const flexible = row.filter((child) => child.naturalWidth === undefined).length;
      const share = Math.floor(Math.max(0, this.width - this.#widthOf(row)) / (flexible || 1));
      const height = heightOf(row, this.width);
      let left = 0;
      for (const child of row) {
        const width = Math.min(this.width, child.naturalWidth ?? leastWidth(child) + share);
        child.place({ left, top, width, height });
        left += width + this.gap;
      }
      top += height;
    }
  }

  #widthOf(row: readonly Widget[]): number {
    return Math.max(
      0,
      row.reduce((sum, child) => sum + leastWidth(child) + this.gap, 0) - this.gap,
    );
  }

  #rows(width: number): Widget[][] {
    const rows: Widget[][] = [];
    for (const child of visibleChildren(this)) {
      const row = rows.at(-1);
      if (row && this.#widthOf([...row, child]) <= width) row.push(child);
      else rows.push([child]);
    }
    return rows;
  }
}

function leastWidth(widget: Widget): number {
  return widget.naturalWidth ?? (widget instanceof Filler ? 0 : MIN_FLEXIBLE_WIDTH);
}

function heightOf(row: readonly Widget[], width: number): number {
  const heightIn = (child: Widget): number =>
    child instanceof Filler ? 0 : child.heightFor(Math.min(width, child.naturalWidth ?? width));
  return Math.max(...row.map(heightIn));
}

/** Shows as much of `content` as fits, and follows the focus inside it. */
export class Scroller extends Widget {
  #top = 0;
  #followed: Widget | undefined;

  private readonly content: Widget;

  constructor(content: AnyWidget) {
    super();
    this.content = this.add(asWidget(content));
  }

  get overflows(): boolean {
    return this.content.bounds.height > this.height;
  }

  override get naturalWidth(): number | undefined {
    return this.content.naturalWidth;
  }

  override heightFor(width: number): number {
    return this.content.heightFor(width);
  }

  scrollBy(rows: number): void {
    this.#top += rows;
    this.invalidate();
  }

  override layout(): void {
    const overflows = this.content.heightFor(this.width) > this.height;
    const width = this.width - (overflows ? 2 : 0);
    const height = Math.max(this.height, this.content.heightFor(width));
    const focused = this.hasFocus ? this.host?.focusedWidget : undefined;
    if (focused && focused !== this && focused !== this.#followed) {
      this.content.place({ left: 0, top: 0, width, height });
      this.content.arrange();
      const top = focused.bounds.y - this.bounds.y;
      this.#top = clamp(this.#top, Math.min(top, top + focused.height - this.height), top);
    }
    this.#followed = focused;
    this.#top = clamp(this.#top, 0, height - this.height);
    this.content.place({ left: 0, top: -this.#top, width, height });
  }

  override paint(canvas: Canvas): void {
    const [x, bottom] = [this.width - 1, this.height - 1];
    if (this.#top > 0) canvas.text(x, 0, "▲", "accent");
    if (this.#top + this.height < this.content.bounds.height) canvas.text(x, bottom, "▼", "accent");
  }

  override onKey({ name }: KeyEvent): boolean {
    const page = Math.max(1, this.height - 1);
    const lines = this.content.focusTargets.length === 0 ? { Up: -1, Down: 1 } : {};
    const rows = ({ PageUp: -page, PageDown: page, ...lines } as Record<string, number>)[name];
    if (rows === undefined || !this.overflows) return false;
    this.scrollBy(rows);
    return true;
  }

  override onScroll(rows: number): void {
    this.scrollBy(rows);
  }
}
