// The panes and their tabs, to and from the workspace's state.
import { errorCode, reportFailure } from "../../base/errors.ts";
import { clamp, ifString, recordAt } from "../../base/values.ts";
import type { Meta } from "./api.ts";
import { Split, type Part } from "./area.ts";
import type { Manager } from "./manager.ts";
import type { ManagedPane, ManagedTab } from "./model.ts";

/** Text that belongs to no file, such as a plugin's report, is kept up to this length. */
const MAX_STORED_VALUE = 64 * 1024;

export function describeTabs(manager: Manager): unknown {
  const isKept = (tab: ManagedTab): boolean =>
    tab !== manager.previewTab &&
    !tab.meta.$awaited &&
    !tab.meta.$transient &&
    !manager.editors.find(tab.editorType)?.transient;
  const describePart = (part: Part<ManagedPane>): unknown =>
    part instanceof Split
      ? { direction: part.direction, share: part.share, parts: part.parts.map(describePart) }
      : { tabs: part.tabs.filter(isKept).map(describeTab), focused: part === manager.focusedPane };
  return { root: describePart(manager.area.root), consoleOpen: manager.area.consoleOpen };
}

function describeTab(tab: ManagedTab): unknown {
  const { name, path, editorType, active, backgroundColor, document } = tab;
  const keepsValue =
    !path && !document.meta.newfile && document.buffer.text.length <= MAX_STORED_VALUE;
  return {
    name,
    path,
    editorType,
    active,
    backgroundColor,
    title: tab.restingTitle ?? tab.ownTitle,
    meta: savedPart(tab.meta),
    documentMeta: savedPart(document.meta),
    state: tab.sessionState,
    value: (keepsValue && document.value) || undefined,
  };
}

/** Without `$` keys, and without what JSON cannot hold: one plugin must not cost the layout. */
function savedPart(meta: Meta): Meta {
  const isSaved = ([key, value]: [string, unknown]): boolean => {
    try {
      return !key.startsWith("$") && JSON.stringify(value) !== undefined;
    } catch {
      return false;
    }
  };
  return Object.fromEntries(Object.entries(meta).filter(isSaved));
}

/**
 * Builds the panes at once. The result brings the tabs back: call it when the editors have
 * registered. Whatever in `stored` has the wrong shape is passed over.
 */
export function restorePanes(manager: Manager, stored: unknown): () => Promise<void> {
  const { root, consoleOpen } = recordAt(stored);
  const panes = new Map<ManagedPane, Record<string, unknown>>();

  function buildPart(description: unknown, inConsole: boolean): Part<ManagedPane> {
    const { direction, parts, share } = recordAt(description);
    if (direction === "beside" || direction === "below") {
      const [first, second] = listOf(parts);
      return new Split(
        direction,
        [buildPart(first, inConsole), buildPart(second, inConsole)],
        shareOf(share),
      );
    }
    const pane = manager.createPane(inConsole);
    panes.set(pane, recordAt(description));
    return pane;
  }

  const { parts, share } = recordAt(root);
  const [editors, console] = listOf(parts);
  manager.area.setParts(buildPart(editors, false), buildPart(console, true), shareOf(share));

  return async () => {
    const opened = [...panes].flatMap(([pane, { tabs }]) =>
      listOf(tabs).map((tab) => restoreTab(manager, pane, recordAt(tab))),
    );
    for (const pane of panes.keys()) if (pane.tabs.length === 0) pane.close();
    const consoleInUse = manager.getPanes().some((pane) => pane.inConsole && pane.activeTab);
    manager.area.showConsole(consoleOpen === true && consoleInUse);
    const focused = manager
      .getPanes()
      .find((pane) => panes.get(pane)?.focused && pane.view.visible);
    (focused ?? manager.lastPaneIn("editors")).focus();
    await Promise.all(opened);
  };
}

async function restoreTab(
  manager: Manager,
  pane: ManagedPane,
  stored: Record<string, unknown>,
): Promise<void> {
  const name = ifString(stored.name);
  if (!name) return;
  try {
    const tab = await manager.open({
      name,
      pane,
      forceNew: true,
      path: ifString(stored.path),
      title: ifString(stored.title),
      value: ifString(stored.value),
      editorType: ifString(stored.editorType),
      active: stored.active === true,
      meta: recordAt(stored.meta),
      document: { meta: recordAt(stored.documentMeta) },
      state: stored.state,
    });
    tab.backgroundColor ??= ifString(stored.backgroundColor);
  } catch (error) {
    if (errorCode(error) !== "ENOENT") reportFailure(error);
  }
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

function shareOf(value: unknown): number | undefined {
  return typeof value === "number" ? clamp(value, 0.05, 0.95) : undefined;
}
