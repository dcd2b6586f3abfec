import { lazy } from "../../base/async.ts";
import { definePlugin, defineSessionPlugin } from "../../kernel/plugin.ts";
import type { RunProcess } from "../runs/api.ts";
import type { TestActions } from "./actions.ts";
import { CONSUMES, SESSION_CONSUMES, TESTS_EDITOR } from "./context.ts";
import { TestsService } from "./service.ts";

export const testResults = defineSessionPlugin({
  name: "testresults",
  consumes: SESSION_CONSUMES,
  provides: ["tests"],
  setup(services, plugin) {
    const tests = new TestsService(services);
    plugin.onDispose(() => tests.stop());
    return { tests };
  },
});

export default definePlugin({
  name: "tests",
  consumes: CONSUMES,
  setup(services) {
    const { commands, editors, layout, run, tests } = services;
    let loaded: TestActions | undefined;
    let lastRun: RunProcess | undefined;
    const load = lazy(
      async () => (loaded = new (await import("./actions.ts")).TestActions(services)),
    );
    const hasSelection = (): boolean => loaded?.selected !== undefined;

    run.on("started", ({ process }) => {
      if (process.ran) lastRun = process;
    });
    editors.register({
      type: TESTS_EDITOR,
      title: "Tests",
      inConsole: true,
      transient: true,
      async createSession() {
        const [{ TestsView }, actions] = await Promise.all([import("./view.ts"), load()]);
        const widget = new TestsView(actions);
        return { widget, dispose: () => widget.dispose() };
      },
    });

    // prettier-ignore
    commands.addCommands("Tests", [
      { name: "runtests", title: "Run Tests", menu: ["Run/Tests", 300], exec: async () => (await load()).runAll() },
      { name: "runtest", title: "Run Selected Test", menu: ["Run/Tests", 310], isAvailable: hasSelection, exec: () => loaded?.runSelected() },
      { name: "debugtest", title: "Debug Test", menu: ["Run/Tests", 320], exec: async () => (await load()).debug() },
      { name: "stoptests", title: "Stop Tests", menu: ["Run/Tests", 330], isAvailable: () => !!tests.pending, exec: () => tests.stop() },
      { name: "showtests", title: "Show Tests", menu: ["Run/Tests", 340], exec: async () => (await load()).show() },
      { name: "savetest", title: "Save Last Run as Test…", menu: ["Run/Tests", 350], exec: async () => (await import("./save-run.ts")).saveRun(services, lastRun) },
      { name: "opentestinput", title: "Open Test's Input", isAvailable: hasSelection, exec: () => loaded?.open("input") },
      { name: "opentestanswer", title: "Open Test's Expected Output", isAvailable: () => !!loaded?.selected?.answer, exec: () => loaded?.open("answer") },
    ]);
    layout.addHints(() =>
      loaded?.hasFocus
        ? [
            { command: "stoptests", label: "Stop" },
            ...(hasSelection() ? [{ command: "debugtest", label: "Debug Test" }] : []),
          ]
        : [],
    );
    layout.addStatusItem({ order: 6, command: "showtests", text: () => loaded?.status });
  },
});
