// The undocumented members of Blessed that tty9 relies on.
import Element from "neo-blessed/lib/widgets/element.js";
import Node from "neo-blessed/lib/widgets/node.js";
import Screen from "neo-blessed/lib/widgets/screen.js";
import type { BlessedCell, BlessedCoords, BlessedElement, BlessedKey } from "./api.ts";

export type Handler = (...args: never[]) => unknown;

export interface StockNode {
  parent: StockNode | null;
  screen: StockScreen;
  children: StockElement[];
  on(event: string, listener: Handler): void;
  removeListener(event: string, listener?: Handler): void;
  listeners(event: string): (Handler & { listener?: Handler })[];
  emit(event: string, ...args: unknown[]): unknown;
  insert(child: StockElement, index: number): void;
  append(child: StockElement): void;
  remove(child: StockElement): void;
  collectAncestors(): StockElement[];
  collectDescendants(withSelf?: boolean): StockElement[];
}

/** Wrapped lines. `fake` has them before wrapping. */
export type WrappedLines = string[] & { fake: string[]; mwidth: number };

export interface StockElement extends StockNode, Omit<BlessedElement, keyof StockNode> {
  readonly options: Record<string, unknown>;
  readonly position: Record<"left" | "top" | "width" | "height", unknown>;
  readonly visible: boolean;
  /** What the border and the padding take. */
  readonly iwidth: number;
  readonly iheight: number;
  lpos?: BlessedCoords;
  keyable?: boolean;
  clickable?: boolean;
  scrollable?: boolean;
  shrink?: boolean;
  parseTags?: boolean;
  _isLabel?: boolean;
  _clines?: WrappedLines;
  _slisteners?: { type: string; handler: Handler }[];
  _wrapContent(content: string, width: number): WrappedLines;
  getScreenLines(): string[];
  strWidth(text: unknown): number;

  // Lists, tables and logs.
  items?: StockElement[];
  _maxes?: number[];
  _userScrolled?: boolean;
  setScrollPerc(percent: number): void;
  setData(rows?: unknown[][]): void;
  setRows(rows?: unknown[][]): void;

  // Forms and text inputs.
  _selected?: StockElement;
  _value?: string;
  _reading?: boolean;
  __listener?: Handler;
  _listener(ch: string | undefined, key: Partial<BlessedKey>): void;
  _done?(error: "stop"): void;
  readInput(): void;
  setValue(value?: string): void;
}

export interface StockScreen extends StockNode {
  lines: BlessedCell[][];
  /** The attributes of a plain cell. */
  readonly dattr: number;
  readonly tabc: string;
  grabKeys: boolean;
  lockKeys: boolean;
  render(): void;
  _focus(element: StockElement, old?: StockElement): void;
  _listenKeys(element: StockElement): void;
  _listenMouse(element: StockElement): void;
}

export interface StockClass<Instance = StockElement> {
  new (options: object): Instance;
  readonly prototype: Instance;
}

export const NodeClass = Node as StockClass;
export const ElementClass = Element as StockClass;
export const ScreenClass = Screen as StockClass<StockScreen>;

/** Replaces a method of one of Blessed's classes. `make` gets the method as it was. */
export function patch<Name extends keyof StockElement>(
  { prototype }: StockClass,
  name: Name,
  make: (original: StockElement[Name]) => (this: StockElement, ...args: never[]) => unknown,
): void {
  Object.assign(prototype, { [name]: make(prototype[name]) });
}
