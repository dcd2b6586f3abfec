import path from "node:path";
import { Queue } from "../../base/async.ts";
import { Owner, Registration } from "../../base/disposable.ts";
import { configFolder, packageFolder } from "../../base/folders.ts";
import { parseKeymap, type LAYERS } from "../../kernel/keymaps.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import { SettingsFile } from "../../kernel/settings-file.ts";
import type { KeymapCode } from "./api.ts";

/** A key that came too soon would mean something else, so it waits even for a very busy machine. */
const MAX_LOADING_MS = 30_000;

const PRESETS = { default: "Default", vim: "Vim", emacs: "Emacs" };

export default definePlugin({
  name: "keymap",
  consumes: ["keymaps", "commands", "settings", "machine", "notify", "input"],
  provides: ["keymapChoice", "keymapCode"],
  async setup({ keymaps, commands, settings, machine, notify, input }, plugin) {
    const complain = (fault: Error): unknown => notify.error(fault);
    const layers = new Map<string, Registration>();

    async function follow(layer: keyof typeof LAYERS, location: string): Promise<SettingsFile> {
      const file = new SettingsFile(machine.fs, location);
      file.on("fault", complain);
      file.on("change", () => {
        layers.get(layer)?.dispose();
        layers.set(layer, keymaps.add(layer, parseKeymap(file.tree, location, complain)));
      });
      await file.reload();
      return file;
    }

    const builtIn = (name: string): string => path.join(packageFolder, "keymaps", `${name}.json`);
    const [, userFile] = await Promise.all([
      follow("default", builtIn("default")),
      follow("user", path.join(configFolder(), "keymap.json")),
    ]);
    void userFile.watch().then((watch) => watch && plugin.own(watch));

    const keymapChoice = settings.define({
      key: "keymap",
      title: "Keymap",
      section: "Keys",
      default: "default",
      choices: ["default", "vim", "emacs"],
    });
    const switches = new Queue();
    keymapChoice.follow((name) => {
      const switched = switches.run(async () => {
        layers.get("preset")?.dispose();
        if (name !== "default") await follow("preset", builtIn(name));
      });
      void input.hold(switched, MAX_LOADING_MS);
    });

    const keymapCode: KeymapCode = {
      whileChosen(name, start) {
        let running: Owner | undefined;
        const following = keymapChoice.follow(async (chosen) => {
          running?.dispose();
          if (chosen !== name) return;
          const owner = (running = new Owner());
          await input.hold(
            switches.run(async () => owner.disposed || owner.own(await start())),
            MAX_LOADING_MS,
          );
        });
        return new Registration(() => {
          following.dispose();
          running?.dispose();
        });
      },
    };

    commands.addCommands(
      "General",
      (keymapChoice.definition.choices ?? []).map((name, index) => ({
        name: `keymap${name}`,
        title: `Use ${PRESETS[name]} Keymap`,
        menu: ["Tools/Keymap", 810 + index],
        isChecked: () => keymapChoice.value === name,
        exec: () => keymapChoice.set(name),
      })),
    );
    return { keymapChoice, keymapCode };
  },
});
