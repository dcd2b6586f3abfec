import type { MenuEntry, MenuItem } from "../../../widgets/menu.ts";
import type { Registration } from "../../base/disposable.ts";

/** A command needs none of this: its `menu` field gives it a place. */
export interface Menus {
  /** Puts entries, asked for each time the menu opens, at a path such as `Run/Run With`. */
  addEntries(path: string, order: number, entries: () => readonly MenuEntry[]): Registration;
  /** Gives a menu its place in the bar. Others come between Tools (700) and Help (900). */
  setRootMenu(name: string, order: number): Registration;
  entriesAt(path: string): MenuEntry[];
  /** A command as a menu shows it, for a context menu. Nothing, if there is no such command. */
  itemsFor(...commands: string[]): MenuItem[];
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    menus: Menus;
  }
}
