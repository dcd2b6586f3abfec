// Tabs, panes and documents, as Cloud9's plugins expect them.
import type { Document, OpenOptions, Pane, Tab } from "../features/tabs/api.ts";
import type { ShellSession } from "../features/terminal/api.ts";
import { notingAbsent } from "./absent.ts";
import { aceWrapper } from "./ace/editor.ts";
import type { Context } from "./context.ts";
import { customEditors, documentEvents, nativeType, sessionOf } from "./custom-documents.ts";
import { extend, unsupported, unwrap, wrapping } from "./objects.ts";
import { createEvents, only, relayOf, type Relay } from "./plugin.ts";
import { tabHistory } from "./tab-history.ts";
import { undoManagerOf } from "./undo.ts";

interface Payload {
  readonly tab?: Tab;
  readonly pane?: Pane;
  readonly path?: string;
  readonly oldPath?: string;
  readonly options?: OpenOptions;
}

/** Forwards properties as they are. */
function mirror<T extends object>(wrapper: T, native: object, names: string): T {
  for (const name of names.split(" ")) {
    Object.defineProperty(wrapper, name, {
      get: (): unknown => Reflect.get(native, name),
      set: (value) => Reflect.set(native, name, value),
    });
  }
  return wrapper;
}

/** Every plugin sees the same one. */
const paneMetas = new WeakMap<Pane, object>();

class Wrappers {
  constructor(
    private readonly context: Context,
    private readonly history = tabHistory(context),
  ) {}

  readonly event = (payload: Payload = {}): object => {
    const { tab, pane = tab?.pane, oldPath, options, path = options?.path } = payload;
    const inCloud9 = (file?: string): string | undefined => file && this.context.cloud9Path(file);
    const [lastTab, lastPane] = tab ? [this.history.lastTab(tab), this.history.lastPane(tab)] : [];
    return {
      ...payload,
      lastTab: lastTab && this.tab(lastTab),
      lastPane: lastPane && this.pane(lastPane),
      tab: tab && this.tab(tab),
      pane: pane && this.pane(pane),
      path: inCloud9(path),
      oldpath: inCloud9(oldPath),
      options: { ...options, path: inCloud9(path) },
    };
  };

  readonly tab = wrapping((tab: Tab): object => {
    const { context, pane, document, editor, event } = this;
    const { tabManager } = context.services;
    const relay: Relay = (name, listener) => {
      if (name !== "beforeReparent" && name !== "afterReparent") {
        const convert = (payload?: Payload): object => event({ tab, ...payload });
        return relayOf(tab, convert, { unload: "close" })(name, listener);
      }
      const source = name === "beforeReparent" ? "tabBeforeReparent" : "tabAfterReparent";
      return tabManager.on(source, (moved) => {
        const refuses = moved.tab === tab && listener(event(moved)) === false;
        if (refuses) context.note("A listener cannot keep a tab from moving to another pane.");
      });
    };
    const names =
      "activate deactivate beforeClose close unload setPath beforeReparent afterReparent";
    const wrapper = extend(createEvents(context, only(context, "Tab", names, relay)).api, {
      getState: (filter?: boolean) => ({
        type: "tab",
        name: tab.name,
        path: tab.path && context.cloud9Path(tab.path),
        editorType: tab.editorType,
        active: tab.active,
        document: (document(tab.document) as { getState(filter?: boolean): object }).getState(
          filter,
        ),
      }),
      className: tab.classList,
      addOther: (undo: () => void) => void context.own(tab.once("close", undo)),
      get path() {
        return tab.path && context.cloud9Path(tab.path);
      },
      set path(path: string | undefined) {
        if (path) tab.setPath(context.realPath(path));
      },
      get pane() {
        return pane(tab.pane);
      },
      get document() {
        return document(tab.document);
      },
      get editor() {
        return editor(tab) ?? null;
      },
      get loaded() {
        return !tab.closed;
      },
      isActive: () => tab.active,
      activate: () => void tab.activate(),
      close() {
        void tab.close({ force: Boolean(tab.meta.$ignore || tab.document.meta.$ignoreSave) });
        return true;
      },
      unload: () => void tab.close({ force: true }),
      attachTo(to: object, nextSibling?: object | null) {
        const others = unwrap<Pane>(to)
          .getTabs()
          .filter((each) => each !== tab);
        const index = others.indexOf(unwrap(nextSibling));
        tab.attachTo(unwrap(to), index < 0 ? undefined : index);
      },
      switchEditor: context.withCallback((type: string) => tab.switchEditor(nativeType(type))),
    });
    return mirror(
      notingAbsent(context, "tab", wrapper),
      tab,
      "name title tooltip backgroundColor classList meta editorType active",
    );
  });

