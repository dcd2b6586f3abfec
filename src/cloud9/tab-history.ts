// Cloud9's events name the tab that was active before, and the pane that a tab was in.
import type { Pane, Tab } from "../features/tabs/api.ts";
import type { Context } from "./context.ts";

interface TabHistory {
  /** The tab that `tab` replaces, or has just replaced, in its pane. */
  lastTab(tab: Tab): Tab | undefined;
  lastPane(tab: Tab): Pane | undefined;
}

/** Get it before the plugin adds a listener, so that it hears of each change first. */
export function tabHistory({ services: { tabManager } }: Context): TabHistory {
  const switches = new WeakMap<Pane, { from?: Tab; to?: Tab }>();
  const lastPanes = new WeakMap<Tab, Pane>();
  const follow = (pane: Pane): void =>
    void switches.set(pane, { from: switches.get(pane)?.to, to: pane.activeTab });
  const latest = (pane: Pane): Tab | undefined => {
    if (switches.get(pane)?.to !== pane.activeTab) follow(pane);
    return switches.get(pane)?.from;
  };
  tabManager.on("paneCreate", ({ pane }) => follow(pane));
  tabManager.on("tabAfterActivate", ({ tab }) => latest(tab.pane));
  tabManager.on("tabBeforeReparent", ({ tab }) => void lastPanes.set(tab, tab.pane));
  return {
    lastTab: (tab) => (tab.active ? latest(tab.pane) : tab.pane.activeTab),
    lastPane: (tab) => lastPanes.get(tab),
  };
}
