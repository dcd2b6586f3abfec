import { Delay, lazy } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { reportFailure } from "../../base/errors.ts";
import { definePlugin, defineSessionPlugin } from "../../kernel/plugin.ts";
import { ServedFiles, SESSION_CONSUMES, WINDOW_CONSUMES } from "./context.ts";
import { addProviders } from "./providers.ts";
import type { Servers } from "./servers.ts";

/** A file must be in view this long to start a server, so that the first screen never waits. */
const LOOK_MS = 150;

/** `reset`: every server has stopped, and the windows are to say again what they need. */
class ServerPool extends Emitter<{ reset: void }> {
  isEnabled = false;
  loaded: Servers | undefined;
  readonly load: () => Promise<Servers>;

  constructor(make: () => Promise<Servers>) {
    super();
    this.load = lazy(async () => (this.loaded = await make()));
  }

  reset(): void {
    this.loaded?.stopAll();
    this.emit("reset");
  }
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    serverPool: ServerPool;
  }
}

export const languageServers = defineSessionPlugin({
  name: "languageservers",
  consumes: SESSION_CONSUMES,
  provides: ["languageServers", "serverPool"],
  setup(services, plugin) {
    const { settings, trust } = services;
    const section = "Language servers";
    const enabled = settings.define({
      key: "languageServers.enabled",
      title: "Use language servers",
      section,
      default: true,
    });
    const idleMinutes = settings.define({
      key: "languageServers.idleMinutes",
      title: "Stop an idle one after (minutes)",
      section,
      default: 10,
      min: 0.01,
      max: 1440,
    });
    const served = new ServedFiles();
    const pool: ServerPool = new ServerPool(async () => {
      const { Servers } = await import("./servers.ts");
      return plugin.own(new Servers({ ...services, served, idleMinutes }, () => pool.reset()));
    });
    function update(): void {
      const isBarred = enabled.at("site") === false || process.env.TTY9_LANGUAGE_SERVERS === "off";
      const isEnabled = enabled.value && !isBarred;
      if (isEnabled === pool.isEnabled) return;
      pool.isEnabled = isEnabled;
      pool.reset();
    }
    update();
    settings.on("change", update);
    trust.on("change", () => pool.reset());
    return { languageServers: served, serverPool: pool };
  },
});

export default definePlugin({
  name: "lsp",
  consumes: WINDOW_CONSUMES,
  setup(context, plugin) {
    const { serverPool: pool, commands, textEditors, tabManager, notify } = context;
    async function follow(): Promise<void> {
      const document = textEditors.current?.tab.document.textDocument;
      if (!pool.isEnabled || !document?.ready || document.language === "Text") return;
      await (await pool.load()).follow(document);
    }
    const look = plugin.own(new Delay(LOOK_MS, () => follow().catch(reportFailure)));
    let providers: Owner | undefined;
    function renew(): void {
      if (pool.isEnabled) {
        providers ??= plugin.own(addProviders(context, new Owner()));
        look.request();
      } else {
        providers?.dispose();
        providers = undefined;
      }
    }
    renew();
    pool.on("reset", renew);
    for (const event of ["open", "focus", "tabAfterActivate"] as const) {
      tabManager.on(event, () => providers && look.restart());
    }
    textEditors.on("update", ({ editor, transaction }) => {
      const document = editor.tab.document.textDocument;
      if (!providers || !transaction) return;
      pool.loaded?.noteCursor(document, editor.cursor.line, transaction);
      // Its name or its language may have changed.
      if (!pool.loaded?.knows(document)) look.request();
    });

    commands.addCommands("Editing", [
      {
        name: "restartlanguageservers",
        title: "Restart Language Servers",
        isAvailable: () => pool.isEnabled,
        exec: () => pool.reset(),
      },
      {
        name: "describelanguageserver",
        title: "Which Language Server?",
        isAvailable: () => textEditors.current !== undefined,
        async exec() {
          const { textDocument } = textEditors.current!.tab.document;
          if (pool.isEnabled) notify.info(await (await pool.load()).describe(textDocument));
          else notify.info("Language servers are turned off, in Preferences or by the site.");
        },
      },
    ]);
  },
});
