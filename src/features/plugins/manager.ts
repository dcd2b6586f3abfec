import { removeFrom, type Owner } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { PluginLoader } from "../../kernel/loader.ts";
import type { EditorType } from "../tabs/api.ts";
import type { AdaptedPlugin, Cloud9Reader } from "./api.ts";
import { inEveryWindow } from "./every-window.ts";
import {
  installedPlugins,
  ORIGINS,
  WINDOW_CONSUMES,
  workspacePlugins,
  type FinderServices,
  type ManagerServices,
  type PluginSource,
} from "./find.ts";
import { InstalledPlugin, type PluginHost } from "./installed.ts";
import { PluginLog } from "./log.ts";
import { FIRST_SERVICES, PUBLIC_SERVICES, serviceMakers } from "./services.ts";
import { guardSharedObjects } from "./shared-objects.ts";
import { addOwnStatusItem, windowServices } from "./window-services.ts";

const EDITOR_TYPE = "plugins";
const DISABLED = ["plugins", "disabled"];
/** Enough to reach a plugin's frames from deep inside a service that it called. */
const STACK_FRAMES = 40;

/** Why a plugin is not running. */
export type Obstacle = "disabled" | "not trusted" | "safe mode" | "replaced";

export class PluginManager extends Emitter<{ change: void }> {
  readonly plugins: InstalledPlugin[] = [];
  readonly log: PluginLog;
  readonly services: ManagerServices;
  readonly #surroundings: PluginHost;
  /** Given with `--plugin`, which loads a plugin even if one of its name is disabled. */
  readonly #insisted = new WeakSet<InstalledPlugin>();

