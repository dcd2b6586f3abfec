import { lazy, within } from "../../base/async.ts";
import { reportFailure } from "../../base/errors.ts";
import { definePlugin, defineSessionPlugin, type AnyPlugin } from "../../kernel/plugin.ts";
import type { OpenRequest } from "../../protocol/messages.ts";
import type { Cloud9Reader } from "./api.ts";
import {
  CONSUMES,
  installedPlugins,
  sourceAt,
  workspacePlugins,
  type PluginSource,
} from "./find.ts";
import type { PluginManager } from "./manager.ts";

/** Keys typed at the start wait this long for the commands that plugins bring. */
const PATIENCE_MS = 2000;

interface OutsidePlugins {
  /** Once it has loaded. */
  readonly loaded: PluginManager | undefined;
  manager(): Promise<PluginManager>;
  /** Loads the plugins of a command line and, the first time, those that are installed. */
  open(request: OpenRequest): Promise<void>;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    outsidePlugins: OutsidePlugins;
  }
}

/** Cloud9's form of plugin is a layer above this one, so the session hands it in. */
export function outsidePlugins(loadCloud9: () => Promise<Cloud9Reader>): AnyPlugin {
  return defineSessionPlugin<(typeof CONSUMES)[number], "outsidePlugins">({
    name: "outsideplugins",
    consumes: CONSUMES,
    provides: ["outsidePlugins"],
    setup(services, plugin) {
      const { settings } = services;
      let loaded: PluginManager | undefined;
      let safeMode = false;
      const manager = lazy(async () => {
        const { PluginManager } = await import("./manager.ts");
        return (loaded = new PluginManager(services, plugin, loadCloud9, () => safeMode));
      });

      async function add(sources: readonly PluginSource[]): Promise<void> {
        if (sources.length > 0) await (await manager()).add(sources);
      }

      /** Until the plugins have loaded, there is no telling which names are settings. */
      function watchSettingNames(): void {
        if (safeMode) return;
        async function check(): Promise<void> {
          if (settings.allFiles.every(({ tree }) => Object.keys(tree).length === 0)) return;
          (await import("../../kernel/setting-names.ts")).checkSettingNames(settings);
        }
        settings.on("change", () => void check().catch(reportFailure));
        check().catch(reportFailure);
      }

      let first = true;
      async function open(request: OpenRequest): Promise<void> {
        const atStart = first;
        first = false;
        if (request.safeMode) {
          safeMode = true;
          await loaded?.stopAll();
        }
        const given = request.plugins.map((file) => sourceAt(file, "--plugin"));
        const adding = add([...given, ...(atStart ? await installedPlugins(services) : [])]);
        // The workspace may be remote, so nothing waits to hear whether it has any.
        if (atStart) {
          void Promise.all([workspacePlugins(services), adding])
            .then(([its]) => add(its))
            .then(watchSettingNames);
        }
        await within(PATIENCE_MS, adding.catch(reportFailure));
      }

      return {
        outsidePlugins: {
          open,
          manager,
          get loaded() {
            return loaded;
          },
        },
      };
    },
  });
}

export default definePlugin({
  name: "plugins",
  consumes: ["outsidePlugins", "window", "commands", "tabManager", "trust"],
  setup({ outsidePlugins: plugins, window, commands, trust }) {
    window.onOpenRequest((request) => plugins.open(request));

    const act = (action: (manager: PluginManager) => unknown) => async (): Promise<unknown> =>
      action(await plugins.manager());
    commands.addCommands("Plugins", [
      { name: "openplugins", title: "Plugins", menu: ["Tools", 830], exec: act((it) => it.show()) },
      { name: "reloadplugins", title: "Reload Plugins", exec: act((it) => it.reloadAll()) },
      { name: "openpluginlog", title: "Plugin Log", exec: act(({ log }) => log.show()) },
      {
        name: "trustworkspace",
        title: "Trust This Workspace…",
        isAvailable: () => !trust.isTrusted,
        exec: act((manager) => manager.askForTrust()),
      },
      {
        name: "distrustworkspace",
        title: "Stop Trusting This Workspace",
        isAvailable: () => trust.isTrusted,
        exec: act((manager) => manager.distrust()),
      },
    ]);
  },
});
