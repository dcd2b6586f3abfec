import { textWidth } from "../src/base/graphemes.ts";
import { clamp } from "../src/base/values.ts";
import type { Point, Size } from "../src/protocol/frame.ts";
import type { KeyEvent } from "../src/protocol/input.ts";
import { Button } from "./button.ts";
import type { Canvas, Rect } from "./canvas.ts";
import { Overlay } from "./overlay.ts";
import { Flow, Scroller, Stack } from "./stack.ts";
import type { Hint, Pointer, Widget } from "./widget.ts";

const WIDTH = { least: 40, most: 68 };
const SMALLEST = { width: 20, height: 5 };
/** The frame and a cell of padding, on each side. */
const MARGIN = 2;

const FOCUS_STEPS: Record<string, 1 | -1> = {
  Tab: 1,
  Down: 1,
  Right: 1,
  "Shift-Tab": -1,
  Up: -1,
  Left: -1,
};

const ARROWS: Record<string, Point> = {
  Left: { x: -2, y: 0 },
  Right: { x: 2, y: 0 },
  Up: { x: 0, y: -1 },
  Down: { x: 0, y: 1 },
};

/** A dialog's frame: a body that scrolls when it must, above a bar of buttons. */
export class DialogBox extends Overlay {
  readonly body = new Stack([], 1);
  readonly bar = new Flow();
  override keyContexts = ["dialog"];
  /** In cells. What is left out is centred, or sized to the content. */
  geometry: Partial<Rect> = {};
  resizable = false;
  readonly #scroller = this.add(new Scroller(this.body));
  #drag: { grip: Point; resizing: boolean } | undefined;

  constructor() {
    super();
    this.add(this.bar);
  }

  get #buttons(): Button[] {
    return this.focusTargets.filter((target) => target instanceof Button);
  }

  /** The first thing to fill in, else the default button. */
  override focus(): void {
    const first: Widget | undefined =
      this.body.focusTargets.find((target) => target.autofocus) ??
      this.#buttons.find((button) => button.isDefault);
    if (first) first.focus();
    else super.focus();
  }

  protected rectOn({ cols, rows }: Size): Rect {
    const content = Math.max(this.body.naturalWidth ?? 0, textWidth(this.title) + 6);
    const natural = Math.max(
      clamp(content + 2 * MARGIN, WIDTH.least, WIDTH.most),
      this.bar.naturalWidth + 2 * MARGIN,
    );
    const width = clamp(this.geometry.width ?? natural, SMALLEST.width, cols);
    const inner = width - 2 * MARGIN;
    const barHeight = this.bar.heightFor(inner);
    const wanted = this.geometry.height ?? 3 + this.body.heightFor(inner) + barHeight + 1;
    const height = clamp(wanted, SMALLEST.height, rows - 1);
    const { x = (cols - width) >> 1, y = (rows - height) >> 1 } = this.geometry;
    return { x, y, width, height };
  }

  override layout(): void {
    const across = { left: MARGIN, right: MARGIN };
    const height = this.bar.heightFor(this.width - 2 * MARGIN);
    const spare = this.height - 2 - height - this.body.heightFor(this.width - 2 * MARGIN);
    this.bar.place({ ...across, top: this.height - 1 - height, height });
    this.#scroller.place({
      ...across,
      top: spare > 1 ? 2 : 1,
      bottom: height + (spare > 0 ? 2 : 1),
    });
  }

  override paint(canvas: Canvas): void {
    super.paint(canvas);
    if (this.closable) canvas.text(this.width - 5, 0, " × ");
    if (this.resizable) canvas.text(this.width - 1, this.height - 1, "◢", "accent");
  }

  override hints(): Hint[] {
    const close = this.closable ? [{ key: "Esc", label: "Close" }] : [];
    return [{ key: "Tab", label: "Next" }, { key: "Enter", label: "Choose" }, ...close];
  }

  override onKey(key: KeyEvent): boolean {
    const { name } = key;
    if (super.onKey(key) || this.#scroller.onKey(key) || this.#reshape(name)) return true;
    const step = FOCUS_STEPS[name];
    const button = this.#buttons.find(({ hotkey, isDefault }) =>
      name === "Enter" ? isDefault : hotkey === name || hotkey === name.toLowerCase(),
    );
    if (step) this.cycleFocus(step);
    else button?.press();
    return step !== undefined || button !== undefined;
  }

  /** Alt-arrows move the dialog, and Alt-Shift-arrows resize it. */
  #reshape(name: string): boolean {
    const [, shift, direction = ""] = /^Alt-(Shift-)?(\w+)$/.exec(name) ?? [];
    const delta = ARROWS[direction];
    if (delta) this.#adjust(delta, Boolean(shift));
    return delta !== undefined;
  }

  #adjust(delta: Point, resizing: boolean): void {
    const { x, y, width, height } = this.bounds;
    if (!resizing) this.geometry = { ...this.geometry, x: x + delta.x, y: y + delta.y };
    else if (this.resizable) {
      this.geometry = { x, y, width: width + delta.x, height: height + delta.y };
    }
    this.invalidate();
  }

  override onMouse({ action, x, y }: Pointer): boolean {
    const corner = { x: this.width - 1, y: this.height - 1 };
    if (action === "down") {
      if (!this.hasFocus) this.focus();
      const resizing = x >= corner.x - 1 && y === corner.y;
      this.#drag = resizing || y === 0 ? { grip: { x, y }, resizing } : undefined;
      if (this.closable && y === 0 && Math.abs(x - (this.width - 4)) <= 1) this.close();
    } else if (action === "drag" && this.#drag) {
      const from = this.#drag.resizing ? corner : this.#drag.grip;
      this.#adjust({ x: x - from.x, y: y - from.y }, this.#drag.resizing);
    }
    return true;
  }

  /** A dialog that gets the focus comes to the front of its equals. */
  override onFocusChange(hasFocus: boolean): void {
    const peers = this.parent?.children.filter((child) => child.zIndex === this.zIndex);
    if (hasFocus && peers?.at(-1) !== this) this.parent?.add(this);
  }
}
