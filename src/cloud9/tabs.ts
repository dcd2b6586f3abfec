// `tabManager` and `console`.
import { reportFailure } from "../base/errors.ts";
import type { OpenOptions, Pane, Tab } from "../features/tabs/api.ts";
import { splitCallback, type Callback, type Context } from "./context.ts";
import { extend, unsupported, unwrap } from "./objects.ts";
import { createEvents, relayOf, type Relay } from "./plugin.ts";
import { tabWrappers } from "./tab-objects.ts";

interface Cloud9OpenOptions extends Omit<OpenOptions, "value" | "document"> {
  /** -1 leaves the content to the callback. */
  readonly value?: string | -1;
  readonly document?: {
    readonly title?: string;
    readonly value?: string;
    readonly meta?: Record<string, unknown>;
    readonly ace?: { readonly jump?: { readonly row: number; readonly column?: number } };
  };
}

export function tabManager(context: Context): Record<string, unknown> {
  const { tabManager } = context.services;
  const wrap = context.get(tabWrappers);
  const maybe = (tab: Tab | undefined): object | null => (tab ? wrap.tab(tab) : null);
  const findTab = (key: string): Tab | undefined =>
    tabManager.getTabs().find(({ name }) => name === key) ??
    tabManager.findTab(context.realPath(key));
  const lookUp = (tab: string | object): Tab | string =>
    typeof tab === "string" ? (findTab(tab) ?? tab) : unwrap<Tab>(tab);

  function nativeOptions({ path, pane, value, document, ...rest }: Cloud9OpenOptions): OpenOptions {
    const jump = document?.ace?.jump;
    return {
      ...rest,
      title: rest.title ?? document?.title ?? (path || rest.editorType ? undefined : "Untitled"),
      path: path && context.realPath(path),
      pane: pane && unwrap<Pane>(pane),
      value: value === -1 ? undefined : (value ?? document?.value),
      document: { meta: document?.meta },
      position: jump && { line: jump.row, column: jump.column },
    };
  }

  /** As in Cloud9, the tab is the result at once, and the callback waits for its content. */
  function opening(start: () => Promise<Tab>, callback: Callback | undefined): object | null {
    const before = new Set(tabManager.getTabs());
    context.answer(callback, async () => wrap.tab(await start()));
    return maybe(tabManager.getTabs().find((tab) => !before.has(tab)));
  }

  function open(given: Cloud9OpenOptions, callback?: Callback): object | null {
    const options = nativeOptions(given);
    const known = options.path && !options.forceNew ? tabManager.findTab(options.path) : undefined;
    if (given.value !== -1 || known) {
      return opening(() => tabManager.open(options), callback) ?? maybe(known);
    }
    const value = (tab: Tab): Promise<void> =>
      new Promise((done) => void callback?.(null, wrap.tab(tab), () => done()));
    return opening(() => tabManager.open({ ...options, value }), undefined);
  }

  const opener =
    (key: "path" | "editorType") =>
    (...args: unknown[]) => {
      const [[subject, active], callback] = splitCallback(args);
      return open({ [key]: subject, active: active !== false, focus: active === true }, callback);
    };

  const relay: Relay = (name, listener) => {
    // Cloud9's plugins are there before any tab. Here the first tabs have not waited for them.
    if (name === "open" && context.starting) {
      const opened = tabManager.getTabs().filter(({ path, document }) => path && document.ready);
      const replay = setImmediate(() => opened.forEach((tab) => listener(wrap.event({ tab }))));
      context.owner.onDispose(() => clearImmediate(replay));
    }
    return relayOf(tabManager, wrap.event, { focusSync: "focus" })(name, listener);
  };

  return extend(
    { ...createEvents(context, relay).api },
    {
      ...unsupported("tabManager", "getState setState toggleButtons"),
      get focussedTab() {
        return maybe(tabManager.focussedTab);
      },
      get previewTab() {
        return maybe(tabManager.previewTab);
      },
      open,
      openFile: opener("path"),
      openEditor: opener("editorType"),
      preview(options: Cloud9OpenOptions & { cancel?: boolean }, callback?: Callback) {
        if (options.cancel) return tabManager.cancelPreview();
        return opening(() => tabManager.preview(nativeOptions(options)), callback);
      },
      findTab: (key: string) => maybe(findTab(key)) ?? undefined,
      findPane(name: string) {
        const pane = tabManager.findPane(name);
        return pane && wrap.pane(pane);
      },
      getTabs: () => tabManager.getTabs().map(wrap.tab),
      getPanes: () => tabManager.getPanes().map(wrap.pane),
      activateTab: (tab: string | object) =>
        void tabManager.activateTab(lookUp(tab)).catch(reportFailure),
      focusTab: (tab: string | object) =>
        void tabManager.focusTab(lookUp(tab)).catch(reportFailure),
      reload: context.withCallback((tab: object) =>
        context.services.save.revertToSaved(unwrap(tab)),
      ),
      clone: context.withCallback(async (tab: object, pane?: object) =>
        wrap.tab(await tabManager.clone(unwrap(tab), unwrap(pane))),
      ),
      switchEditor: context.withCallback((tab: object, type: string) =>
        unwrap<Tab>(tab).switchEditor(type),
      ),
    },
  );
}

/** The tab manager, with the console as the place for new tabs. */
export function consolePane(context: Context): object {
  const { open } = context.get(tabManager) as {
    open(this: void, options: object, callback?: Callback): unknown;
  };
  const panes = (): Pane[] => context.services.tabManager.getPanes().filter((it) => it.inConsole);
  const wrap = context.get(tabWrappers);
  const openHere = (options: object, callback?: Callback): unknown =>
    open({ pane: panes()[0], ...options }, callback);
  return extend(createEvents(context).api, {
    open: openHere,
    openEditor: (editorType: string, ...rest: unknown[]) =>
      openHere({ editorType, active: true }, splitCallback(rest)[1]),
    getPanes: () => panes().map(wrap.pane),
    getTabs: () => panes().flatMap((pane) => pane.getTabs().map(wrap.tab)),
    show: () => void panes()[0]?.activeTab?.activate(),
  });
}
