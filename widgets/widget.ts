import { deferred } from "../src/base/async.ts";
import { reportFailure } from "../src/base/errors.ts";
import type { Point } from "../src/protocol/frame.ts";
import type { KeyEvent, MouseEvent } from "../src/protocol/input.ts";
import { BareElement, measure, samePlacement, type Placement } from "./blessed.ts";
import type { BlessedElement } from "./blessed/api.ts";
import type { Canvas, Look, Rect } from "./canvas.ts";

/** A mouse event in the coordinates of the widget that gets it. */
export interface Pointer extends MouseEvent {
  /** 2 for a double click, 3 for a triple. */
  readonly clicks: number;
}

/** A key that matters now, for the bottom line. A command's key is looked up in the keymap. */
export type Hint = { readonly label: string } & ({ command: string } | { key: string });

/** All that decides how a widget looks, as values that are compared by identity. */
export interface Stamp {
  /** What bears on every row. The bounds, the theme and the focus go without saying. */
  readonly whole: readonly unknown[];
  /** What bears on each row alone, from the top. */
  readonly rows?: readonly (readonly unknown[])[];
}

/** What widgets need of the screen they are on. */
export interface Host {
  readonly focusedWidget: Widget | undefined;
  /** On the clock of `performance.now`. */
  readonly lastInputTime: number;
  giveFocus(widget: Widget): void;
  /** A widget has come, gone, or been shown or hidden. */
  treeChanged(): void;
  requestFrame(): void;
  /** Keeps the keys that were typed ahead waiting until `work` is done. */
  waitFor(work: Promise<unknown>): void;
}

const NOWHERE: Rect = { x: 0, y: 0, width: 0, height: 0 };

/** One of our widgets, or a stock Blessed one. */
export type AnyWidget = Widget | BlessedElement;

// These hooks are symbols, because any new name could be a field of a plugin's subclass.
/** @internal */
export const VIEW = Symbol("view");
/** @internal */
export const COVERS = Symbol("covers");
/** @internal */
export const WIDGETS = Symbol("widgets");

/** A stock Blessed widget stands among ours in a view, which is made once. */
export function asWidget(widget: AnyWidget): Widget {
  if (widget instanceof Widget) return widget;
  const view = (widget as { [VIEW]?: () => Widget } | undefined)?.[VIEW]?.();
  if (!view) throw new TypeError("Expected a widget from ui or from ui.blessed");
  return view;
}

/** A rectangle that paints itself and may take input. Subclasses fill in the optional hooks. */
export class Widget extends BareElement {
  #parent: Widget | undefined;
  /** From back to front. It is replaced, never changed, so a loop over it may add and remove. */
  #children: readonly Widget[] = [];
  #placement: Placement = {};
  #measured: { bounds: Rect; within: Rect } | undefined;
  /** Kept, since every frame asks for it and the root is far up. */
  #host: Host | undefined;
  #visible = true;
  #layoutFailed = false;

  /** On the screen, as last laid out. */
  bounds = NOWHERE;
  focusable = false;
  /** Whether a dialog may open with the focus here. Not a link, which would take Enter. */
  autofocus = true;
  /** Keeps the focus and the mouse inside itself while it is shown. */
  modal = false;
  /** Among siblings, the higher is in front. */
  zIndex = 0;
  /** The keymap sections that apply while the focus is inside this widget. */
  keyContexts: readonly string[] = [];
  /** A background for this widget and its children, cleared before each paint. */
  surface: Look | undefined;

  /** Places the children, once this widget's own size is known. */
  layout?(): void;
  /**
   * Asked before each frame, so that rows which have not changed need not be painted. A widget
   * that has no stamp is painted whole every time.
   * @internal
   */
  paintStamp?(): Stamp | undefined;
  /** Draws beneath the children. */
  paint?(canvas: Canvas): void;
  /** Input goes to the focused widget, then up its ancestors, until one returns true. */
  onKey?(key: KeyEvent): boolean;
  onPaste?(text: string): boolean;
  onMouse?(pointer: Pointer): boolean;
  /** A turn of the wheel that `onMouse` left alone. `rows` is negative for upwards. */
  onScroll?(rows: number, pointer: Pointer): void;
  /** The focus has entered or left this widget or its descendants. */
  onFocusChange?(hasFocus: boolean): void;
  /** The selected text, for Copy and Cut. */
  onCopy?(cut: boolean): string | undefined;
  hints?(): readonly Hint[];
  /**
   * For a widget that fills only part of its bounds: whether a point of the screen is in that part.
   * @internal
   */
  [COVERS]?(point: Point): boolean;

  /** The height that shows all of this widget at that width. */
  heightFor(_width: number): number {
    return 1;
  }

  /** The width that shows all of this widget; `undefined` takes whatever there is. */
  get naturalWidth(): number | undefined {
    return undefined;
  }

  get width(): number {
    return this.bounds.width;
  }

  get height(): number {
    return this.bounds.height;
  }

  get parent(): Widget | undefined {
    return this.#parent;
  }

  get children(): readonly Widget[] {
    return this.#children;
  }

