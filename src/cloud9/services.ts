// Every name that a Cloud9 plugin may consume, and the adapter behind it.
import { notingAbsent } from "./absent.ts";
import { ace } from "./ace/service.ts";
import { commands, format } from "./commands.ts";
import type { Context } from "./context.ts";
import { BUILT_IN_DIALOGS } from "./built-in-dialogs.ts";
import { createDialog, createWizard, createWizardPage } from "./dialogs.ts";
import { createEditor, editors } from "./editors.ts";
import { fs } from "./files.ts";
import { createForm } from "./forms.ts";
import { completer, jsonalyzer, language } from "./language/service.ts";
import { experiments, layout, preload, runGui, statusBar } from "./layout.ts";
import { createList } from "./list.ts";
import { c9, ext, net, proc } from "./machine.ts";
import { createDivider, createItem } from "./menu-item.ts";
import { createMenu, menuClasses, menus } from "./menus.ts";
import { asClass, refusing } from "./objects.ts";
import { createDebugPanel, createPanel, panels } from "./panels.ts";
import { createEvents, createPlugin, only } from "./plugin.ts";
import { preferences } from "./preferences.ts";
import { debug, run } from "./running.ts";
import { save } from "./saving.ts";
import { settings } from "./settings.ts";
import { consolePane, tabManager } from "./tabs.ts";
import { tree } from "./tree.ts";
import { anims, errorHandler, tooltip, ui, util } from "./ui.ts";
import { vfs } from "./vfs.ts";

type Adapter = (context: Context) => object;

function classOf<Args extends unknown[]>(
  make: (context: Context, ...args: Args) => object,
  name = "",
): Adapter {
  return (context) =>
    asClass((...args: Args) => notingAbsent(context, name, make(context, ...args)));
}

export const SERVICES: Readonly<Record<string, Adapter>> = {
  tabManager,
  editors,
  commands,
  menus,
  settings,
  preferences,
  save,
  format,
  fs,
  proc,
  net,
  c9,
  ext,
  run,
  util,
  ui,
  anims,
  tooltip,
  apf: (context) =>
    refusing(
      "apf",
      menuClasses(() => context),
    ),
  ace,
  layout,
  panels,
  tree,
  vfs,
  language,
  jsonalyzer,
  "language.complete": completer,
  "ace.status": statusBar,
  "layout.preload": preload,
  "preferences.experimental": experiments,
  "run.gui": runGui,
  ...BUILT_IN_DIALOGS,
  console: consolePane,
  // Plugins name it to be sure that a tab of that type will open.
  terminal: (context) => createEvents(context, only(context, "terminal", "")).api,
  debugger: debug,
  error_handler: errorHandler,
  Plugin: classOf(
    (context, developer?: string, deps?: unknown) => createPlugin(context, developer, deps).plugin,
  ),
  Editor: classOf(createEditor, "editor"),
  Panel: classOf(createPanel, "Panel"),
  DebugPanel: classOf(createDebugPanel),
  List: classOf(createList),
  Tree: classOf(createList),
  Dialog: classOf(createDialog, "Dialog"),
  Form: classOf(createForm, "Form"),
  Wizard: classOf(createWizard),
  WizardPage: classOf(createWizardPage),
  Menu: classOf((context, options?: object) => createMenu(() => context, options)),
  MenuItem: () => asClass(createItem),
  Divider: () => asClass(createDivider),
};
