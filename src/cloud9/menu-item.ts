import { removeFrom, type Registration } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { notSupported } from "./objects.ts";
import type { Cloud9Listener } from "./plugin.ts";

/** After the built-in items, where no place is asked for. */
export const LAST = 10_000;

/** An item, a divider or a menu: Cloud9's elements are one class with attributes. */
export class Item extends Emitter<Record<string, unknown>> {
  kind: "item" | "divider" | "menu" = "item";
  caption?: string;
  command?: string;
  /** Only a label in Cloud9. Here an item shows its command's own key. */
  hotkey?: string;
  type?: string;
  value?: unknown;
  /** A boolean, or the path of a setting. */
  checked?: unknown;
  /** Of the radio items in a menu that have the same, one is checked. */
  group?: unknown;
  disabled = false;
  visible = true;
  items: Item[] = [];
  submenu?: Item;
  /** Its order among a menu's items. */
  position?: number;
  /** In the tree's menu: `file`, `folder` or `project`, with bars between. */
  match?: string;
  isAvailable?: (editor: unknown) => unknown;
  onclick?: Cloud9Listener;
  onitemclick?: Cloud9Listener;
  /** Its place in the menus, once it has one. */
  placement: Registration | undefined;
  parentNode: Item | undefined;
  /** Those of its items that were added by their paths. The menu bar shows these by itself. */
  readonly itemsByPath = new Map<Item, Registration>();

  readonly addEventListener = this.on.bind(this);
  readonly setAttribute = (name: string, value: unknown): boolean => Reflect.set(this, name, value);
  readonly getAttribute = (name: string): unknown => Reflect.get(this, name);
  readonly enable = (): boolean => this.setAttribute("disabled", false);
  readonly disable = (): boolean => this.setAttribute("disabled", true);
  show = (): unknown => this.setAttribute("visible", true);
  hide = (): unknown => this.setAttribute("visible", false);
  readonly setCaption = (caption: string): boolean => this.setAttribute("caption", caption);
  readonly destroy = (): void => {
    this.placement?.dispose();
    this.parentNode?.removeChild(this);
  };
  readonly append = (item: Item): Item => this.insertBefore(item);
  readonly appendChild = this.append;
  readonly insertBefore = (item: Item, next?: Item | null): Item => {
    if (item === next) return item;
    removeFrom(this.items, item);
    const index = next ? this.items.indexOf(next) : -1;
    if (index >= 0) item.position = next?.position;
    this.items.splice(index < 0 ? this.items.length : index, 0, item);
    item.parentNode = this;
    return item;
  };
  readonly removeChild = (item: Item): void => {
    removeFrom(this.items, item);
    const registration = this.itemsByPath.get(item);
    this.itemsByPath.delete(item);
    registration?.dispose();
    if (item.parentNode === this) item.parentNode = undefined;
  };
  /** Of XPath, only the name of a kind of child. */
  readonly selectNodes = (kind: string): Item[] => {
    if (!/^(\w+|\*)$/.test(kind)) throw notSupported(`The XPath ${kind}`);
    return this.childNodes.filter((item) => kind === "*" || item.kind === kind);
  };

  readonly remove = this.removeChild;

  get aml(): this {
    return this;
  }

  get selected(): unknown {
    return this.checked;
  }

  set selected(selected: unknown) {
    this.checked = selected;
  }

  get localName(): string {
    return this.kind;
  }

  /** Always the same array: plugins keep it while they remove items. */
  get childNodes(): Item[] {
    return this.items.sort((a, b) => (a.position ?? LAST) - (b.position ?? LAST));
  }

  get firstChild(): Item | undefined {
    return this.childNodes[0];
  }

  get lastChild(): Item | undefined {
    return this.childNodes.at(-1);
  }

  get previousSibling(): Item | undefined {
    return siblingOf(this, -1);
  }

  get nextSibling(): Item | undefined {
    return siblingOf(this, 1);
  }
}

function siblingOf(item: Item, step: number): Item | undefined {
  const all = item.parentNode?.childNodes ?? [];
  return all[all.indexOf(item) + step];
}

export function createItem(options?: object): Item {
  const item = Object.assign(new Item(), options);
  item.items = [...item.items];
  for (const child of item.items) child.parentNode = item;
  return item;
}

export const createDivider = (): Item => createItem({ kind: "divider" });
