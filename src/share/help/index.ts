import { definePlugin } from "../../kernel/plugin.ts";
import type { Lessons } from "./lessons.ts";
import type { HelpRequest } from "./request.ts";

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
  "workspace",
] as const;

export default definePlugin({
  name: "classroom",
  consumes: CONSUMES,
  setup(services, plugin) {
    const { commands, coursework, input, keymaps, layout, notify, screen, tabManager, window } =
      services;
    let request: HelpRequest | undefined;
    const active = (): HelpRequest | undefined => (request?.disposed ? undefined : request);
    const begin = async (topic: HelpRequest["topic"]): Promise<void> => {
      const made = await (await import("./actions.ts")).request(services, topic, active());
      if (made) request = plugin.own(made);
    };

    const courses = new Map<string, Lessons | undefined>();
    const lesson = (): Lessons["current"] =>
      commands.isAvailable("guests")
        ? undefined
        : [...courses.values()].find((it) => it?.current)?.current;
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
      const lessons = plugin.own(await Lessons.of(folder, announce));
      courses.set(folder, lessons);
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
  },
});