  /**
   * The children that tty9 places and paints: all but a view's stock widgets.
   * @internal
   */
  get [WIDGETS](): readonly Widget[] {
    return this.#children;
  }

  /** This widget, then its ancestors. */
  get lineage(): Widget[] {
    const lineage: Widget[] = [this];
    for (let above = this.#parent; above; above = above.#parent) lineage.push(above);
    return lineage;
  }

  protected get host(): Host | undefined {
    return this.#host;
  }

  #setHost(host: Host | undefined): void {
    if (host === this.#host) return;
    this.#host = host;
    for (const child of this.#children) child.#setHost(host);
  }

  get visible(): boolean {
    return this.#visible;
  }

  set visible(visible: boolean) {
    if (visible === this.#visible) return;
    this.#visible = visible;
    this.host?.treeChanged();
  }

  /** On a screen, and hidden neither itself nor through an ancestor. */
  get shown(): boolean {
    return this.#visible && (this.#parent?.shown ?? false);
  }

  get focused(): boolean {
    return this.host?.focusedWidget === this;
  }

  /** Whether this widget or a descendant is focused. */
  get hasFocus(): boolean {
    return this.host?.focusedWidget?.lineage.includes(this) ?? false;
  }

  /** The visible widgets in here that take the focus, in tab order. */
  get focusTargets(): Widget[] {
    if (!this.#visible) return [];
    const inner = this.#children.flatMap((child) => child.focusTargets);
    return this.focusable ? [this, ...inner] : inner;
  }

  /** Focuses this widget or, if it takes no focus, the first descendant that does. */
  focus(): void {
    this.host?.giveFocus(this.focusTargets[0] ?? this);
  }

  /** Moves the focus on, or back, among this widget's descendants. */
  cycleFocus(step: 1 | -1): void {
    const targets = this.focusTargets;
    const index = targets.findIndex((target) => target.focused);
    targets.at((Math.max(index, step > 0 ? -1 : 0) + step) % targets.length)?.focus();
  }

  /** Adds a child in front of those of its `zIndex`. With no placement it fills this widget. */
  add<Child extends AnyWidget>(added: Child, placement?: Placement): Child {
    const child = asWidget(added);
    const formerHost = child.host;
    child.#detach();
    const index = this.#children.findIndex((sibling) => sibling.zIndex > child.zIndex);
    this.#insert(child, index < 0 ? undefined : index);
    child.#setHost(this.host);
    if (placement) child.place(placement);
    (this.host ?? formerHost)?.treeChanged();
    return added;
  }

  #insert(child: Widget, index = this.#children.length): void {
    this.#children = this.#children.toSpliced(index, 0, child);
    child.#parent = this;
  }

  #detach(): void {
    const parent = this.#parent;
    if (parent) parent.#children = parent.#children.filter((child) => child !== this);
    this.#parent = undefined;
  }

  remove(): void {
    const { host } = this;
    this.#detach();
    this.#setHost(undefined);
    host?.treeChanged();
  }

  /** Makes these the only children. Those that stay keep the focus. */
  setChildren(widgets: readonly AnyWidget[]): void {
    const children = widgets.map(asWidget);
    const affected = [...this.#children, ...children];
    for (const child of affected) child.#detach();
    for (const child of children) {
      child.#detach();
      this.#insert(child);
    }
    for (const child of affected) child.#setHost(child.#parent?.host);
    this.host?.treeChanged();
  }

  /** Outside `layout`, follow this with `invalidate`. */
  place(placement: Placement): void {
    if (samePlacement(this.#placement, placement)) return;
    this.#placement = placement;
    this.#measured = undefined;
  }

  /** Asks for a new frame. Costs nothing for a widget that is not shown. */
  invalidate(): void {
    if (this.shown) this.host?.requestFrame();
  }

  /**
   * Runs what a key or a click has asked for. Later keys wait for any promise that `act` gives,
   * alone or in a list, so that they reach the widget that they were meant for.
   * @internal
   */
  protected perform(act: () => unknown): void {
    // `act` may remove this widget, or open a dialog that must come after the wait begins.
    const done = deferred<unknown>();
    this.host?.waitFor(done.promise);
    try {
      done.resolve(Promise.all([act()].flat()).catch(reportFailure));
    } finally {
      done.resolve(undefined);
    }
  }

  /** Works out the bounds of this widget and its descendants. The screen calls it. */
  arrange(): void {
    const within = (this.#parent && this.#parent.#measured?.bounds) ?? NOWHERE;
    if (this.#measured?.within !== within) {
      this.#measured = { bounds: measure(this.#placement, within), within };
    }
    this.bounds = this.#measured.bounds;
    try {
      this.layout?.();
    } catch (error) {
      this.#failLayout(error);
    }
    for (const child of this.#children) {
      try {
        if (child.visible) child.arrange();
      } catch (error) {
        child.#failLayout(error);
      }
    }
  }

  /** One faulty widget, such as a plugin's, must not stop every frame. */
  #failLayout(error: unknown): void {
    if (!this.#layoutFailed) reportFailure(error);
    this.#layoutFailed = true;
  }
}
