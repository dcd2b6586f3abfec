import type { MenuEntry, MenuItem } from "../../../widgets/menu.ts";
import { addTo, type Registration } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import type { Command, Commands } from "../../kernel/commands.ts";
import type { Menus } from "./api.ts";

interface Contribution {
  readonly path: string;
  readonly order: number;
  readonly entries: () => readonly MenuEntry[];
}

const STANDARD_MENUS = {
  File: 100,
  Edit: 200,
  Find: 300,
  View: 400,
  Go: 500,
  Run: 600,
  Tools: 700,
  Help: 900,
};
const OTHER_MENUS = 800;

/** The menus, worked out from the commands and from what plugins have added. */
export class MenuTree implements Menus {
  readonly #added: Contribution[] = [];
  readonly #roots = Object.entries(STANDARD_MENUS);
  #names: string[] | undefined;

  constructor(
    private readonly commands: Commands,
    private readonly keyFor: (command: string) => string | undefined,
    private readonly onChange: () => void,
  ) {
    commands.on("change", this.#changed);
  }

  /** The menus in the bar. */
  get names(): readonly string[] {
    const orderOf = (name: string): number =>
      this.#roots.findLast(([root]) => root === name)?.[1] ?? OTHER_MENUS;
    this.#names ??= [...new Set(this.#contributions.map(({ path }) => firstName(path)))].sort(
      (a, b) => orderOf(a) - orderOf(b),
    );
    return this.#names;
  }

  addEntries(path: string, order: number, entries: () => readonly MenuEntry[]): Registration {
    return addTo(this.#added, { path, order, entries }, this.#changed);
  }

  setRootMenu(name: string, order: number): Registration {
    return addTo(this.#roots, [name, order], this.#changed);
  }

  /** A submenu stands where its first entry would. */
  entriesAt(path: string): MenuEntry[] {
    const entries: MenuEntry[] = [];
    const submenus = new Set<string>();
    let group: number | undefined;
    for (const contribution of this.#contributions.sort((a, b) => a.order - b.order)) {
      if (!`${contribution.path}/`.startsWith(`${path}/`)) continue;
      const label = firstName(contribution.path.slice(path.length + 1));
      if (submenus.has(label)) continue;
      if (group !== (group = Math.floor(contribution.order / 100))) entries.push("divider");
      if (label === "") {
        entries.push(...contribution.entries());
      } else {
        submenus.add(label);
        entries.push({ label, submenu: () => this.entriesAt(`${path}/${label}`) });
      }
    }
    const parts = (index: number): boolean =>
      (entries[index + 1] ?? "divider") !== "divider" &&
      entries.slice(0, index).some((e) => e !== "divider");
    return entries.filter((entry, index) => entry !== "divider" || parts(index));
  }

  itemsFor(...names: string[]): MenuItem[] {
    return names
      .flatMap((name) => this.commands.find(name) ?? [])
      .map((command) => ({
        label: command.title ?? command.name,
        key: this.keyFor(command.name),
        checked: isChecked(command),
        disabled: !this.commands.isAvailable(command.name),
        run: () => this.commands.run(command.name),
      }));
  }

  get #contributions(): Contribution[] {
    const ofCommands = this.commands.all.flatMap(({ name, menu }) =>
      menu ? [{ path: menu[0], order: menu[1], entries: () => this.itemsFor(name) }] : [],
    );
    return [...ofCommands, ...this.#added];
  }

  readonly #changed = (): void => {
    this.#names = undefined;
    this.onChange();
  };
}

function firstName(path: string): string {
  return path.split("/", 1)[0] ?? "";
}

/** A plugin's faulty toggle must not keep the menu from opening. */
function isChecked(command: Command): boolean | undefined {
  try {
    return command.isChecked?.();
  } catch (error) {
    reportFailure(error);
    return undefined;
  }
}