  constructor(
    sessionServices: FinderServices,
    owner: Owner,
    loadCloud9: () => Promise<Cloud9Reader>,
    private readonly isSafeMode: () => boolean,
  ) {
    super();
    const loader = new PluginLoader(sessionServices.loader);
    loader.offer(windowServices(sessionServices, owner));
    const routed = WINDOW_CONSUMES.map((name) => [name, loader.serviceFor(name, owner)]);
    const services = {
      ...sessionServices,
      ...Object.fromEntries(routed),
      loader,
    } as ManagerServices;
    const { notify, editors, windows } = (this.services = services);
    // Plugins go while the windows that they have registered with are still there.
    windows.on("unload", () => loader.unloadAll());
    owner.own(inEveryWindow(windows, guardSharedObjects));
    const makers = serviceMakers(services, owner);
    const names = {
      builtIn: new Set(loader.serviceNames),
      public: new Set([...PUBLIC_SERVICES, ...Object.keys(makers)]),
    };
    const freeName = (wanted: string): string => this.#freeName(wanted);
    const isReplaced = (name: string): boolean =>
      !FIRST_SERVICES.has(name) &&
      (names.builtIn.has(name) || names.public.has(name)) &&
      this.plugins.some((plugin) => plugin.provides(name));
    this.#surroundings = { services, makers, names, loadCloud9, freeName, isReplaced };
    this.log = new PluginLog(services, owner, (trace) => this.#authorOf(trace)?.source);
    Error.stackTraceLimit = STACK_FRAMES;
    notify.on("blame", ({ error }) => this.#blame(error));
    editors.on("register", (type) => this.#handOverTabs(type));
    addOwnStatusItem(services, owner, {
      order: 15,
      look: "warning",
      command: "openplugins",
      text: () => (isSafeMode() ? "Safe mode" : undefined),
    });
    editors.register({
      type: EDITOR_TYPE,
      title: "Plugins",
      transient: true,
      createSession: async () => new (await import("./page.ts")).PluginsPage(this),
    });
  }

  get trusted(): boolean {
    return this.services.trust.isTrusted;
  }

  obstacleTo(plugin: InstalledPlugin): Obstacle | undefined {
    const { name, origin } = plugin.source;
    if (origin === "workspace" && !this.trusted) return "not trusted";
    if (this.#disabled.includes(name) && !this.#insisted.has(plugin)) return "disabled";
    if (this.isSafeMode()) return "safe mode";
    const outranks = (other: InstalledPlugin): boolean =>
      ORIGINS.indexOf(other.source.origin) < ORIGINS.indexOf(origin) && !this.obstacleTo(other);
    const namesakes = this.plugins.filter(({ source }) => source.name === name);
    return namesakes.some(outranks) ? "replaced" : undefined;
  }

  /** Lists plugins, and starts those that may run. One given with `--plugin` again is reloaded. */
  async add(sources: readonly PluginSource[]): Promise<void> {
    const { tabManager, notify } = this.services;
    const again = sources.flatMap(
      (source) => (source.origin === "--plugin" && this.#find(source)) || [],
    );
    const added = this.#list(sources);
    for (const plugin of [...again, ...added]) {
      if (plugin.source.origin === "--plugin") this.#insisted.add(plugin);
    }
    const untrusted = added.filter((plugin) => this.obstacleTo(plugin) === "not trusted");
    if (untrusted.length > 0) {
      const amount = count(untrusted.length, "plugin");
      notify.info(`This workspace has ${amount}, not run until you trust it in Tools > Plugins.`);
    }
    // A plugin that looks for the user's file should find it open.
    await tabManager.focussedTab?.activate();
    await this.reload(again);
  }

  async show(): Promise<void> {
    await this.services.tabManager.showEditor(EDITOR_TYPE);
  }

  /** Also finds those that have been installed, or removed, since the start. */
  async reloadAll(): Promise<void> {
    const lists = await Promise.all([
      workspacePlugins(this.services),
      installedPlugins(this.services),
    ]);
    await this.stopAll();
    const paths = new Set(lists.flat().map(({ path }) => path));
    for (const plugin of [...this.plugins]) {
      const { origin, path } = plugin.source;
      if (origin !== "--plugin" && !paths.has(path)) removeFrom(this.plugins, plugin);
    }
    this.#list(lists.flat());
    await this.reload([]);
    const loaded = this.plugins.filter(({ state }) => state === "loaded");
    this.services.notify.info(
      `Loaded ${loaded.length} of ${count(this.plugins.length, "plugin")}.`,
    );
  }

  /** Stops these, their dependents and any that may no longer run. Then starts all that may. */
  async reload(plugins: readonly InstalledPlugin[]): Promise<void> {
    await this.#stop([...plugins, ...this.plugins.filter((plugin) => this.obstacleTo(plugin))]);
    const due = this.plugins.filter((plugin) => plugin.state === "off" && !this.obstacleTo(plugin));
    // A plugin's timers and listeners belong to no window.
    await this.services.windows.leave(() => this.#start(due));
    // Those that failed for want of a service may have it now.
    const arrived = due.filter(({ state }) => state === "loaded");
    const hopeful = this.plugins.filter(
      (plugin) =>
        plugin.state === "failed" &&
        !due.includes(plugin) &&
        arrived.some((it) => areLinked(it, plugin)),
    );
    if (hopeful.length > 0) await this.reload(hopeful);
  }

  stopAll(): Promise<void> {
    return this.#stop(this.plugins);
  }

  /** Lasts across sessions. Disabling is refused while other plugins use its services. */
  async setEnabled(plugin: InstalledPlugin, enabled: boolean): Promise<void> {
    const { name } = plugin.source;
    const users = this.#withDependents([plugin]).filter((other) => other !== plugin);
    if (!enabled && users.length > 0) {
      const names = users.map(({ source }) => source.name).join(", ");
      throw new UserError(`Plugin ${name} is in use by ${names}.`, {
        hint: "Disable those first.",
      });
    }
    this.#insisted.delete(plugin);
    const disabled = [
      ...this.#disabled.filter((other) => other !== name),
      ...(enabled ? [] : [name]),
    ];
    await Promise.all([this.services.settings.write("user", DISABLED, disabled), this.reload([])]);
  }

  async askForTrust(): Promise<void> {
    const { prompts, trust } = this.services;
    const sources = await workspacePlugins(this.services);
    const names = sources.length > 0 ? ` (${sources.map(({ name }) => name).join(", ")})` : "";
    const answer = await prompts.ask({
      title: "Trust This Workspace?",
      message:
        `Its plugins${names}, any that are added later, and the code that language servers take ` +
        "from it will run as you whenever you open it. They can read and change all your files.",
      answers: ["Cancel", "Trust"],
    });
    if (answer !== "Trust") return;
    await Promise.all([trust.set(true), this.add(sources)]);
  }

  async distrust(): Promise<void> {
    await Promise.all([this.services.trust.set(false), this.reload([])]);
  }

  get #disabled(): string[] {
    const names = [this.services.settings.read("user", DISABLED)].flat();
    return names.filter((name) => typeof name === "string");
  }

  #find({ path, origin }: PluginSource): InstalledPlugin | undefined {
    return this.plugins.find(({ source }) => source.path === path && source.origin === origin);
  }

  /** Gives those that are new. */
  #list(sources: readonly PluginSource[]): InstalledPlugin[] {
    const known = this.plugins.length;
    for (const source of sources) {
      if (!this.#find(source)) this.plugins.push(new InstalledPlugin(source, this.#surroundings));
    }
    return this.plugins.slice(known);
  }

  async #start(plugins: readonly InstalledPlugin[]): Promise<void> {
    for (const plugin of plugins) plugin.state = "loading";
    this.emit("change");
    const reading = Promise.all(plugins.map((plugin) => plugin.read()));
    // Plugins that share services load in order. The rest need not wait for a slow one.
    const together = reading.then(() => {
      const linked = plugins.filter((plugin) => plugins.some((other) => areLinked(plugin, other)));
      const loading = this.services.loader.load(linked.flatMap(({ definitions }) => definitions));
      return { linked, loading };
    });
    for (const plugin of plugins) {
      plugin.settled = together.then(async ({ linked, loading }) => {
        await (linked.includes(plugin) ? loading : this.services.loader.load(plugin.definitions));
        plugin.noteOutcome();
        this.emit("change");
      });
    }
    await Promise.all(plugins.map(({ settled }) => settled));
  }

  async #stop(plugins: readonly InstalledPlugin[]): Promise<void> {
    const { loader } = this.services;
    await Promise.all(plugins.map(({ settled }) => settled));
    const stopping = this.#withDependents(plugins);
    const definitions = stopping.flatMap((plugin) => plugin.definitions);
    for (const { definition } of loader.plugins.toReversed()) {
      if (definitions.includes(definition)) loader.unload(definition.name);
    }
    for (const plugin of stopping) plugin.forget();
    this.emit("change");
  }

  #withDependents(plugins: readonly InstalledPlugin[]): InstalledPlugin[] {
    const all = new Set(plugins);
    for (const { definitions } of all) {
      const users = definitions.flatMap(({ name }) => this.services.loader.dependentsOf(name));
      for (const other of this.plugins) {
        if (other.definitions.some((definition) => users.includes(definition))) all.add(other);
      }
    }
    return [...all];
  }

  #freeName(wanted: string): string {
    const taken = new Set([
      ...this.services.loader.plugins.map(({ definition }) => definition.name),
      ...this.plugins.flatMap(({ definitions }) => definitions.map(({ name }) => name)),
    ]);
    let name = wanted;
    for (let serial = 2; taken.has(name); serial++) name = `${wanted} (${serial})`;
    return name;
  }

