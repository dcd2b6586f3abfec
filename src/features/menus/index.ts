import { definePlugin } from "../../kernel/plugin.ts";
import { MenuBar } from "./menu-bar.ts";
import { MenuTree } from "./menu-tree.ts";

export default definePlugin({
  name: "menus",
  consumes: ["screen", "commands", "keymaps", "layout"],
  provides: ["menus"],
  setup(imports, plugin) {
    const { screen, commands, keymaps, layout } = imports;
    const keyFor = (name: string): string | undefined => keymaps.keyFor(name, screen.focusContexts);
    const menus = new MenuTree(commands, keyFor, () => screen.invalidate());
    const bar = layout.top.add(new MenuBar(menus, imports));
    plugin.onDispose(() => bar.remove());
    commands.addCommand({
      name: "menubar",
      title: "Menu Bar",
      group: "General",
      exec: () => bar.toggle(),
    });
    return { menus };
  },
});
