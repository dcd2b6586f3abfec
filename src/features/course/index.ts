import path from "node:path";
import { lazy } from "../../base/async.ts";
import { Emitter } from "../../base/emitter.ts";
import { isWithin } from "../../base/paths.ts";
import { WORK_FILE } from "../../course/exchange/names.ts";
import type { Standing } from "../../course/exchange/index.ts";
import type { Command } from "../../kernel/commands.ts";
import { definePlugin, defineSessionPlugin } from "../../kernel/plugin.ts";
import type { Coursework } from "./api.ts";
import { CONSUMES, type CourseContext } from "./context.ts";
import type { Copies } from "./copies.ts";

export const coursework = defineSessionPlugin({
  name: "coursework",
  consumes: ["workspace", "documents", "diagnostics", "state", "notify"],
  provides: ["coursework"],
  setup(services, plugin) {
    const { workspace, documents } = services;
    const events = new Emitter<{ change: void }>();
    let loaded: Copies | undefined;
    const load = lazy(async () => {
      const { Copies } = await import("./copies.ts");
      return (loaded = plugin.own(new Copies(services, () => events.emit("change"))));
    });
    const service: Coursework = {
      on: (name, listener) => events.on(name, listener),
      once: (name, listener) => events.once(name, listener),
      around: (file) => loaded?.around(file),
      refresh: async (folder) => (await load()).refresh(folder),
    };

    const seen = new Set<string>();
    function lookFrom(folder: string): void {
      if (seen.has(folder)) return;
      seen.add(folder);
      workspace.fs.stat(path.join(folder, WORK_FILE)).then(
        () => service.refresh(folder),
        () => {},
      );
      if (isWithin(workspace.info.root, path.dirname(folder))) lookFrom(path.dirname(folder));
    }
    lookFrom(workspace.info.root);
    documents.on("open", (document) => document.path && lookFrom(path.dirname(document.path)));
    return { coursework: service };
  },
});

function summaryOf({ marks, due, isHandedIn }: Standing): string | undefined {
  if (marks) return `Marked ${marks.feedback.score}/${marks.feedback.maxScore}`;
  if (!due) return isHandedIn ? "Handed in" : undefined;
  const state = isHandedIn ? "Handed in, due" : Date.now() > due.at ? "Was due" : "Due";
  return `${state} ${due.text}`;
}

export default definePlugin({
  name: "course",
  consumes: CONSUMES,
  setup(services) {
    const { commands, layout, screen, tabManager, coursework } = services;
    const current = (): Standing | undefined => coursework.around(tabManager.currentFileTab?.path);
    layout.addStatusItem({
      order: 60,
      command: "coursestatus",
      text() {
        const standing = current();
        return standing && summaryOf(standing);
      },
    });
    coursework.on("change", () => screen.invalidate());

    type Action = keyof typeof import("./actions.ts");
    const context: CourseContext = { ...services, current };
    const step = (name: string, title: string, order: number, action: Action): Command => ({
      name,
      title,
      menu: ["Tools/Course", order],
      exec: async () => (await import("./actions.ts"))[action](context),
    });
    commands.addCommands("Course", [
      step("submit", "Submit", 400, "submit"),
      step("coursestatus", "Deadlines, Receipts and Marks", 410, "showStatus"),
      step("getassignment", "Get Assignment…", 420, "getAssignment"),
      step("getcorrections", "Get Corrections", 430, "getCorrections"),
      step("newassignment", "New Assignment…", 500, "newAssignment"),
      step("publishassignment", "Publish Assignment…", 510, "publish"),
      step("extenddeadline", "Extend a Deadline…", 520, "extend"),
      step("collectassignment", "Collect Hand-ins…", 530, "collect"),
      step("returnmarks", "Return Marks…", 540, "returnMarks"),
      step("newcourse", "New Course…", 600, "newCourse"),
      step("courseoverview", "Course Overview…", 610, "showCourse"),
      step("coursestaff", "Course Staff…", 620, "changeStaff"),
      step("backupcoursekey", "Back Up Course Key…", 630, "backUpKey"),
      step("restorecoursekey", "Restore Course Key…", 640, "restoreKey"),
    ]);
  },
});
