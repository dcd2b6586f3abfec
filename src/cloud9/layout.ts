// `layout`, and the small services that plugins consume beside it.
import { lazy } from "../base/async.ts";
import type { Context, Method } from "./context.ts";
import { Element } from "./elements.ts";
import { createItem } from "./menu-item.ts";
import { menus } from "./menus.ts";
import { extend } from "./objects.ts";
import { createEvents, createPlugin, type Cloud9Listener } from "./plugin.ts";
import { settings, SKIN } from "./settings.ts";

const TOOLBAR_ORDER = 350;

/** There is no toolbar to add to: its buttons are in the Tools menu, and its labels in the status line. */
function toolbar(context: Context): Element {
  const bar = new Element("bar");
  const shown = (kind: string, parent = bar): Element[] =>
    parent.childNodes
      .filter((child) => child.getAttribute("visible") && child.$ext.parentElement)
      .flatMap((child) => (child.localName === kind ? [child] : shown(kind, child)));
  const captionOf = (element: Element): string =>
    element.$ext.textContent.trim() || String(element.getAttribute("tooltip"));

  context.services.menus.addEntries("Tools", TOOLBAR_ORDER, () =>
    shown("button").map((button) => ({
      label: captionOf(button) || String(button.getAttribute("command")),
      disabled: Boolean(button.getAttribute("disabled")),
      run: button.click,
    })),
  );
  context.services.layout.addStatusItem({
    order: 30,
    text: () => shown("label").map(captionOf).join(" ") || undefined,
  });
  context.note("A toolbar's buttons are in the Tools menu, and its labels in the status line.");
  return bar;
}

export function layout(context: Context): object {
  const store = context.get(settings);
  const { api } = createEvents(context, (name, listener) =>
    name === "themeChange"
      ? store.on(SKIN, (theme) => listener({ theme }))
      : void context.noteEvent("layout", name),
  );
  const bar = lazy(() => toolbar(context));
  const setTheme = (skin: string): unknown => store.set(SKIN, skin);
  return extend(api, {
    ...context.ignoring("layout", "setBaseLayout initMenus setFindArea flattenElements"),
    get theme() {
      return store.get(SKIN);
    },
    findParent: bar,
    getElement(_id: string, callback?: Cloud9Listener) {
      callback?.(bar());
      return bar();
    },
    resetTheme: setTheme,
    proposeLayoutChange: (kind: string) => setTheme(`flat-${kind}`),
  });
}

/** Themes here need no loading. */
export function preload(context: Context): object {
  return { getTheme: (_name: string, callback?: Method) => context.answer(callback, () => "") };
}

export function statusBar(context: Context): object {
  return context.ignoring("ace.status", "show hide");
}

/** Plugins reload it so that it reads the run configurations again, which here it always does. */
export function runGui(context: Context): object {
  const { plugin } = createPlugin(context);
  plugin.load();
  return plugin;
}

export function experiments(context: Context): object {
  return {
    addExperiment(name: string, usual: boolean, caption = name) {
      const path = `user/experiments/@${name}`;
      const store = context.get(settings);
      if (!store.exist(path)) store.setDefaults("user/experiments", [[name, usual]]);
      const options = { type: "check", checked: path };
      const { addItemByPath } = context.get(menus);
      addItemByPath(`Tools/Experiments/${caption}`, createItem(options));
      return store.getBool(path);
    },
  };
}
