import path from "node:path";
import { addTo } from "../../base/disposable.ts";
import { ignoreMissing, UserError } from "../../base/errors.ts";
import { configFolder } from "../../base/folders.ts";
import { KEYMAP_VERSION } from "../../kernel/keymaps.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import { SETTINGS_VERSION } from "../../kernel/settings-file.ts";
import type { ExtraRows, PreferencesPage } from "./page.ts";

const TYPE = "preferences";

const BLANK_FILES = {
  user: `{\n  "version": ${SETTINGS_VERSION}\n}\n`,
  project: `{\n  "tty9": {\n    "version": ${SETTINGS_VERSION}\n  }\n}\n`,
  keymap: `{
  "version": ${KEYMAP_VERSION},
  // Keys, then a command's name from Help > Keys; null unbinds. A space makes a chord.
  "global": {
    // "Ctrl-K Ctrl-S": "saveall",
  },
  "editor": {}
}
`,
};

export default definePlugin({
  name: "preferences",
  consumes: ["commands", "settings", "tabManager", "editors", "workspace", "session"],
  provides: ["preferences"],
  setup({ commands, settings, tabManager, editors, workspace, session }) {
    const extras: ExtraRows[] = [];
    let page: PreferencesPage | undefined;
    settings.on("change", () => page?.refresh());
    session.handleRequest("settings", () => settings.declared.map(({ definition }) => definition));

    editors.register({
      type: TYPE,
      title: "Preferences",
      transient: true,
      async createSession() {
        const { PreferencesPage } = await import("./page.ts");
        page = new PreferencesPage(settings, extras);
        return { widget: page, dispose: () => (page = undefined) };
      },
    });

    async function edit(file: string, blank: string): Promise<void> {
      if (workspace.info.remote && file !== settings.files.project.path) {
        throw new UserError(`${file} is on this computer, and the workspace is not.`, {
          hint: "Use Preferences, or open that file in a tty9 of its own.",
        });
      }
      if (!(await workspace.fs.stat(file).catch(ignoreMissing))) {
        await workspace.fs.mkdir(path.dirname(file));
        await workspace.fs.writeFile(file, blank);
      }
      await tabManager.openFile(file);
    }

    const { user, project } = settings.files;
    commands.addCommands("General", [
      {
        name: "openpreferences",
        title: "Preferences",
        menu: ["Tools", 800],
        exec: () => tabManager.showEditor(TYPE),
      },
      {
        name: "openusersettings",
        title: "Open User Settings",
        menu: ["Tools/Settings Files", 820],
        exec: () => edit(user.path, BLANK_FILES.user),
      },
      {
        name: "openprojectsettings",
        title: "Open Project Settings",
        menu: ["Tools/Settings Files", 821],
        exec: () => edit(project.path, BLANK_FILES.project),
      },
      {
        name: "openkeymap",
        title: "Open Your Keymap",
        menu: ["Tools/Settings Files", 822],
        exec: () => edit(path.join(configFolder(), "keymap.json"), BLANK_FILES.keymap),
      },
    ]);

    return {
      preferences: {
        add: (section, elements) => addTo(extras, { section, elements }, () => page?.rebuild()),
      },
    };
  },
});