  /** The plugin whose code is nearest the top of a stack trace. */
  #authorOf(trace: string): InstalledPlugin | undefined {
    const frames = trace.slice(trace.indexOf("\n    at "));
    return this.plugins
      .filter((plugin) => plugin.offsetIn(frames) >= 0)
      .sort((a, b) => a.offsetIn(frames) - b.offsetIn(frames))[0];
  }

  #blame(error: unknown): string | undefined {
    const culprit = this.#authorOf((error instanceof Error && error.stack) || "");
    if (!culprit) return undefined;
    const { name } = culprit.source;
    culprit.problem = `Plugin ${name} failed: ${culprit.explain(error)}.`;
    this.log.add(name, culprit.problem, "error");
    this.emit("change");
    return `Plugin ${name}`;
  }

  /** Files that opened as text before their editor was there, or while it was reloading. */
  #handOverTabs({ type, extensions }: EditorType): void {
    const { tabManager, editors } = this.services;
    const asText = editors.findEditorByFilename("");
    for (const tab of extensions ? tabManager.getTabs() : []) {
      const isIts = tab.path !== undefined && editors.findEditorByFilename(tab.path) === type;
      if (isIts && tab.editorType === asText) void tab.switchEditor(type);
    }
  }
}

function areLinked(one: InstalledPlugin, other: InstalledPlugin): boolean {
  const meet = (used: readonly string[] = [], provided: readonly string[] = []): boolean =>
    used.some((name) => provided.includes(name));
  const needs = (a: AdaptedPlugin, b: AdaptedPlugin): boolean =>
    meet(a.consumes, b.provides) ||
    meet(a.provides, b.provides) ||
    meet(a.adapted?.consumes, b.adapted?.provides);
  const touches = (a: AdaptedPlugin): boolean =>
    other.definitions.some((b) => needs(a, b) || needs(b, a));
  return one !== other && one.definitions.some(touches);
}
