import { addTo } from "../../base/disposable.ts";
import { debugpy, gdbDebugger } from "../../debug/debuggers.ts";
import { definePlugin, defineSessionPlugin, serviceOf } from "../../kernel/plugin.ts";
import type { Setting } from "../../kernel/settings.ts";
import type { Hint } from "../../../widgets/widget.ts";
import type { DebugViews } from "./api.ts";
import { breakpointActions, breakpointCommands } from "./breakpoint-commands.ts";
import { Breakpoints } from "./breakpoints.ts";
import { inspectCommands, runCommands } from "./commands.ts";
import {
  CONSUMES,
  SESSION_CONSUMES,
  type DebuggerContext,
  type SessionContext,
} from "./context.ts";
import { Presenter } from "./presenter.ts";
import { DebuggerService } from "./service.ts";

const PAUSED_HINTS: readonly Hint[] = [
  { command: "resume", label: "Continue" },
  { command: "stepover", label: "Over" },
  { command: "stepinto", label: "Into" },
];
const LETTER_HINTS: readonly Hint[] = [
  { key: "c", label: "Continue" },
  { key: "n", label: "Over" },
  { key: "s", label: "Into" },
  { key: "o", label: "Out" },
  { key: "b", label: "Back" },
];
const RUNNING_HINTS: readonly Hint[] = [{ command: "suspend", label: "Pause" }];

export const debuggerService = defineSessionPlugin({
  name: "debugger",
  consumes: SESSION_CONSUMES,
  provides: ["debugger", "debugger.views"],
  setup(imports, plugin) {
    const { settings, state } = imports;
    const section = "Debugger";
    const toggle = (key: string, title: string, on: boolean): Setting<boolean> =>
      settings.define({ key: `debugger.${key}`, title, section, default: on });
    const inlineValues = toggle("inlineValues", "Show values beside the source", true);
    const stepBack = toggle("stepBack", "Record steps, for Step Back", true);
    const gdbinit = toggle("gdbinit", "Let gdb read your .gdbinit", false);
    const followForks = toggle("followForks", "Debug the processes that a program forks", false);

    const service: DebuggerService = new DebuggerService(() => context);
    const context: SessionContext = {
      ...imports,
      plugin,
      events: service,
      breakpoints: new Breakpoints(imports),
      watches: [state.get("watches")].flat().filter((each) => typeof each === "string"),
      sections: [],
      views: [],
      followForks,
      showsValues: () => inlineValues.value,
    };
    state.track("watches", () => context.watches);
    context.breakpoints.on("update", (update) => service.emit("breakpointUpdate", update));

    const options = (): object => ({
      stepBack: stepBack.value,
      gdbinit: gdbinit.value,
      followForks: followForks.value,
    });
    service.registerDebugger("gdb", gdbDebugger(options));
    service.registerDebugger("debugpy", debugpy);

    const views: DebugViews = {
      add: (view) => addTo(context.views, view),
      refresh: async () => service.controller?.refresh(),
      summarize: () => service.controller?.summary,
    };
    return { debugger: service, "debugger.views": views };
  },
});

export default definePlugin({
  name: "debuggerpanel",
  consumes: CONSUMES,
  setup(imports, plugin) {
    const { window, commands, layout, editors, textEditors, prompts, screen } = imports;
    const service = serviceOf(window, "debugger") as DebuggerService;
    const context: DebuggerContext = {
      ...service.context(),
      ...imports,
      plugin,
      panel: layout.addPanel({
        name: "debugger",
        side: "right",
        share: 0.29,
        showAtStart: "never",
        async create() {
          const [{ DebuggerPanel }, controller] = await Promise.all([
            import("./panel.ts"),
            service.load(),
          ]);
          return new DebuggerPanel({ ...context, controller });
        },
      }),
    };
    const { followForks } = context;
    let presenter: Presenter | undefined;
    plugin.own(
      service.loading.on("load", (loaded) => (presenter = new Presenter(context, loaded))),
    );

    commands.addCommands("Debugging", [
      ...runCommands(context, service, () => presenter),
      ...breakpointCommands(context),
      ...inspectCommands(context, service),
      {
        name: "followforks",
        title: "Follow Forks",
        menu: ["Run/Breakpoints", 620],
        isChecked: () => followForks.value,
        async exec() {
          const follows = !followForks.value;
          await Promise.all([
            followForks.set(follows),
            service.controller?.session?.followForks(follows),
          ]);
        },
      },
    ]);
    layout.addHints(() => {
      const { session, scene } = service.controller ?? {};
      if (!scene) return session ? RUNNING_HINTS : [];
      const hasLetters = screen.focusLineage.some(({ keyContexts }) =>
        keyContexts.includes("debugger"),
      );
      return hasLetters ? LETTER_HINTS : PAUSED_HINTS;
    });
    editors.register({
      type: "immediate",
      title: "Immediate",
      inConsole: true,
      transient: true,
      async createSession({ tab }) {
        const [{ Immediate }, controller] = await Promise.all([
          import("./immediate.ts"),
          service.load(),
        ]);
        tab.title = "Immediate";
        const widget = new Immediate(controller);
        return { widget, dispose: () => widget.dispose() };
      },
    });
    textEditors.on("gutterClick", ({ editor, line, button, at }) => {
      const { path } = editor.tab;
      if (path === undefined) return;
      if (button === "left") return context.breakpoints.toggle(path, line);
      const actions = breakpointActions(context, { path, line });
      prompts.menu(
        at,
        actions.map(({ label, run }) => ({ label, run })),
      );
    });
  },
});
