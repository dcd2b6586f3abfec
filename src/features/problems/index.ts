import { lazy } from "../../base/async.ts";
import { definePlugin, defineSessionPlugin } from "../../kernel/plugin.ts";
import { CONSUMES, PROBLEMS_EDITOR } from "./context.ts";
import { diagnosticsIn } from "./diagnostics.ts";
import { ProblemList } from "./list.ts";
import type { Problems } from "./problems.ts";
import { Reports } from "./reports.ts";

export const problemReports = defineSessionPlugin({
  name: "problemreports",
  consumes: ["documents", "run"],
  provides: ["problemReports", "diagnostics"],
  setup({ documents, run }) {
    const list = new ProblemList(documents);
    const reports = new Reports(list);
    run.on("starting", ({ process }) => reports.noteStart(process));
    run.on("problems", (report) => reports.take(report));
    documents.on("change", () => void (list.isBuildOld = true));
    return { problemReports: reports, diagnostics: diagnosticsIn(list) };
  },
});

export default definePlugin({
  name: "problems",
  consumes: CONSUMES,
  setup(services, plugin) {
    const { commands, editors, layout, run, tabManager, diagnostics, problemReports } = services;
    let loaded: Problems | undefined;
    const load = lazy(async () => {
      const { Problems } = await import("./problems.ts");
      return (loaded = plugin.own(new Problems(services, problemReports)));
    });
    const any = (): boolean => problemReports.list.entries.length > 0;

    run.on("create", load);
    diagnostics.once("change", load);
    if (any() || run.processes.length > 0) void load();
    editors.register({
      type: PROBLEMS_EDITOR,
      title: "Problems",
      inConsole: true,
      transient: true,
      async createSession() {
        const [{ ProblemsView }, problems] = await Promise.all([import("./view.ts"), load()]);
        const widget = new ProblemsView(problems);
        return { widget, dispose: () => widget.dispose() };
      },
    });

    commands.addCommands("Problems", [
      {
        name: "goToNextError",
        title: "Next Problem",
        menu: ["Go", 300],
        exec: () => load().then((problems) => problems.step(1)),
      },
      {
        name: "goToPreviousError",
        title: "Previous Problem",
        menu: ["Go", 310],
        exec: () => load().then((problems) => problems.step(-1)),
      },
      {
        name: "showproblems",
        title: "Show Problems",
        menu: ["Go", 320],
        exec: () => load().then(async (problems) => tabManager.focusTab(await problems.tab())),
      },
      {
        name: "clearproblems",
        title: "Clear Problems",
        isAvailable: any,
        exec: () => problemReports.list.clear(),
      },
      {
        name: "quickfix",
        title: "Quick Fix…",
        menu: ["Edit", 530],
        isAvailable: () => (loaded?.fixesAtCursor.length ?? 0) > 0,
        exec: () => loaded?.chooseFix(),
      },
      {
        name: "debugproblem",
        title: "Debug the Fault",
        isAvailable: () => loaded?.fault.isInView ?? false,
        exec: () => loaded?.fault.debug(),
      },
      {
        name: "showrawreport",
        title: "Show Raw Report",
        isAvailable: () => loaded?.fault.hasRawReport ?? false,
        exec: () => loaded?.fault.showRawReport(),
      },
    ]);
    layout.addHints(() => [
      { command: "debugproblem", label: "Debug the Fault" },
      { command: "quickfix", label: "Fix" },
      ...(loaded?.list.hasErrors ? [{ command: "goToNextError", label: "Next Problem" }] : []),
      ...(loaded?.fault.isInView ? [{ command: "showrawreport", label: "Raw Report" }] : []),
    ]);
    layout.addStatusItem({ order: 5, command: "showproblems", text: () => loaded?.list.summary });
  },
});
