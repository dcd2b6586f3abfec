import type { Look } from "../../../widgets/canvas.ts";
import type { ListRow } from "../../../widgets/list.ts";
import { TreeList } from "../../../widgets/tree-list.ts";
import type { Hint } from "../../../widgets/widget.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { TreeDecoration } from "./api.ts";
import type { TreeEntry } from "./folder-tree.ts";

/** Letters typed closer together than this spell one name. */
const TYPING_MS = 1000;

function describe(
  { name, kind, isLink, fault }: TreeEntry,
  added: readonly TreeDecoration[],
): ListRow {
  let look: Look = isLink ? "accent" : "text";
  if (kind === "other" || name.startsWith(".")) look = "muted";
  look = added.findLast((each) => each.look !== undefined)?.look ?? look;
  return {
    spans: [{ text: name, look: fault ? "error" : look }],
    aside: added.map(({ badge = "", look }) => ({ text: badge, look })),
  };
}

export class TreeView extends TreeList<TreeEntry> {
  override keyContexts = ["tree"];
  /** Without colours, a badge is all that shows of a file's state. */
  protected override readonly alwaysShowsAside = true;
  #typed = { text: "", at: -Infinity };

  constructor(decorationsOf: (path: string) => readonly TreeDecoration[]) {
    super((entry) => describe(entry, decorationsOf(entry.path)), 1);
  }

  override hints(): Hint[] {
    return [
      { command: "previewfile", label: "Preview" },
      { command: "treemenu", label: "Menu" },
      { key: "Esc", label: "Back" },
    ];
  }

  override onKey(key: KeyEvent): boolean {
    if (key.text === undefined || key.name === "Space") {
      this.#typed.at = -Infinity;
      return super.onKey(key);
    }
    const at = performance.now();
    const letter = key.text.toLowerCase();
    const before = at - this.#typed.at < TYPING_MS ? this.#typed.text : "";
    this.#typed = { text: before + letter, at };
    if (!before || !this.#jumpTo(before + letter, 0)) {
      // One letter, pressed again and again, goes through the names that begin with it.
      if (before.replaceAll(letter, "") === "") this.#jumpTo(letter, 1);
    }
    return true;
  }

  #jumpTo(prefix: string, skip: number): boolean {
    const { items } = this;
    for (let step = skip; step < items.length + skip; step++) {
      const index = (this.index + step) % items.length;
      if (items[index]?.name.toLowerCase().startsWith(prefix)) {
        this.moveTo(index);
        return true;
      }
    }
    return false;
  }
}
