import { definePlugin } from "../../kernel/plugin.ts";

export default definePlugin({
  name: "outline",
  consumes: ["textEditors", "tabManager", "commands", "layout", "prompts", "codeNavigation"],
  setup(services, plugin) {
    const { textEditors, commands, layout } = services;
    const panel = layout.addPanel({
      name: "outline",
      side: "right",
      share: 0.24,
      async create() {
        const { OutlinePanel } = await import("./outline-panel.ts");
        const outline = plugin.own(new OutlinePanel(services));
        await outline.refresh();
        return outline;
      },
    });

    commands.addCommands("Moving", [
      {
        name: "gotosymbol",
        title: "Go to Symbol…",
        menu: ["Go", 110],
        isAvailable: () => textEditors.focused !== undefined,
        async exec() {
          const { goToSymbol } = await import("./go-to-symbol.ts");
          if (textEditors.focused) await goToSymbol(textEditors.focused, services);
        },
      },
      {
        name: "outline",
        title: "Outline",
        menu: ["View", 120],
        isChecked: () => panel.isOpen,
        exec: () => panel.toggle(),
      },
    ]);
  },
});
