import type { Registration } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import type { Cloud9Listener } from "./plugin.ts";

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

  readonly addEventListener = this.on.bind(this);
  readonly setAttribute = (name: string, value: unknown): boolean => Reflect.set(this, name, value);
  readonly getAttribute = (name: string): unknown => Reflect.get(this, name);
  readonly enable = (): boolean => this.setAttribute("disabled", false);
  readonly disable = (): boolean => this.setAttribute("disabled", true);
  show = (): unknown => this.setAttribute("visible", true);
  hide = (): unknown => this.setAttribute("visible", false);
  readonly setCaption = (caption: string): boolean => this.setAttribute("caption", caption);
  readonly destroy = (): void => this.placement?.dispose();
  readonly append = (item: Item): Item => {
    this.items.push(item);
    return item;
  };
  readonly appendChild = this.append;
  readonly removeChild = (item: Item): void => {
    this.items = this.items.filter((other) => other !== item);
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

  get childNodes(): Item[] {
    return this.items;
  }
}

export const createItem = (options?: object): Item => Object.assign(new Item(), options);
export const createDivider = (): Item => createItem({ kind: "divider" });
