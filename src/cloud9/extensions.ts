// The older form of plugin: an object given to `ext.register`, with hooks for its life.
import type { MenuEntry } from "../../widgets/menu.ts";
import { Page } from "../../widgets/page.ts";
import { Stack } from "../../widgets/stack.ts";
import { isRecord } from "../base/values.ts";
import { aceWrapper } from "./ace/editor.ts";
import { commands } from "./commands.ts";
import type { Context, Method } from "./context.ts";
import { insertMarkup } from "./markup.ts";
import type { Item } from "./menu-item.ts";
import { menus, VIEW_MENU_ORDER } from "./menus.ts";
import { extend } from "./objects.ts";
import { createEvents } from "./plugin.ts";
import { tabWrappers } from "./tab-objects.ts";
import { textOf } from "./ui.ts";

const TYPES = { GENERAL: 1, EDITOR: 3 };

export interface Extension {
  readonly name?: string;
  readonly dev?: string;
  readonly alone?: boolean;
  readonly type?: number;
  readonly markup?: string;
  readonly visible?: boolean;
  readonly deps?: readonly Extension[];
  readonly commands?: Readonly<Record<string, { readonly hint?: string }>>;
  readonly fileExtensions?: readonly string[];
  nodes?: unknown[];
  path?: string;
  inited?: boolean;
  enabled?: boolean;
  hook?(): void;
  init?(page?: unknown): void;
  enable?(): void;
  disable?(): void;
  destroy?(): void;
  setDocument?(document: object): void;
}

/** Where a package's globals are. */
interface Package {
  readonly scope: Record<string, unknown>;
}

/** By the path that each was registered under. */
export const registered = new Map<string, Extension>();
const extensions = new WeakSet<object>();
const running = new WeakMap<Extension, { context: Context; home: Package }>();

export function isExtension(value: unknown): value is Extension {
  return isRecord(value) && extensions.has(value);
}

export function startExtension(context: Context, extension: Extension, home: Package): void {
  if (running.has(extension)) return;
  running.set(extension, { context, home });
  const { path = "" } = extension;
  registered.set(path, extension);
  context.beforeUnload(() => {
    if (registered.get(path) === extension) registered.delete(path);
    try {
      if (extension.inited) extension.destroy?.();
    } catch (error) {
      console.error(error);
    }
  });

  for (const [name, { hint }] of Object.entries(extension.commands ?? {})) {
    const exec = (): unknown => {
      initExtension(extension);
      return (Reflect.get(extension, name) as Method).call(extension);
    };
    context.get(commands).addCommand({ name, hint, exec });
  }
  if (extension.type === TYPES.EDITOR) addEditor(context, extension);
  if (extension.hook) extension.hook();
  else if (extension.type === TYPES.GENERAL ? extension.alone : extension.type !== TYPES.EDITOR) {
    initExtension(extension);
  }
}

function initExtension(extension: Extension, page?: unknown): void {
  const place = running.get(extension);
  if (!place || extension.inited) return;
  extension.inited = true;
  const { context, home } = place;
  if (extension.markup) insertMarkup(context, extension.markup, home.scope);
  for (const dependency of extension.deps?.filter(isExtension) ?? []) {
    startExtension(context, dependency, home);
    initExtension(dependency);
  }
  extension.init?.(page);
}

function setEnabled(extension: Extension, enabled: boolean): void {
  initExtension(extension);
  extension.enabled = enabled;
  extension[enabled ? "enable" : "disable"]?.();
}

/** Such an editor has one page, whichever pane shows it. */
function addEditor(context: Context, extension: Extension): void {
  const { editors, ui } = context.services;
  const view = ui.createHtml();
  editors.register({
    type: extension.path ?? "",
    title: extension.name ?? "",
    extensions: extension.fileExtensions,
    createSession: (document) => ({ document, dispose() {} }),
    createEditor() {
      const holder = new Stack();
      return {
        widget: new Page(holder),
        show(session) {
          if (!session) return;
          initExtension(extension, view.html);
          extension.setDocument?.(context.get(tabWrappers).document(session.document));
          view.refresh();
          holder.setChildren([view]);
        },
      };
    },
  });
}

type Started = () => Context;

function ext(): object {
  const switcher = (enabled: boolean) => (path: string) => {
    const extension = registered.get(path);
    if (extension) setEnabled(extension, enabled);
  };
  return {
    ...TYPES,
    register(path: string, extension: Extension): Extension {
      extensions.add(Object.assign(extension, { path }));
      // Cloud9 gave every array an `each`, which extensions use on their `nodes`.
      const { nodes } = extension;
      if (Array.isArray(nodes)) {
        Object.assign(nodes, { each: (visit: Method) => nodes.forEach((node) => visit(node)) });
      }
      return extension;
    },
    initExtension,
    enableExt: switcher(true),
    disableExt: switcher(false),
  };
}

function ide(started: Started): object {
  const menu = (name: string): object => ({
    appendChild: (item: Item) =>
      started()
        .get(menus)
        .addItemByPath(`${name}/${item.caption ?? "~"}`, item),
  });
  const bar = ["File", "Edit", "View", "Run", "Tools", "Help"].map(
    (name) => [`mnu${name}`, menu(name)] as const,
  );
  const events = (context: Context): ReturnType<typeof createEvents> => createEvents(context);
  return extend(Object.fromEntries(bar), {
    get workspaceDir() {
      return started().services.workspace.info.root;
    },
    addEventListener: (name: string, listener: Method) =>
      started().get(events).api.on(name, listener),
    removeEventListener: (name: string, listener: Method) =>
      started().get(events).api.off(name, listener),
    dispatchEvent: (name: string, event?: unknown) => started().get(events).emit(name, event),
  });
}

function util(started: Started): object {
  return {
    alert(title: unknown, heading: unknown, message: unknown) {
      const wording = { title: textOf(title), heading: textOf(heading), message: textOf(message) };
      void started().services["dialog.alert"].show(wording);
    },
  };
}

function editors(started: Started): object {
  return {
    get currentEditor() {
      const editor = started().services.textEditors.current;
      if (!editor) return null;
      const ace = started().get(aceWrapper)(editor);
      return {
        ...ace,
        getDocument: () => ace.session,
        ceEditor: { $editor: ace },
        amlEditor: { $editor: ace },
      };
    },
  };
}

/** A panel extension gets an item in the View menu, which enables and disables it. */
function panels(started: Started): object {
  return {
    register(extension: Extension) {
      const entries = (): MenuEntry[] => [
        {
          label: extension.name ?? "",
          checked: extension.enabled ?? false,
          run: () => setEnabled(extension, !extension.enabled),
        },
      ];
      started().services.menus.addEntries("View", VIEW_MENU_ORDER, entries);
      if (extension.visible) setEnabled(extension, true);
    },
  };
}

/** They are required before the plugin starts, and reach its services later. */
export const EXTENSION_MODULES: Record<string, (started: Started) => object> = {
  "core/ext": ext,
  "core/ide": ide,
  "core/util": util,
  "ext/editors": editors,
  "ext/editors/editors": editors,
  "ext/panels": panels,
  "ext/panels/panels": panels,
};
