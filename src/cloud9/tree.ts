// `tree`, the panel of files.
import path from "node:path/posix";
import { lazy } from "../base/async.ts";
import type { TreeItem } from "../features/tree/api.ts";
import type { Context } from "./context.ts";
import type { Item } from "./menu-item.ts";
import { createMenu, menus } from "./menus.ts";
import { extend, notSupported, unsupported } from "./objects.ts";
import { createEvents, type Cloud9Listener } from "./plugin.ts";

export function tree(context: Context): object {
  const { fileTree, workspace, tabManager } = context.services;
  const nodeOf = ({ path: file, kind }: TreeItem): object => ({
    path: context.cloud9Path(file),
    label: path.basename(file),
    isFolder: kind === "folder",
  });
  const selection = (): TreeItem[] => (fileTree.selected ? [fileTree.selected] : []);

  const contextMenu = lazy((): Item => {
    const menu = createMenu(() => context);
    fileTree.addMenuEntries((item) => {
      const kind = item.path === workspace.info.root ? "project" : item.kind;
      return context.get(menus).entriesOf(menu, ({ match }) => !match || match.includes(kind));
    });
    return menu;
  });

  const { api } = createEvents(context, (name, listener) => {
    if (name === "select" || name === "changeSelection") {
      return fileTree.on("select", (item) =>
        listener({ nodes: [nodeOf(item)], paths: [context.cloud9Path(item.path)] }),
      );
    }
    if (name === "draw" || name === "ready") listener({});
    else context.noteEvent("tree", name);
    return undefined;
  });

  const reveal = context.withCallback((target: string | { path: string }) =>
    fileTree.reveal(context.realPath(typeof target === "string" ? target : target.path)),
  );
  const project = {
    path: "/",
    isFolder: true,
    get label() {
      return path.basename(workspace.info.root);
    },
    set label(_label: string) {
      context.note("The tree's top folder keeps its own name.");
    },
  };
  const root = { children: [project] };
  const show = (): unknown =>
    reveal(fileTree.selected ? context.cloud9Path(fileTree.selected.path) : "/");

  return extend(api, {
    ...context.ignoring("tree", "resize"),
    ...unsupported("tree", "createFile createFolder collapse collapseAll selectList remove"),
    ...unsupported("tree", "copy move getAllExpanded"),
    tree: { ...api, provider: { root }, model: { root } },
    get selected() {
      return fileTree.selected && context.cloud9Path(fileTree.selected.path);
    },
    get selection() {
      return selection().map((item) => context.cloud9Path(item.path));
    },
    get selectedNode() {
      return fileTree.selected && nodeOf(fileTree.selected);
    },
    get selectedNodes() {
      return selection().map(nodeOf);
    },
    select: reveal,
    expand(...args: unknown[]) {
      context.note("tree.expand selects a folder, and opens only the folders above it.");
      reveal(...args);
    },
    expandAndSelect: reveal,
    show,
    focus: show,
    scrollToSelection: show,
    getSelectedNode: () => (fileTree.selected ? nodeOf(fileTree.selected) : project),
    getSelectedFolder() {
      const { selected } = fileTree;
      if (!selected) return project;
      const folder = selected.kind === "folder" ? selected.path : path.dirname(selected.path);
      return nodeOf({ path: folder, kind: "folder" });
    },
    openSelection: context.withCallback(() =>
      Promise.all(
        selection().flatMap((it) => (it.kind === "file" ? [tabManager.openFile(it.path)] : [])),
      ),
    ),
    // The tree watches its folders, so it is up to date already.
    refresh: context.withCallback(() => {}),
    getElement(id: string, callback?: Cloud9Listener) {
      if (id !== "mnuCtxTree") throw notSupported(`tree's element ${id}`);
      callback?.(contextMenu());
      return contextMenu();
    },
  });
}
