import { definePlugin } from "../../kernel/plugin.ts";

/** What people do most, for after the commands that fit the moment. */
const EVERYDAY = ["run", "debug", "runtests", "navigate", "newfile", "find", "openterminal"];
const RECENT_SHOWN = 3;

export default definePlugin({
  name: "palette",
  consumes: ["screen", "commands", "keymaps", "layout", "prompts", "notify"],
  setup({ screen, commands, keymaps, layout, prompts, notify }) {
    /** Oldest first. */
    const used: string[] = [];

    async function showPalette(): Promise<void> {
      const hinted = layout.hintedCommands.filter((name) => name !== "commands" && name !== "quit");
      const first = [...new Set([...used.slice(-RECENT_SHOWN).reverse(), ...hinted, ...EVERYDAY])];
      const lead = (name: string): number =>
        first.includes(name) ? first.indexOf(name) : first.length;
      const choices = commands.all
        .map(({ name, title = name, menu }) => ({
          name,
          label: title,
          detail: keymaps.keyFor(name, screen.focusContexts),
          disabled: !commands.isAvailable(name),
          // What has a place in a menu is what people look for.
          weight: used.lastIndexOf(name) + (menu ? 1.5 : 1),
        }))
        .sort(
          (a, b) =>
            lead(a.name) - lead(b.name) || b.weight - a.weight || (a.label < b.label ? -1 : 1),
        );
      const choice = await prompts.choose("Commands", choices);
      if (!choice) return;
      used.push(choice.name);
      if (commands.isAvailable(choice.name)) commands.run(choice.name);
      else notify.info(`${choice.label} is not available now.`);
    }

    commands.addCommand({
      name: "commands",
      title: "Commands…",
      group: "General",
      menu: ["Go", 190],
      exec: showPalette,
    });
  },
});
