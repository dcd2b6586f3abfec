import { contains, type Rect } from "../../../widgets/canvas.ts";
import { Divider } from "../../../widgets/divider.ts";
import { Widget } from "../../../widgets/widget.ts";
import { clamp } from "../../base/values.ts";
import type { Point } from "../../protocol/frame.ts";

/** All that the geometry needs of a pane. */
interface Placeable {
  readonly view: Widget;
  readonly inConsole: boolean;
  /** The rows that it has anything in, where the rest are blank. */
  readonly usedRows: number | undefined;
}

export type Direction = "beside" | "below";

const SMALLEST = { beside: 8, below: 2 };
const EDITORS_SHARE = 0.6;

/** Two parts that share a rectangle. */
export class Split<P> {
  /** The columns or rows that it has, as last laid out. */
  extent = 0;
  /** The blank rows of the second part, which the first has meanwhile. */
  lent = 0;
  divider: Divider | undefined;

  constructor(
    readonly direction: Direction,
    readonly parts: [Part<P>, Part<P>],
    /** The first part's, from 0 to 1. */
    public share = 0.5,
  ) {}

  get firstExtent(): number {
    const least = Math.min(SMALLEST[this.direction], this.extent >> 1);
    return clamp(Math.round(this.extent * this.share), least, this.extent - least);
  }

  moveEdge(cells: number): void {
    const edge = this.firstExtent + this.lent + cells;
    if (this.extent > 0) this.share = clamp(edge / this.extent, 0.05, 0.95);
  }
}

export type Part<P> = P | Split<P>;

function panesOf<P>(part: Part<P>): P[] {
  return part instanceof Split ? part.parts.flatMap(panesOf<P>) : [part];
}

/** The panes' geometry: the editors above the console, each split any number of times. */
export class PaneArea<P extends Placeable> extends Widget {
  root!: Split<P>;
  consoleOpen = false;
  zoomed: Part<P> | undefined;

  constructor(private readonly onChange: () => void) {
    super();
  }

  get panes(): P[] {
    return panesOf(this.root);
  }

  setParts(editors: Part<P>, console: Part<P>, share = EDITORS_SHARE): void {
    this.root = new Split("below", [editors, console], share);
    this.#update();
  }

  showConsole(open: boolean): void {
    this.consoleOpen = open;
    this.zoomed = undefined;
    this.#update();
  }

  zoom(pane: P | undefined): void {
    this.zoomed = pane;
    this.#update();
  }

  /** Like `zoom`, but keeps the pane's neighbour in view too, and perhaps the console. */
  zoomAround(pane: P, keepsConsole: boolean): void {
    const [split, ...above] = this.#ancestors(pane);
    this.zoomed = keepsConsole && this.consoleOpen ? this.root : above.length > 0 ? split : pane;
    this.#update();
  }

  /** Opens the console or ends a zoom, if that is what hides the pane. */
  reveal(pane: P): void {
    if (!pane.view.visible) this.showConsole(this.consoleOpen || pane.inConsole);
  }

  split(pane: P, added: P, direction: Direction, far: boolean, share = 0.5): void {
    const parts: [Part<P>, Part<P>] = far ? [pane, added] : [added, pane];
    this.#replace(pane, new Split(direction, parts, far ? 1 - share : share));
  }

  /** The pane that would inherit this one's room. The last of the editors or console has none. */
  heirOf(pane: P): P | undefined {
    const [split, ...above] = this.#ancestors(pane);
    if (!split || above.length === 0) return undefined;
    return split.parts[0] === pane ? panesOf(split.parts[1])[0] : panesOf(split.parts[0]).at(-1);
  }

  removePane(pane: P): void {
    const [split] = this.#ancestors(pane);
    if (split) this.#replace(split, split.parts[split.parts[0] === pane ? 1 : 0]);
  }

  /** Gives a pane more columns or rows, or fewer, at the cost of its nearest neighbour that way. */
  grow(pane: P, direction: Direction, cells: number): void {
    const split = this.#ancestors(pane).find((each) => each.direction === direction);
    split?.moveEdge(panesOf(split.parts[0]).includes(pane) ? cells : -cells);
    this.onChange();
  }

  moveTopEdge(pane: P, rows: number): void {
    const isAbove = ({ direction, parts }: Split<P>): boolean =>
      direction === "below" && panesOf(parts[1]).includes(pane);
    this.#ancestors(pane).find(isAbove)?.moveEdge(rows);
    this.onChange();
  }

  paneAt(point: Point): P | undefined {
    return this.panes.find(({ view }) => view.visible && contains(view.bounds, point));
  }

  override layout(): void {
    const whole = { x: 0, y: 0, width: this.width, height: this.height };
    this.#placePart(this.#shownPart, whole);
  }

  get #shownPart(): Part<P> {
    return this.zoomed ?? (this.consoleOpen ? this.root : this.root.parts[0]);
  }

  /** A console that the user has sized or split stays as they made it. */
  get #usedConsoleRows(): number {
    const { share, parts } = this.root;
    const isUsers = share !== EDITORS_SHARE || parts[1] instanceof Split;
    return (isUsers ? undefined : panesOf(parts[1])[0]?.usedRows) ?? Infinity;
  }

  #placePart(part: Part<P>, rect: Rect): void {
    const { x, y, width, height } = rect;
    if (!(part instanceof Split)) return part.view.place({ left: x, top: y, width, height });
    const beside = part.direction === "beside";
    part.extent = beside ? width - 1 : height;
    const rest = part.extent - part.firstExtent;
    // The console keeps its size and hangs over the edge, so a program's terminal does not change.
    part.lent = part === this.root ? Math.max(0, rest - this.#usedConsoleRows) : 0;
    const first = part.firstExtent + part.lent;
    part.divider?.place({ left: x + first, top: y, width: 1, height });
    this.#placePart(part.parts[0], beside ? { ...rect, width: first } : { ...rect, height: first });
    this.#placePart(
      part.parts[1],
      beside ? { ...rect, x: x + first + 1, width: rest } : { ...rect, y: y + first, height: rest },
    );
  }

  /** Nearest first. */
  #ancestors(part: Part<P>, within: Part<P> = this.root): Split<P>[] {
    if (!(within instanceof Split)) return [];
    if (within.parts.includes(part)) return [within];
    const inner = within.parts.flatMap((each) => this.#ancestors(part, each));
    return inner.length > 0 ? [...inner, within] : [];
  }

  #replace(old: Part<P>, replacement: Part<P>): void {
    const [split] = this.#ancestors(old);
    split?.parts.splice(split.parts.indexOf(old), 1, replacement);
    this.zoom(undefined);
  }

  #dividers(part: Part<P>): Divider[] {
    if (!(part instanceof Split)) return [];
    const inner = part.parts.flatMap((each) => this.#dividers(each));
    if (part.direction === "below") return inner;
    part.divider ??= new Divider((columns) => {
      part.moveEdge(columns);
      this.onChange();
    });
    return [...inner, part.divider];
  }

  #update(): void {
    const { panes } = this;
    const shown = panesOf(this.#shownPart);
    for (const { view } of shown) view.visible = true;
    this.setChildren([...panes.map(({ view }) => view), ...this.#dividers(this.#shownPart)]);
    for (const pane of panes) pane.view.visible = shown.includes(pane);
    this.onChange();
  }
}
