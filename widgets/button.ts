import { textWidth } from "../src/base/graphemes.ts";
import type { KeyEvent } from "../src/protocol/input.ts";
import type { Canvas, Look, Span } from "./canvas.ts";
import { Widget, type Pointer } from "./widget.ts";

/** A one-line control that Space or a click operates. */
export abstract class Control extends Widget {
  override focusable = true;

  get disabled(): boolean {
    return !this.focusable;
  }

  set disabled(disabled: boolean) {
    this.focusable = !disabled;
    if (disabled && this.focused) this.lineage.at(-2)?.cycleFocus(1);
    this.invalidate();
  }

  protected abstract get face(): Span;
  protected abstract operate(): void;

  press(): void {
    if (this.disabled) return;
    this.invalidate();
    this.operate();
  }

  override get naturalWidth(): number {
    return textWidth(this.face.text);
  }

  override paint(canvas: Canvas): void {
    const { text, look } = this.face;
    canvas.spans(0, 0, [{ text, look: this.focused ? "focused" : this.disabled ? "muted" : look }]);
  }

  override onKey({ name }: KeyEvent): boolean {
    if (name === "Space") this.press();
    return name === "Space";
  }

  override onMouse({ action, button }: Pointer): boolean {
    if (action === "down" && button === "left") this.press();
    return action === "down";
  }
}

export class Button extends Control {
  /** Enter presses it from anywhere in its dialog. */
  isDefault = false;
  /** A key's name; it presses the button from anywhere in its dialog. */
  hotkey: string | undefined;
  look: Look | undefined;

  constructor(
    public caption: string,
    public onPress: () => void,
  ) {
    super();
  }

  protected get face(): Span {
    return { text: `[ ${this.caption} ]`, look: this.look ?? (this.isDefault ? "strong" : "text") };
  }

  protected operate(): void {
    this.onPress();
  }

  override onKey(key: KeyEvent): boolean {
    return super.onKey(key.name === "Enter" ? { ...key, name: "Space" } : key);
  }
}
