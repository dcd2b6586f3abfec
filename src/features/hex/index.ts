import { UserError } from "../../base/errors.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import type { HexEditor } from "./hex-editor.ts";

const TYPE = "hex";

export default definePlugin({
  name: "hex",
  consumes: ["editors", "tabManager", "openFiles", "commands", "prompts", "layout", "state"],
  setup({ editors, tabManager, openFiles, commands, prompts, layout, state }) {
    editors.register({
      type: TYPE,
      title: "Hex Editor",
      showsFiles: true,
      async createSession({ tab }, stored) {
        const file = openFiles.of(tab);
        if (!file) throw new UserError(`The hex editor shows files, and ${tab.title} is none.`);
        return new (await import("./hex-editor.ts")).HexSession(file.content, stored);
      },
      createEditor: async () =>
        new (await import("./hex-editor.ts")).HexEditor(() => state.changed()),
    });

    function focusedView(): HexEditor["widget"] | undefined {
      const tab = tabManager.focussedTab;
      return tab?.editorType === TYPE ? (tab.editor as HexEditor | undefined)?.widget : undefined;
    }

    layout.addStatusItem({
      order: 100,
      command: "gotooffset",
      text() {
        const view = focusedView();
        return view && `0x${view.offset.toString(16)} (${view.offset})`;
      },
    });

    commands.addCommands("Files", [
      {
        name: "gotooffset",
        title: "Go to Offset…",
        isAvailable: () => focusedView() !== undefined,
        async exec() {
          const typed = await prompts.askText({
            title: "Go to Offset",
            validate: (value) =>
              /^\s*(\d+|0x[\da-f]+)\s*$/i.test(value) ? undefined : "Type a number: 255, or 0xff.",
          });
          if (typed !== undefined) focusedView()?.moveTo(Number(typed));
        },
      },
    ]);
  },
});
