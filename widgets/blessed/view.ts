import type { Point } from "../../src/protocol/frame.ts";
import type { KeyEvent } from "../../src/protocol/input.ts";
import type { Canvas } from "../canvas.ts";
import { COVERS, type Pointer, type Stamp, type Widget } from "../widget.ts";
import { paintCells } from "./cells.ts";
import { mouseReport } from "./input.ts";
import { Keyboard, type Reaction } from "./keyboard.ts";
import { refit } from "./repairs.ts";
import { UNDRAWN, type EmbeddedScreen, type Viewport } from "./screen.ts";
import { neededHeight, neededWidth } from "./size.ts";
import { placeGuests } from "./slot.ts";
import { StockParent } from "./stock-parent.ts";
import { watch, type Watcher } from "./watch.ts";

/** Where a stock widget stands among ours. It passes size, focus and input in, and cells out. */
export class BlessedView extends StockParent implements Viewport, Watcher {
  readonly #keyboard: Keyboard;
  #isStale = true;
  /** Set while we are the ones who read the elements, or draw them. */
  #isQuiet = false;
  #reaction: Reaction = { changed: false, rendered: false };
  #failure: { error: unknown } | undefined;

  static of(screen: EmbeddedScreen): BlessedView {
    return viewOf(screen) ?? new BlessedView(screen);
  }

  private constructor(screen: EmbeddedScreen) {
    super(screen);
    this.#keyboard = new Keyboard(screen, (act) => this.#observe(act));
    screen.viewport = this;
    screen.on("adopt", () => this.changed());
    screen.on("remove", () => screen.children.length === 0 && this.remove());
    this.#quietly(() => this.#watch());
    this.changed();
  }

  override get naturalWidth(): number | undefined {
    const widths = this.#quietly(() => this.stockScreen.children.map(neededWidth));
    return widths.includes(undefined) ? undefined : Math.max(0, ...(widths as number[]));
  }

  override heightFor(width: number): number {
    const { children } = this.stockScreen;
    return this.#quietly(() => Math.max(0, ...children.map((it) => neededHeight(it, width))));
  }

  override get focusTargets(): Widget[] {
    this.focusable = this.#quietly(() => this.stockScreen.focusable.length > 0);
    return super.focusTargets;
  }

  requestRender(): void {
    this.#reaction.rendered = true;
    this.touched();
  }

  requestFocus(): void {
    this.host?.giveFocus(this);
    this.#syncFocus();
  }

  changed(): void {
    if (this.#isQuiet) return;
    this.#reaction.changed = true;
    this.visible = this.stockScreen.children.some(({ hidden }) => !hidden);
    this.touched();
  }

  touched(): void {
    if (this.#isQuiet || this.#isStale) return;
    this.#isStale = true;
    this.invalidate();
  }

  override layout(): void {
    const screen = this.stockScreen;
    const { width, height } = this.bounds;
    const isResized = width !== screen.program.cols || height !== screen.program.rows;
    this.#syncFocus();
    if (!(this.#isStale || isResized) || width === 0 || height === 0) return;
    this.#quietly(() => {
      this.#failure = undefined;
      try {
        if (isResized) screen.resize(width, height);
        if (isResized) screen.collectDescendants().forEach(refit);
        screen.renderNow();
      } catch (error) {
        this.#failure = { error };
      }
      this.#isStale = false;
      this.focusable = screen.focusable.length > 0;
      this.#watch();
      placeGuests(screen, this);
    });
  }

  override paintStamp(): Stamp {
    return { whole: [this.stockScreen.lines, this.#failure] };
  }

  override paint(canvas: Canvas): void {
    if (this.#failure) throw this.#failure.error;
    paintCells(this.stockScreen, canvas);
    const { x, y, cursorHidden } = this.stockScreen.program;
    if (this.focused && !cursorHidden) canvas.showCursor(x, y);
  }

  override [COVERS]({ x, y }: Point): boolean {
    return (
      (this.stockScreen.lines[y - this.bounds.y]?.[x - this.bounds.x]?.[1] ?? UNDRAWN) !== UNDRAWN
    );
  }

  override onFocusChange(): void {
    this.#syncFocus();
  }

  override onKey(key: KeyEvent): boolean {
    this.#syncFocus();
    return this.focused && this.#keyboard.press(key);
  }

  override onPaste(text: string): boolean {
    return this.focused && this.#keyboard.paste(text);
  }

  override onMouse(pointer: Pointer): boolean {
    const { program } = this.stockScreen;
    const { changed, rendered } = this.#observe(() => program.emit("mouse", mouseReport(pointer)));
    // Blessed's click comes with the release, which goes only to the widget that took the press.
    return changed || rendered || (pointer.action === "down" && program.listenerCount("mouse") > 0);
  }

  #syncFocus(): void {
    const screen = this.stockScreen;
    const { current, preferred } = screen;
    if (this.focused ? current && current === preferred : !current) return;
    this.#keyboard.reset();
    if (this.focused) screen.takeFocus();
    else screen.moveFocus(undefined);
  }

  #watch(): void {
    for (const child of this.stockScreen.children) watch(child, viewOf);
  }

  #observe(act: () => void): Reaction {
    const reaction = (this.#reaction = { changed: false, rendered: false });
    // A listener may change what cannot be watched, such as a private field.
    this.touched();
    act();
    return { ...reaction };
  }

  #quietly<T>(act: () => T): T {
    const wasQuiet = this.#isQuiet;
    this.#isQuiet = true;
    try {
      return act();
    } finally {
      this.#isQuiet = wasQuiet;
    }
  }
}

function viewOf(screen: EmbeddedScreen): BlessedView | undefined {
  return screen.viewport as BlessedView | undefined;
}
