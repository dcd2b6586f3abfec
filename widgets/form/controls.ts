import { textWidth } from "../../src/base/graphemes.ts";
import { clamp } from "../../src/base/values.ts";
import type { KeyEvent } from "../../src/protocol/input.ts";
import { Control } from "../button.ts";
import type { Canvas, Span } from "../canvas.ts";
import { Menu } from "../menu.ts";
import { Screen } from "../screen.ts";
import { Widget, type Pointer } from "../widget.ts";

export class Checkbox extends Control {
  checked = false;
  /** Round marks, for one of a group. */
  radio = false;

  constructor(
    public caption: string,
    private readonly onChange?: () => void,
  ) {
    super();
  }

  protected get face(): Span {
    const mark = this.checked ? (this.radio ? "•" : "x") : " ";
    return { text: `${this.radio ? `(${mark})` : `[${mark}]`} ${this.caption}`.trimEnd() };
  }

  protected operate(): void {
    this.checked = this.radio || !this.checked;
    this.onChange?.();
  }
}

export interface DropdownItem {
  readonly caption: string;
  readonly value: unknown;
}

/** Space or a click opens the choices; Left and Right step through them. */
export class Dropdown extends Control {
  items: readonly DropdownItem[] = [];
  value: unknown;

  constructor(private readonly onChange: () => void) {
    super();
  }

  get #index(): number {
    return this.items.findIndex(({ value }) => String(value) === String(this.value));
  }

  protected get face(): Span {
    const widest = Math.max(0, ...this.items.map(({ caption }) => textWidth(caption)));
    const caption = this.items[this.#index]?.caption ?? "";
    return { text: `[ ${caption}${" ".repeat(widest - textWidth(caption))} ▾ ]` };
  }

  protected operate(): void {
    const screen = this.lineage.at(-1);
    if (!(screen instanceof Screen) || this.items.length === 0) return;
    const entries = this.items.map(({ caption }, index) => ({
      label: caption,
      checked: index === this.#index,
      run: () => this.#choose(index),
    }));
    const menu = new Menu({ at: { x: this.bounds.x, y: this.bounds.y + 1 }, entries });
    menu.select(this.#index);
    menu.open(screen);
  }

  override onKey(key: KeyEvent): boolean {
    if (key.name !== "Left" && key.name !== "Right") return super.onKey(key);
    this.#choose(this.#index + (key.name === "Left" ? -1 : 1));
    return true;
  }

  #choose(index: number): void {
    const item = this.items[index];
    if (!item || index === this.#index) return;
    this.value = item.value;
    this.invalidate();
    this.onChange();
  }
}

/** A number: typed, or stepped with Left, Right and its two arrows. */
export class Spinner extends Control {
  value = 0;
  min = -Infinity;
  max = Infinity;
  /** What has been typed since it got the focus. It counts once the user is done. */
  #typed: string | undefined;

  constructor(private readonly onChange: () => void) {
    super();
  }

  protected get face(): Span {
    return { text: `‹ ${(this.#typed ?? String(this.value)).padStart(3)} ›` };
  }

  protected operate(): void {}

  override onKey({ name, text = "" }: KeyEvent): boolean {
    this.invalidate();
    if (/^[\d.-]$/.test(text)) this.#typed = ((this.#typed ?? "") + text).slice(0, 12);
    else if (name === "Backspace") this.#typed = (this.#typed ?? String(this.value)).slice(0, -1);
    else if (name === "Left" || name === "Right") this.#commit(name === "Left" ? -1 : 1);
    else {
      this.#commit(0);
      return false;
    }
    return true;
  }

  override onMouse({ action, x }: Pointer): boolean {
    if (action !== "down" || this.disabled) return false;
    this.#commit(x <= 1 ? -1 : x >= this.naturalWidth - 2 ? 1 : 0);
    return true;
  }

  override onFocusChange(): void {
    this.#commit(0);
  }

  #commit(step: number): void {
    if (this.#typed === undefined && step === 0) return;
    const typed = parseFloat(this.#typed ?? "");
    const before = this.value;
    this.value = clamp((Number.isNaN(typed) ? before : typed) + step, this.min, this.max);
    this.#typed = undefined;
    this.invalidate();
    if (this.value !== before) this.onChange();
  }
}

/** A rule across a form, or a short upright one in a bar. */
export class Rule extends Widget {
  constructor(private readonly upright = false) {
    super();
  }

  override get naturalWidth(): number | undefined {
    return this.upright ? 1 : undefined;
  }

  override paint(canvas: Canvas): void {
    canvas.fill(0, 0, this.width, "divider", this.upright ? "│" : "─");
  }
}
