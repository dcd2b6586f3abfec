import { definePlugin, serviceOf } from "../../kernel/plugin.ts";
import { END_KEY } from "./end-key.ts";
import type { Lessons } from "./lessons.ts";
import type { HelpRequest } from "./request.ts";

declare module "../../kernel/plugin.ts" {
  interface Services {
    /** The request that was last made in this window. */
    classroom: { request?: HelpRequest };
  }
}

export const CONSUMES = [
  "commands",
  "coursework",
  "diagnostics",
  "input",
  "keymaps",
  "layout",
  "notify",
  "problemReports",
  "prompts",
  "screen",
  "session",
  "sharing",
  "state",
  "tabManager",
  "tests",
  "window",
  "windows",
  "workspace",
] as const;

export default definePlugin({
  name: "classroom",
  consumes: CONSUMES,
  provides: ["classroom"],
  setup(services, plugin) {
    const { commands, coursework, input, keymaps, layout, notify, screen, tabManager, window } =
      services;
    const classroom: { request?: HelpRequest } = {};
    /** A session has one, which shows and can be ended in each of its windows. */
    const active = (): HelpRequest | undefined =>
      services.windows.ready
        .map((each) => serviceOf(each, "classroom").request)
        .find((request) => request && !request.disposed);
    const begin = async (topic: HelpRequest["topic"]): Promise<void> =>
      (await import("./actions.ts")).request(services, topic, (made) => {
        active()?.dispose();
        classroom.request = plugin.own(made);
      });
    input.on("input", (event) => {
      const request = event.type === "key" && event.name === END_KEY ? active() : undefined;
      request?.end("You have ended it: the staff can no longer look.");
      return request && true;
    });
    layout.addHints(() => (active() ? [{ key: END_KEY, label: "End help" }] : []));
    layout.addStatusItem({
      order: -2,
      look: "warning",
      text() {
        const request = active();
        const isShown = request === classroom.request && request?.describesShare;
        return isShown ? undefined : request?.status;
      },
    });

    const courses = new Map<string, Lessons | undefined>();
    const lesson = (): Lessons["current"] =>
      [...courses.values()].find((it) => it?.current)?.current;
    const key = (): string => keymaps.keyFor("joinlesson") ?? "Join Lesson";
    const announce = (): void => {
      const { teacher } = lesson() ?? {};
      if (teacher) notify.info(`${teacher} is giving a lesson. ${key()} joins it.`);
      screen.invalidate();
    };
    async function followCourse(): Promise<void> {
      const folder = coursework.around(tabManager.currentFileTab?.path)?.course;
      if (!folder || courses.has(folder) || services.workspace.link) return;
      courses.set(folder, undefined);
      const { Lessons } = await import("./lessons.ts");
      // An assignment may outlive its course, or be copied to another machine.
      const lessons = await Lessons.of(folder, announce).catch(() => undefined);
      if (!lessons) return;
      courses.set(folder, plugin.own(lessons));
      input.on("input", () => lessons.lookIfDue());
    }
    coursework.on("change", followCourse);
    tabManager.on("focus", followCourse);
    layout.addStatusItem({
      order: 3,
      look: "accent",
      command: "joinlesson",
      text: () => lesson() && `Lesson: ${key()}`,
    });

    commands.addCommands("Teaching", [
      {
        name: "askforhelp",
        title: "Ask for Help",
        menu: ["Tools/Course", 440],
        isAvailable: () => active()?.topic !== "ask",
        exec: () => begin("ask"),
      },
      {
        name: "letstafflook",
        title: "Let Staff Look…",
        menu: ["Tools/Course", 450],
        isAvailable: () => !active(),
        exec: () => begin("open"),
      },
      {
        name: "endhelp",
        title: "End Help",
        menu: ["Tools/Course", 460],
        isAvailable: () => active() !== undefined,
        exec: () => active()?.dispose(),
      },
      {
        name: "joinlesson",
        title: "Join Lesson",
        menu: ["Tools/Course", 470],
        isAvailable: () => lesson() !== undefined,
        exec: () => window.terminals.tell({ type: "bye", code: 0, visit: lesson()?.address }),
      },
      {
        name: "startlesson",
        title: "Start Lesson…",
        menu: ["Tools/Course", 550],
        exec: async () => (await import("./actions.ts")).startLesson(services),
      },
    ]);
    return { classroom };
  },
});
