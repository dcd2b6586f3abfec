import Form from "neo-blessed/lib/widgets/form.js";
import { UserError } from "../../src/base/errors.ts";
import type { BlessedCell } from "./api.ts";
import { ScreenClass, type StockClass, type StockElement } from "./internals.ts";
import { SilentProgram } from "./program.ts";

/** What a screen needs of the widget that shows it. */
export interface Viewport {
  /** Blessed's code has called `render`. */
  requestRender(): void;
  /** Blessed's code has called `focus` on an element. */
  requestFocus(): void;
}

/** The character of a cell that no element has drawn on. */
export const UNDRAWN = "";

export function refuse(what: string, hint: string): never {
  throw new UserError(`Blessed's ${what} is not available, because tty9 owns the terminal.`, {
    hint,
  });
}

/**
 * The surface that one stock widget and its children draw on, which Blessed calls their `screen`.
 * Once they have a view, it is no node of the tree.
 */
export class EmbeddedScreen extends ScreenClass {
  declare readonly program: SilentProgram;
  override lines: BlessedCell[][] = [];
  viewport: Viewport | undefined;
  /** The element that has the focus whenever the viewport has it. */
  preferred: StockElement | undefined;
  current: StockElement | undefined;

  constructor() {
    super({ program: new SilentProgram(), fullUnicode: true });
  }

  /** Never empty, or Blessed would give the focus to the next element that is added. */
  get focused(): object {
    return this.current ?? this;
  }

  set focused(element: StockElement) {
    this.preferred = element;
    if (this.current) this.moveFocus(element);
    else this.viewport?.requestFocus();
  }

  /** The elements that take keys, in tab order. */
  get focusable(): StockElement[] {
    return this.collectDescendants().filter(
      ({ keyable, visible, type }) => keyable && visible && type !== "form",
    );
  }

  /** Gives the focus to the preferred element, or else to the first that can have it. */
  takeFocus(): void {
    const { preferred } = this;
    const isHere = preferred?.visible && preferred.screen === this;
    this.moveFocus(isHere ? preferred : (this.focusable[0] ?? this.children[0]));
  }

  moveFocus(element: StockElement | undefined): void {
    const old = this.current;
    this.preferred = element ?? this.preferred;
    if (element === old) return;
    this.current = element;
    // A form's arrow keys go on from the element that it last chose.
    const form = element?.collectAncestors().find((each) => each instanceof (Form as StockClass));
    if (form) form._selected = element;
    if (element) this._focus(element, old);
    else old?.emit("blur");
    this.render();
  }

  override remove(child: StockElement): void {
    // Blessed removes only a child whose parent is this, and here that is the view.
    if (this.children.includes(child)) child.parent = this;
    super.remove(child);
  }

  /** The user's focus stays in the viewport, so an element that can keep it does. */
  rewindFocus(): void {
    if (this.current) this.takeFocus();
  }

  /** `restoreFocus` calls this when no element had the focus. */
  focus(): void {}

  override render(): void {
    this.viewport?.requestRender();
  }

  /** Runs Blessed's own rendering into `lines`. */
  renderNow(): void {
    const { cols, rows } = this.program;
    const blankLine = (): BlessedCell[] =>
      Array.from({ length: cols }, () => [this.dattr, UNDRAWN]);
    this.lines = Array.from({ length: rows }, blankLine);
    super.render();
    // The cursor is a checkbox's only sign of focus, and Blessed places it once, if it is drawn by then.
    const { current, program } = this;
    if (!current?.lpos || !/^(checkbox|radio-button)$/.test(current.type)) return;
    program.cup(current.lpos.yi, current.lpos.xi + 1);
    program.showCursor();
  }

  resize(cols: number, rows: number): void {
    Object.assign(this.program, { cols, rows });
    for (const child of [...this.children]) announceResize(child);
  }

  // Blessed would write to the terminal in these.
  draw(): void {}
  alloc(): void {}
  leave(): void {}
  cleanSides(): boolean {
    return false;
  }

  /** A text input asks for `$EDITOR` on `e` and Ctrl-E. This answer sends it back to reading keys. */
  readEditor(options: unknown, done = options): void {
    (done as (error: Error) => void)(new Error("Unsuccessful."));
  }

  spawn(): never {
    refuse("screen.spawn", "Use workspace.proc.");
  }

  copyToClipboard(): never {
    refuse("screen.copyToClipboard", "Use the clipboard service.");
  }

  destroy(): void {
    for (const child of [...this.children]) child.destroy();
  }
}

function announceResize(element: StockElement): void {
  element.emit("resize");
  element.children.forEach(announceResize);
}

/** Moves an element, with its children and their listeners, to another screen. */
export function moveToScreen(root: StockElement, screen: EmbeddedScreen): void {
  const former = root.screen as EmbeddedScreen;
  if (former === screen) return;
  const { preferred } = former;
  root.detach();
  for (const element of root.collectDescendants(true)) {
    element.screen = screen;
    if (element.keyable) screen._listenKeys(element);
    if (element.clickable) screen._listenMouse(element);
    if (element === preferred) screen.preferred = element;
    for (const { type, handler } of element._slisteners ?? []) {
      former.removeListener(type, handler);
      screen.on(type, handler);
    }
  }
}
