// How the items of Cloud9's menus look in ours, and what a click on one does.
import type { MenuEntry } from "../../widgets/menu.ts";
import { focussedEditor } from "./commands.ts";
import type { Context } from "./context.ts";
import type { Item } from "./menu-item.ts";
import type { Cloud9Listener } from "./plugin.ts";
import { isTrue, settings } from "./settings.ts";

/** By path. Plugins add to each other's menus. */
export const placed = new Map<string, Item>();

export const parentOf = (path: string): string => path.replace(/\/?[^/]*$/, "");
/** In a name, a slash becomes a character that looks like one. */
export const SLASH = "\u2044";
export const normalize = (path: string): string => path.replaceAll("\\/", SLASH).replace(/\/$/, "");

function siblingsOf(item: Item, menu: Item | undefined): Item[] {
  const entries = [...placed];
  const [path] = entries.find(([, each]) => each === item) ?? [];
  const beside = entries.filter(([at]) => path !== undefined && parentOf(at) === parentOf(path));
  return [...(menu?.items ?? []), ...beside.map(([, each]) => each)];
}

interface MenuEntries {
  click(this: void, item: Item, menu: Item | undefined): void;
  entriesFor(this: void, item: Item, label: string, menu: Item | undefined): MenuEntry[];
  /** Tells the menu that it opens. */
  entriesOf(this: void, menu: Item, wanted?: (item: Item) => boolean): MenuEntry[];
}

export function menuEntries(context: Context): MenuEntries {
  const { menus, commands } = context.services;
  const isPath = (checked: unknown): checked is string =>
    typeof checked === "string" && checked.includes("/");

  function isChecked({ checked }: Item): boolean {
    return isPath(checked) ? context.get(settings).getBool(checked) : isTrue(checked);
  }

  function click(item: Item, menu: Item | undefined): void {
    for (const other of item.type === "radio" ? siblingsOf(item, menu) : []) {
      const isRival = other.type === "radio" && other.group === item.group;
      if (isRival && !isPath(other.checked)) other.checked = false;
    }
    if (item.type === "check" || item.type === "radio") {
      const checked = item.type === "radio" || !isChecked(item);
      if (isPath(item.checked)) context.get(settings).set(item.checked, checked);
      else item.checked = checked;
    }
    const event = { value: item.value, item, currentTarget: item, relatedNode: item };
    if (item.command) commands.run(item.command, { source: "click" });
    item.onclick?.(event);
    item.emit("click", event);
    menu?.onitemclick?.(event);
    menu?.emit("itemclick", event);
  }

  function entriesFor(item: Item, label: string, menu: Item | undefined): MenuEntry[] {
    if (!item.visible) return [];
    if (item.kind === "divider") return ["divider"];
    const [ofCommand] = item.command ? menus.itemsFor(item.command) : [];
    if (item.hotkey && !ofCommand) context.noteIgnored("A menu item's hotkey");
    const available = !item.isAvailable || item.isAvailable(focussedEditor(context));
    const { submenu } = item;
    const toggles = item.type === "check" || item.type === "radio";
    return [
      {
        label: item.caption ?? label.replaceAll(SLASH, "/"),
        key: ofCommand?.key,
        checked: toggles ? isChecked(item) : undefined,
        disabled: item.disabled || menu?.disabled || !available || ofCommand?.disabled,
        ...(submenu ? { submenu: () => entriesOf(submenu) } : { run: () => click(item, menu) }),
      },
    ];
  }

  function entriesOf(menu: Item, wanted: (item: Item) => boolean = () => true): MenuEntry[] {
    for (const name of ["show", "prop.visible"]) {
      (Reflect.get(menu, `on${name}`) as Cloud9Listener | undefined)?.call(menu, { value: true });
      menu.emit(name, { value: true });
    }
    return menu.childNodes
      .filter((item) => !menu.itemsByPath.has(item) && wanted(item))
      .flatMap((item) => entriesFor(item, "", menu));
  }

  return { click, entriesFor, entriesOf };
}
