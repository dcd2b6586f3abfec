import { definePlugin } from "../../kernel/plugin.ts";
import type { FileArgument } from "../../protocol/messages.ts";
import { paneCommands, tabCommands } from "./commands.ts";
import { EditorRegistry } from "./editors.ts";
import { CONSUMES, Manager } from "./manager.ts";
import { describeTabs, restorePanes } from "./persistence.ts";

export default definePlugin({
  name: "tabs",
  consumes: CONSUMES,
  provides: ["tabManager", "editors"],
  setup(services, plugin) {
    const { session, state, layout, commands } = services;
    const editors = new EditorRegistry();
    const manager = new Manager(services, editors);
    const restoreTabs = restorePanes(manager, state.get("tabs"));
    layout.centre.add(manager.area);
    plugin.onDispose(() => manager.area.remove());

    session.once("ready", async () => {
      const restored = restoreTabs();
      state.track("tabs", () => describeTabs(manager));
      await restored;
      manager.emitSticky("ready");
    });

    function openArgument(
      { path, line, column = 1 }: FileArgument,
      index: number,
    ): Promise<unknown> {
      const position = line === undefined ? undefined : { line: line - 1, column: column - 1 };
      return manager.open({ path, position, create: true, focus: index === 0 });
    }
    session.onWishes(({ files }) => Promise.all(files.map(openArgument)));

    commands.addCommands("Tabs", tabCommands(manager));
    commands.addCommands("Panes and panels", paneCommands(manager));
    return { tabManager: manager, editors };
  },
});
