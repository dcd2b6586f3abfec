import { lazy, within } from "../../base/async.ts";
import { ifString, valueAt } from "../../base/values.ts";
import { definePlugin, defineSessionPlugin, serviceOf } from "../../kernel/plugin.ts";
import type * as Actions from "./actions.ts";
import { RunHub } from "./hub.ts";
import type { RunTabs } from "./run-tabs.ts";
import { CONSUMES, RUN_EDITOR, SESSION_CONSUMES } from "./services.ts";

const ORDERLY_STOP_MS = 5000;

export const runs = defineSessionPlugin({
  name: "runs",
  consumes: SESSION_CONSUMES,
  provides: ["run"],
  setup(services, plugin) {
    const hub = new RunHub(services);
    // Otherwise all are signalled at once: no cmdCleanup runs, and gdb crashes on its way out.
    services.session.beforeEnd(() => within(ORDERLY_STOP_MS, hub.stopAll()));
    plugin.onDispose(() => void hub.stopAll());
    return { run: hub };
  },
});

export const buildingAhead = defineSessionPlugin({
  name: "buildahead",
  consumes: ["workspace", "documents", "run", "settings"],
  setup(services, plugin) {
    const setting = services.settings.define({
      key: "run.buildAhead",
      title: "Build ahead when typing pauses",
      section: "Run",
      default: true,
    });
    const load = lazy(async () => {
      const { AheadBuilder } = await import("./build-ahead.ts");
      plugin.own(new AheadBuilder(services, setting));
    });
    services.run.on("starting", ({ process }) => process.runner?.build && load());
  },
});

export default definePlugin({
  name: "runtabs",
  consumes: [...CONSUMES, "run"],
  setup(services) {
    const { commands, editors, quit, layout, screen, window } = services;
    const hub = serviceOf(window, "run") as RunHub;
    let loaded: RunTabs | undefined;
    const load = lazy(async () => {
      const [{ RunTabs }, runs] = await Promise.all([import("./run-tabs.ts"), hub.load()]);
      return (loaded = new RunTabs(services, runs));
    });
    hub.tabsOf.set(window, load);

    const isRunning = (): boolean => hub.processes.length > 0;
    const action = (name: keyof typeof Actions) => async (): Promise<unknown> => {
      const [actions, tabs] = await Promise.all([import("./actions.ts"), load()]);
      return actions[name](tabs);
    };

    /** With `{ path }`, as from a file's menu, that file. */
    async function run(args: unknown): Promise<unknown> {
      const tabs = await load();
      const file = ifString(valueAt(args, ["path"]));
      return (await (file === undefined ? tabs.forFocus() : tabs.forFile(file))).start();
    }

    editors.register({
      type: RUN_EDITOR,
      title: "Run",
      inConsole: true,
      createSession: async ({ tab }) => (await load()).createTab(tab),
    });
    // Where the whole session ends, the window that started a process names it.
    quit.addActivities((endsSession) => {
      const alone = loaded?.shown.filter(({ isRunning, isShared }) => isRunning && !isShared) ?? [];
      if (!endsSession) return alone.map(({ label }) => label);
      return hub.processes.filter((each) => each.window === window).map(({ name }) => name);
    });

    const elsewhere = (): string | undefined =>
      hub.processes.findLast(
        (each) => each.window !== window && !loaded?.shown.some(({ process }) => process === each),
      )?.name;
    layout.addStatusItem({
      order: 8,
      look: "success",
      command: "showrun",
      text: () => elsewhere()?.replace(/^/, "▶ "),
    });
    services.run.on("starting", () => screen.invalidate());
    services.run.on("stopped", () => screen.invalidate());

    // prettier-ignore
    commands.addCommands("Run", [
      { name: "run", title: "Run", menu: ["Run", 100], exec: run },
      { name: "runlast", title: "Run Last", menu: ["Run", 110], exec: action("runLast") },
      { name: "showrun", title: "Show Last Run", exec: action("showLast") },
      { name: "stop", title: "Stop", menu: ["Run", 120], isAvailable: isRunning, inBackground: true, exec: action("stop") },
      { name: "restartrun", title: "Restart", isAvailable: isRunning, exec: action("restart") },
      { name: "stopall", title: "Stop All", isAvailable: isRunning, inBackground: true, exec: () => hub.stopAll() },
      { name: "runwith", title: "Run With…", menu: ["Run/Run Options", 200], exec: action("runWith") },
      { name: "runcommandline", title: "Run Command Line…", menu: ["Run/Run Options", 210], exec: action("editCommand") },
      { name: "runconfigs", title: "Run Configurations…", menu: ["Run/Run Options", 220], exec: action("configurations") },
      { name: "chooserunner", title: "Choose Runner…", menu: ["Run/Run Options", 230], exec: action("chooseRunner") },
      { name: "runcwd", title: "Working Folder…", menu: ["Run/Run Options", 231], exec: action("editFolder") },
      { name: "runenv", title: "Environment…", menu: ["Run/Run Options", 232], exec: action("editEnvironment") },
      {
        name: "toggledebugmode", title: "Run in Debug Mode", menu: ["Run/Run Options", 233],
        isChecked: () => loaded?.current?.debugs ?? false, exec: action("toggleDebug"),
      },
      { name: "saverunconfig", title: "Save Run Configuration…", menu: ["Run/Run Options", 234], exec: action("nameConfiguration") },
      { name: "editrunner", title: "Edit Runner", menu: ["Run/Run Options", 235], exec: action("editRunner") },
      { name: "newrunner", title: "New Runner…", menu: ["Run/Run Options", 236], exec: action("newRunner") },
      { name: "build", title: "Build", menu: ["Run", 130], exec: action("build") },
      { name: "buildwith", title: "Build With…", exec: action("buildWith") },
      { name: "newbuilder", title: "New Builder…", exec: action("newBuilder") },
    ]);
  },
});
