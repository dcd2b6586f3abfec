// All that tty9 knows of blessed. It keeps the tree of elements, their stacking order and their
// geometry. Its input, terminfo, width table and tags are faulty, so it is given no terminal.
import BlessedScreen from "neo-blessed/lib/widgets/screen.js";
import BlessedElement from "neo-blessed/lib/widgets/element.js";
import { lazy } from "../src/base/async.ts";
import type { Rect } from "./canvas.ts";

type Length = number | `${number}%` | `${number}%${"+" | "-"}${number}`;

/** Where a widget sits in its parent. With no width or height, it stretches between its margins. */
export interface Placement {
  readonly left?: Length | "center";
  readonly top?: Length | "center";
  readonly right?: number;
  readonly bottom?: number;
  readonly width?: Length;
  readonly height?: Length;
}

const SIDES = ["left", "top", "right", "bottom", "width", "height"] as const;

const headlessScreen = lazy(() => {
  // Otherwise blessed installs signal and exception handlers that exit the process.
  BlessedScreen._bound = true;
  const ignore = (): void => {};
  const tput = { unicode: true, numbers: {} };
  const program = {
    tput,
    options: {},
    isAlt: true,
    cols: 0,
    rows: 0,
    setupTput: ignore,
    on: ignore,
  };
  const screen = new BlessedScreen({ program, autoPadding: false });
  // Each frame is painted afresh, and the focus is ours to keep.
  return Object.defineProperties(screen, {
    clearRegion: { value: ignore },
    focused: { value: screen },
  });
});

/** A blessed element that stands for `owner` in the layout. */
export class LayoutNode<Owner> {
  readonly #element = new BlessedElement({ screen: headlessScreen() });
  // Every frame asks for all of these, and blessed would work each out from the root again.
  #parent: LayoutNode<Owner> | undefined;
  #children: readonly Owner[] = [];
  #measured: { bounds: Rect; within: Rect | undefined } | undefined;

  constructor(private readonly owner: Owner) {
    this.#element.data.owner = owner;
    // There is no content to wrap, and wrapping asks for a width before there is a parent.
    Object.assign(this.#element, { parseContent: () => false });
  }

  get parent(): Owner | undefined {
    return this.#parent?.owner;
  }

  /** From back to front. */
  get children(): readonly Owner[] {
    return this.#children;
  }

  /** Measure the parent first. */
  measure(): Rect {
    const within = this.#parent ? this.#parent.#measured?.bounds : undefined;
    if (!this.#measured || this.#measured.within !== within) {
      const { aleft, atop, width, height } = this.#element;
      const size = { width: Math.max(0, +width), height: Math.max(0, +height) };
      this.#measured = { bounds: { x: +aleft, y: +atop, ...size }, within };
    }
    return this.#measured.bounds;
  }

  place(placement: Placement): void {
    const current = this.#element.position as Placement;
    if (SIDES.every((side) => current[side] === placement[side])) return;
    Object.assign(this.#element, { position: placement });
    this.#measured = undefined;
  }

  insert(child: LayoutNode<Owner>, index = this.#children.length): void {
    child.detach();
    this.#element.insert(child.#element, index);
    child.#parent = this;
    this.#listChildren();
  }

  detach(): void {
    const parent = this.#parent;
    this.#element.detach();
    this.#parent = undefined;
    if (parent) parent.#listChildren();
  }

  /** Makes this the root of a tree, at the origin. It does not keep the tree alive. */
  makeRoot(): void {
    this.#element.parent = headlessScreen();
  }

  #listChildren(): void {
    this.#children = this.#element.children.map((child) => child.data.owner as Owner);
  }
}
