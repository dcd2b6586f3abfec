// `menus`: where a plugin's items go.
import type { MenuEntry } from "../../widgets/menu.ts";
import { Registration } from "../base/disposable.ts";
import type { Context, Keeper } from "./context.ts";
import { menuEntries, normalize, parentOf, placed, SLASH } from "./menu-entries.ts";
import { createDivider, createItem, Item, LAST } from "./menu-item.ts";
import { asClass, extend, unsupported } from "./objects.ts";
import { createEvents, only } from "./plugin.ts";
import { cells } from "./ui.ts";

/** Where a plugin's panel is listed. */
export const VIEW_MENU_ORDER = 190;

/** It may go into the menu bar, or pop up by itself at a point given in pixels. */
export function createMenu(context: () => Context, options?: object): Item {
  const menu = createItem({ ...options, kind: "menu" });
  function show(x?: unknown, y?: unknown): void {
    const at = { x: cells(x, "width") ?? 0, y: cells(y, "height") ?? 1 };
    context().services.prompts.menu(at, context().get(menus).entriesOf(menu));
  }
  const hide = (): void => context().note("Menu.hide does nothing: the user closes a menu.");
  return Object.assign(menu, { show, display: show, hide });
}

/** What both `ui` and the older global `apf` have. */
export function menuClasses(context: () => Context): Record<"item" | "divider" | "menu", object> {
  return {
    item: asClass(createItem),
    divider: asClass(createDivider),
    menu: asClass((options?: object) => createMenu(context, options)),
  };
}

function placedAt(path: string): Item {
  const item = placed.get(normalize(path));
  if (!item) throw new Error(`No plugin has added the menu item ${path}`);
  return item;
}

interface Menus {
  addItemByPath(
    this: void,
    path: string,
    item?: Item | null,
    index?: unknown,
    ...rest: unknown[]
  ): Item;
  /** Tells the menu that it opens. */
  entriesOf(menu: Item, wanted?: (item: Item) => boolean): MenuEntry[];
}

export function menus(context: Context): Menus {
  const { menus } = context.services;
  const { click, entriesFor, entriesOf } = menuEntries(context);

  function addItemToMenu(
    menu: Item,
    item: Item,
    index?: unknown,
    keeper = index as Keeper | undefined,
  ): Item {
    menu.append(item);
    if (typeof index === "number") item.position = index;
    item.placement = context.own(new Registration(() => menu.removeChild(item)), keeper);
    return item;
  }

  /** For a path that starts at `menu`, and not at the menu bar. */
  function addWithin(
    menu: Item,
    [step = "", ...steps]: string[],
    item: Item,
    index: unknown,
    keeper?: Keeper,
  ): Item {
    const caption = step.replaceAll(SLASH, "/");
    if (steps.length === 0) {
      const entry = item.kind === "menu" ? createItem({ submenu: item }) : item;
      entry.caption ??= caption;
      item.placement = addItemToMenu(menu, entry, index, keeper).placement;
      return item;
    }
    let submenu = menu.items.find((each) => each.caption === caption)?.submenu;
    submenu ??= addWithin(
      menu,
      [step],
      createMenu(() => context),
      undefined,
      keeper,
    );
    return addWithin(submenu, steps, item, index, keeper);
  }

  function addItemByPath(
    given: string,
    item?: Item | null,
    index?: unknown,
    ...rest: unknown[]
  ): Item {
    const path = normalize(given);
    const [within] = rest;
    if (within instanceof Item && item instanceof Item && rest[1]) {
      return addWithin(within, path.split("/"), item, index, rest[1]);
    }
    const [parent, label] = [parentOf(path), path.replace(/.*\//, "")];
    const order = typeof index === "number" ? index : LAST;
    const isUsable = item instanceof Item && (parent || item.kind === "menu");
    const added = isUsable ? item : createMenu(() => context);
    // An item gives way to a submenu once there are items below its path.
    const isBranch = (): boolean => [...placed.keys()].some((at) => parentOf(at) === path);
    const registration =
      added.kind === "menu"
        ? menus.addEntries(path, order, () => entriesOf(added))
        : menus.addEntries(parent, order, () =>
            isBranch() ? [] : entriesFor(added, label, placed.get(parent)),
          );
    added.position = order;
    const above = placed.get(parent);
    const branch =
      above?.kind === "item"
        ? menus.addEntries(parent, above.position ?? LAST, () => [])
        : undefined;
    const root =
      parent === "" && typeof index === "number" ? menus.setRootMenu(path, order) : undefined;
    placed.set(path, added);
    if (above?.kind === "menu") above.itemsByPath.set(above.append(added), registration);
    registration.whenDisposed(() => {
      above?.removeChild(added);
      root?.dispose();
      branch?.dispose();
      if (placed.get(path) === added) placed.delete(path);
    });
    added.placement = context.own(registration, [index, ...rest].at(-1) as Keeper | undefined);
    return added;
  }

  return extend(createEvents(context, only(context, "menus", "")).api, {
    entriesOf,
    ...unsupported("menus", "expand collapse minimize restore getMenuId"),
    addItemByPath,
    setRootMenu(name: string, order: number, ...rest: unknown[]) {
      const menu = rest.find((each): each is Item => each instanceof Item && each.kind === "menu");
      return addItemByPath(name, menu, order, rest.at(-1));
    },
    addItemToMenu,
    escape: (name: string) => name.replaceAll("/", SLASH),
    enableItem: (path: string) => void placedAt(path).enable(),
    disableItem: (path: string) => void placedAt(path).disable(),
    remove(path: string) {
      const found = [...placed].filter(([at]) => `${at}/`.startsWith(`${normalize(path)}/`));
      for (const [, item] of found) item.destroy();
      if (found.length === 0) context.note(`menus.remove found no plugin's item at ${path}.`);
      return found.length > 0;
    },
    get(path: string) {
      const item = placed.get(normalize(path));
      if (!item) context.note(`menus.get found no plugin's item at ${path}.`);
      return { item, menu: item?.kind === "menu" ? item : item?.submenu };
    },
    click: (path: string) => click(placedAt(path), placed.get(parentOf(normalize(path)))),
  });
}
