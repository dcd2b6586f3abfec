import { lazy } from "../../base/async.ts";
import type { Command } from "../../kernel/commands.ts";
import { definePlugin, defineSessionPlugin } from "../../kernel/plugin.ts";
import type { Actions } from "./actions.ts";
import { LazyGit } from "./service.ts";
import { CONSUMES, SESSION_CONSUMES } from "./services.ts";

export const gitService = defineSessionPlugin({
  name: "git.repositories",
  consumes: SESSION_CONSUMES,
  provides: ["git"],
  setup(services, plugin) {
    const git = plugin.own(new LazyGit(services));
    const setting = services.settings.define({
      key: "git.enabled",
      title: "Use git",
      section: "Git and local history",
      default: true,
    });
    plugin.own(setting.follow((on) => on !== git.enabled && (on ? git.enable() : git.dispose())));
    return { git };
  },
});

export default definePlugin({
  name: "git",
  consumes: CONSUMES,
  setup(services, plugin) {
    const { git, commands, textEditors, tabManager } = services;
    const decorate = lazy(async () =>
      (await import("./decorations.ts")).decorate(services, plugin),
    );
    git.on("change", () => git.loaded && decorate());
    if (git.loaded) void decorate();
    tabManager.on("blur", ({ tab }) => void (tab.editorType === "terminal" && git.lookAgain()));
    // An item is asked for its text in each frame. A listener for frames would cause the first.
    services.layout.addStatusItem({ order: 150, text: () => void git.notePainted() });

    const always = (): boolean => git.enabled;
    const current = (): string | undefined => tabManager.currentFileTab?.path;
    const inFile = (): boolean => always() && current() !== undefined;
    const inEditor = (): boolean => always() && textEditors.focused?.tab.path !== undefined;
    const isMerging = (): boolean => git.loaded?.at(current())?.status?.operation !== undefined;
    const command = (
      name: keyof Actions,
      title: string,
      order: number,
      isAvailable = always,
    ): Command => ({
      name,
      title,
      menu: ["Tools/Git", order],
      isAvailable,
      async exec(args) {
        const { run } = await import("./actions.ts");
        await run(name, services, plugin, args);
      },
    });

    commands.addCommands("Git", [
      command("showchanges", "Show Changes", 200),
      command("gitcommit", "Commit…", 210),
      command("gitamend", "Amend Last Commit…", 220),
      command("gitundo", "Undo in Git…", 230),
      command("nextchange", "Next Change", 300, inEditor),
      command("previouschange", "Previous Change", 310, inEditor),
      command("viewchange", "View Change", 320, inEditor),
      command("revertchange", "Revert Change…", 330, inEditor),
      command("gitlog", "Git Log", 400),
      command("gitfilehistory", "Git History of File", 410, inFile),
      command("gitblame", "Git Blame", 420, inFile),
      command("gitswitch", "Switch Branch…", 500),
      command("gitbranch", "Create Branch…", 510),
      command("gitpull", "Git Pull", 520),
      command("gitpush", "Git Push", 530),
      command("gitabort", "Abort Merge…", 540, isMerging),
      {
        name: "gitcancel",
        title: "Cancel Git Command",
        menu: ["Tools/Git", 550],
        isAvailable: () => git.loaded?.task !== undefined,
        exec: () => git.loaded?.task?.controller.abort(),
      },
      command("gitinit", "Start a Repository…", 600),
    ]);
  },
});