  readonly pane = wrapping((pane: Pane): object => {
    const { context, tab, editor } = this;
    const split = (way: "hsplit" | "vsplit") => (far?: boolean) =>
      this.pane(pane[way](Boolean(far)));
    const relay = only(context, "Pane", "beforeSwitch afterSwitch", relayOf(pane, this.event));
    const wrapper = extend(createEvents(context, relay).api, {
      ...unsupported("pane", "createEditor"),
      meta: paneMetas.get(pane) ?? paneMetas.set(pane, {}).get(pane),
      get activeTab() {
        return pane.activeTab && tab(pane.activeTab);
      },
      get editor() {
        return pane.activeTab && editor(pane.activeTab);
      },
      getTab: () => pane.activeTab && tab(pane.activeTab),
      getTabs: () => pane.getTabs().map(tab),
      getEditors: () => pane.getTabs().flatMap((each) => editor(each) ?? []),
      focus: () => pane.focus(),
      hasFocus: () => pane.hasFocus,
      unload: () => pane.close(),
      hsplit: split("hsplit"),
      vsplit: split("vsplit"),
      moveTabToSplit(moved: object, direction: "left" | "right" | "up" | "down") {
        const way = direction === "left" || direction === "right" ? "hsplit" : "vsplit";
        unwrap<Tab>(moved).attachTo(pane[way](direction === "right" || direction === "down"));
      },
    });
    return mirror(notingAbsent(context, "pane", wrapper), pane, "name");
  });

  readonly document = wrapping((document: Document): object => {
    const { context, tab, editor } = this;
    const values = documentEvents(document);
    const relay: Relay = (name, listener) =>
      relayOf(name === "getValue" || name === "setValue" ? values : document)(name, listener);
    const names = "ready changed getValue setValue";
    const wrapper = extend(createEvents(context, only(context, "Document", names, relay)).api, {
      ...unsupported("document", "setState clone"),
      undoManager: undoManagerOf(context, document),
      addOther: (undo: () => void) => void context.own(document.tab.once("close", undo)),
      get lastState() {
        return document.meta.lastState ?? {};
      },
      get tab() {
        return tab(document.tab);
      },
      get editor() {
        return editor(document.tab);
      },
      get value() {
        const own = values.collect("getValue", { value: document.value }).at(-1);
        return typeof own === "string" ? own : document.value;
      },
      set value(value: string) {
        document.value = String(value);
      },
      hasValue: () => document.ready,
      setBookmarkedValue: (value: string) => document.setBookmarkedValue(value),
      progress: ({ loaded = 0, total = 1, complete = false }) =>
        document.progress(complete ? 1 : loaded / total),
      getState: (filter?: boolean) => ({
        value: filter ? undefined : document.value,
        meta: document.meta,
        changed: document.changed,
        title: document.tab.title,
      }),
      getSession() {
        const text = context.services.textEditors.of(document.tab);
        return text
          ? { session: context.get(aceWrapper)(text).session }
          : sessionOf(context, document);
      },
    });
    return mirror(
      mirror(notingAbsent(context, "document", wrapper), document, "meta changed ready"),
      document.tab,
      "title tooltip",
    );
  });

  /** Nothing until the tab has been active. */
  readonly editor = (tab: Tab): object | undefined =>
    tab.editor &&
    (customEditors.get(tab.editor) ?? this.#builtInEditor(tab.document.getSession() ?? tab, tab));

  readonly #editors = new WeakMap<object, object>();

  #builtInEditor(session: object, tab: Tab): object {
    const { context } = this;
    const text = context.services.textEditors.of(tab);
    const ace = text && context.get(aceWrapper)(text);
    const doc = this.document(tab.document);
    // Each tab has an editor of its own, which has been drawn and has its document already.
    const relay: Relay = (name, listener) => {
      if (name === "createAce") listener(ace);
      else if (["draw", "documentLoad", "documentActivate"].includes(name)) listener({ doc });
      else if (name !== "documentUnload" && name !== "unload") context.noteEvent("Editor", name);
      else return tab.on("close", () => listener({ doc }));
      return name === "documentActivate" ? tab.on("activate", () => listener({ doc })) : undefined;
    };
    const editor =
      this.#editors.get(session) ??
      extend(createEvents(context, relay).api, {
        type: tab.editorType,
        pane: this.pane(tab.pane),
        activeDocument: doc,
        ace,
        focus: () => void context.services.tabManager.focusTab(tab),
        write:
          tab.editorType === "terminal"
            ? (data: string) => (session as ShellSession).write(data)
            : undefined,
      });
    this.#editors.set(session, notingAbsent(context, "editor", editor));
    return editor;
  }
}

export function tabWrappers(context: Context): Wrappers {
  return new Wrappers(context);
}
