import type { Look } from "../../../widgets/canvas.ts";
import type { MenuEntry } from "../../../widgets/menu.ts";
import type { Registration } from "../../base/disposable.ts";
import type { Listenable } from "../../base/emitter.ts";

export interface TreeItem {
  readonly path: string;
  readonly kind: "file" | "folder" | "other";
}

export interface TreeDecoration {
  /** A cell or two, at the end of the row. */
  readonly badge?: string;
  /** Of the name and the badge. */
  readonly look?: Look;
}

export interface FileTreeEvents {
  /** The user has moved the selection. */
  select: TreeItem;
  /** A folder that it shows has been read again, opened or closed. */
  change: void;
}

export interface FileTree extends Listenable<FileTreeEvents> {
  readonly selected: TreeItem | undefined;
  /** Opens the tree and the folders on the way, and selects the path. */
  reveal(path: string): Promise<void>;
  /** Of several on one path, the newest gives the look, and each its badge. */
  decorate(path: string, decoration: TreeDecoration): Registration;
  /** Adds to the menu of a row, each time that it opens. */
  addMenuEntries(entriesFor: (item: TreeItem) => readonly MenuEntry[]): Registration;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    fileTree: FileTree;
  }
}
