import path from "node:path";
import type { MenuEntry } from "../../../widgets/menu.ts";
import { Owner } from "../../base/disposable.ts";
import { isWithin } from "../../base/paths.ts";
import type { Point } from "../../protocol/frame.ts";
import type { TreeAdditions } from "./additions.ts";
import { FolderTree } from "./folder-tree.ts";
import type { TreeServices } from "./services.ts";
import { TreeView } from "./tree-view.ts";

const MAX_REMEMBERED_FOLDERS = 200;

const MENU = [
  ["createfile", "createfolder"],
  ["renamefile", "movefile", "duplicatefile", "deletefile", "restorefile"],
  ["searchinfolder", "toggledotfiles", "refreshtree"],
];

/** Ties the tree's rows to its view, and the view to the tabs. */
export class TreePanel extends Owner {
  readonly view = new TreeView((file) => this.additions.decorationsOf(file));
  readonly tree: FolderTree;

  constructor(
    private readonly services: TreeServices,
    private readonly additions: TreeAdditions,
  ) {
    super();
    const { workspace, tabManager } = services;
    const { state } = services.window;
    const { root } = workspace.info;
    const stored = state.get("tree");
    const open = Array.isArray(stored)
      ? stored.map((name) => path.resolve(root, String(name)))
      : [];
    const tree = (this.tree = this.own(new FolderTree(workspace.fs, root, new Set(open))));
    state.track("tree", () =>
      [...tree.openFolders].slice(-MAX_REMEMBERED_FOLDERS).map((each) => path.relative(root, each)),
    );

    const { view } = this;
    tree.on("change", () => view.setItems(tree.rows, (row) => row.path));
    tree.on("change", () => additions.emit("change"));
    view.setItems(tree.rows);
    view.events.on("toggle", (folder) => this.#toggle(folder.path));
    view.events.on("activate", (file) => tabManager.openFile(file.path));
    view.events.on(
      "select",
      ({ kind }) => tabManager.previewTab && kind === "file" && this.#preview(),
    );
    view.events.on("select", ({ path, kind }) => additions.emit("select", { path, kind }));
    additions.on("decorate", () => view.invalidate());
    view.events.on("menu", ({ item, at }) => {
      if (!item) view.select(0);
      this.showMenu(at);
    });
    tabManager.on("focus", () => this.#selectCurrentFile());
    workspace.on("connect", () => tree.refresh());
    void tree.settled().then(() => this.#selectCurrentFile());
  }

  /** For the status line, since the panel cuts long names. */
  get selectionText(): string | undefined {
    const row = this.view.focused ? this.view.selected : undefined;
    return row?.fault ? `Cannot read ${row.name}: ${row.fault}` : row?.name;
  }

  async reveal(file: string): Promise<void> {
    const index = await this.tree.reveal(file);
    if (index >= 0) this.view.select(index);
    this.services.window.state.changed();
  }

  /** Folders that were open stay open under their new name. */
  noteMove(from: string, to: string): void {
    const { openFolders } = this.tree;
    for (const folder of [...openFolders].filter((each) => isWithin(from, each))) {
      openFolders.delete(folder);
      openFolders.add(path.join(to, path.relative(from, folder)));
    }
  }

  async togglePreview(): Promise<void> {
    const { selected } = this.view;
    const { tabManager } = this.services;
    if (selected?.kind === "folder") await this.#toggle(selected.path);
    else if (tabManager.previewTab) tabManager.cancelPreview();
    else await this.#preview();
  }

  showMenu(at: Point = this.view.selectionPoint): void {
    const { commands, menus, prompts } = this.services;
    const entries: MenuEntry[] = MENU.flatMap((names) => [
      "divider" as const,
      ...menus.itemsFor(...names),
    ]);
    const { kind, path } = this.view.selected ?? {};
    const added = this.additions.menuSources.flatMap((it) =>
      path && kind ? it({ path, kind }) : [],
    );
    if (added.length > 0) entries.push("divider", ...added);
    const run = { label: "Run", run: () => commands.run("run", { path }) };
    const runnable = kind === "file" && commands.find("run");
    prompts.menu(at, runnable ? [run, ...entries] : entries.slice(1));
  }

  #toggle(folder: string): Promise<void> {
    this.tree.toggle(folder);
    this.services.window.state.changed();
    return this.tree.settled();
  }

  async #preview(): Promise<void> {
    const { selected } = this.view;
    if (selected) await this.services.tabManager.preview({ path: selected.path });
  }

  #selectCurrentFile(): void {
    const file = this.services.tabManager.focussedTab?.path;
    const index =
      file && !this.view.focused ? this.tree.rows.findIndex((row) => row.path === file) : -1;
    if (index >= 0) this.view.select(index);
  }
}
