import { lazy } from "../../base/async.ts";
import { gradedFileAt, ISOLATED_DEBUGGER } from "../../course/grading/code-folder.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import { CONSUMES, GRADEBOOK_EDITOR } from "./context.ts";

export default definePlugin({
  name: "gradebook",
  consumes: CONSUMES,
  setup(context, plugin) {
    const { commands, editors, layout, run, tabManager, textEditors } = context;
    const code = lazy(async () => plugin.own(new (await import("./code.ts")).GradedCode(context)));
    const opening = (): Promise<typeof import("./open.ts")> => import("./open.ts");

    editors.register({
      type: GRADEBOOK_EDITOR,
      title: "Gradebook",
      createSession: async ({ tab }, state) =>
        new (await import("./gradebook.ts")).Gradebook(context, await code(), tab, state),
    });
    commands.addCommands("Grading", [
      {
        name: "grade",
        title: "Grade…",
        menu: ["Tools", 450],
        exec: async () => (await opening()).askAndGrade(context),
      },
      {
        name: "opengradebook",
        title: "Open Gradebook…",
        menu: ["Tools", 451],
        exec: async () => (await opening()).askAndOpen(context),
      },
      {
        name: "commentonline",
        title: "Comment on Line…",
        menu: ["Tools", 452],
        isAvailable: () => !!gradedFileAt(textEditors.focused?.tab.path),
        exec: async () => (await code()).comment(),
      },
    ]);
    layout.addHints(() => [{ command: "commentonline", label: "Comment" }]);

    tabManager.on("tabCreate", async ({ tab }) => {
      const graded = gradedFileAt(tab.path);
      if (graded) await (await code()).adopt(tab, graded);
    });
    // Run and Debug would run a student's code as the teacher, so they get the sandbox's debugger.
    run.on("starting", async ({ process }) => {
      const isIsolated = process.debug && process.runner?.debugger === ISOLATED_DEBUGGER;
      if (isIsolated || !gradedFileAt(process.file) || process.running < 0) return;
      await process.stop();
      await (await code()).debug(process.file ?? "", process.name);
    });
  },
});
