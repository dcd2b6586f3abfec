import type { Command } from "../../kernel/commands.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import type { Setting } from "../../kernel/settings.ts";
import { languageEvents } from "../../text/syntax/languages.ts";
import { EDITING, MOTION, SELECTION, type CommandEntry } from "./editing-commands.ts";
import { EditorService } from "./service.ts";
import { defineSettings } from "./settings.ts";
import { addStatusItems } from "./status.ts";
import type { TabEditor } from "./tab-editor.ts";

type Actions = typeof import("./actions.ts");
type Behaviour = Pick<Command, "isAvailable" | "isChecked" | "exec">;

export default definePlugin({
  name: "editor",
  consumes: [
    "editors",
    "tabManager",
    "documents",
    "window",
    "windows",
    "screen",
    "state",
    "settings",
    "commands",
    "layout",
    "menus",
    "prompts",
  ],
  provides: ["textEditors"],
  setup(services, plugin) {
    const { editors, tabManager, commands } = services;
    const settings = defineSettings(services.settings);
    const textEditors = new EditorService(services, settings, plugin);
    editors.register({
      type: "ace",
      title: "Text Editor",
      showsFiles: true,
      createSession: (document, state) => textEditors.createEditor(document, state),
    });
    const configureAll = (): unknown => Promise.all(textEditors.all.map((it) => it.configure()));
    for (const setting of Object.values(settings) as Setting[]) setting.follow(configureAll);
    plugin.own(languageEvents.on("change", configureAll));
    plugin.own(services.window.terminals.on("link", configureAll));
    addStatusItems(services, () => textEditors.focused);

    const onEditor = (act: (editor: TabEditor) => unknown): Behaviour => ({
      isAvailable: () => textEditors.focused !== undefined,
      exec: () => textEditors.focused && act(textEditors.focused),
    });
    const fromEngine = ([name, title, run, menu]: CommandEntry): Command => {
      return { name, title, menu, ...onEditor(({ session }) => session.run(run)) };
    };
    const action = (name: keyof Actions): Behaviour =>
      onEditor(async (editor) => (await import("./actions.ts"))[name](editor, services));
    const toggle = (setting: Setting<boolean>): Behaviour => ({
      isChecked: () => setting.value,
      exec: () => setting.set(!setting.value),
    });
    /** Every kind of editor has a history, but only this one has cursors to put back. */
    const replay = (direction: "undo" | "redo"): Behaviour => ({
      isAvailable: () =>
        tabManager.focussedTab?.document.undoManager[
          direction === "undo" ? "canUndo" : "canRedo"
        ]() ?? false,
      exec: () =>
        textEditors.focused?.session[direction]() ??
        tabManager.focussedTab?.document.undoManager[direction](),
    });

    commands.addCommands("Moving", [
      { name: "gotoline", title: "Go to Line…", menu: ["Go", 120], ...action("goToLine") },
      ...MOTION.map(fromEngine),
    ]);
    commands.addCommands("Selecting", SELECTION.map(fromEngine));
    commands.addCommands("Editing", [
      { name: "undo", title: "Undo", menu: ["Edit", 100], ...replay("undo") },
      { name: "redo", title: "Redo", menu: ["Edit", 110], ...replay("redo") },
      ...EDITING.map(fromEngine),
      {
        name: "toggleWordWrap",
        title: "Wrap Lines",
        menu: ["View", 400],
        ...toggle(settings.wrap),
      },
      {
        name: "togglegutter",
        title: "Line Numbers",
        menu: ["View", 410],
        ...toggle(settings.lineNumbers),
      },
      {
        name: "togglerelativenumbers",
        title: "Relative Line Numbers",
        menu: ["View", 412],
        ...toggle(settings.relativeLineNumbers),
      },
      {
        name: "toggleinvisibles",
        title: "Show White Space",
        menu: ["View", 414],
        ...toggle(settings.showWhitespace),
      },
      { name: "syntax", title: "Set Syntax…", menu: ["View", 420], ...action("chooseLanguage") },
      {
        name: "indentation",
        title: "Set Indentation…",
        menu: ["View", 430],
        ...action("chooseIndentation"),
      },
    ]);
    return { textEditors };
  },
});
