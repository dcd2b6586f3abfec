// One row of the plugin manager: a file or folder, and the plugins that it holds while it runs.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { lazy, within } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { messageOf, reasonFor, UserError } from "../../base/errors.ts";
import { ifString, isRecord } from "../../base/values.ts";
import { isEsModule, Modules, readText } from "../../kernel/modules.ts";
import type { AnyPlugin } from "../../kernel/plugin.ts";
import type { AdaptedPlugin, Cloud9Reader, PluginModule, ServiceNames } from "./api.ts";
import { guarded } from "./boundary.ts";
import type { ManagerServices, PluginSource } from "./find.ts";
import { copyPlugin, readPackage } from "./package.ts";
import type { ServiceMakers } from "./services.ts";

const START_SECONDS = 10;

/** A call of `define` or `require.def`, or the `main.consumes =` of such a plugin in CommonJS. */
const CLOUD9_FORM = /(?<![\w.$])define\s*\(|require\.def\s*\(|\w\.consumes\s*=[^=]/;
const COMMENTS = /^[ \t]*(\/\*[^]*?\*\/|\/\/.*)/gm;

export interface PluginHost {
  readonly services: ManagerServices;
  readonly makers: ServiceMakers;
  readonly names: ServiceNames;
  readonly loadCloud9: () => Promise<Cloud9Reader>;
  /** A name that no other plugin has. */
  readonly freeName: (wanted: string) => string;
  /** Whether a plugin provides a service of a name that tty9 has taken since the first release. */
  readonly isReplaced: (service: string) => boolean;
}

export class InstalledPlugin {
  state: "off" | "loading" | "loaded" | "failed" = "off";
  /** What went wrong last, at load or since. */
  problem: string | undefined;
  ignored: readonly string[] = [];
  definitions: AdaptedPlugin[] = [];
  /** Settles when it is no longer loading. */
  settled: Promise<unknown> = Promise.resolve();
  #developer: string | undefined;
  #originals: AnyPlugin[] = [];
  /** Where its code is on this machine, as a path and as a URL. */
  #places: string[] = [];
  #owner = new Owner();

  constructor(
    readonly source: PluginSource,
    private readonly surroundings: PluginHost,
  ) {}

  /** The name that a lone plugin gives itself, once it has been read. */
  get title(): string {
    const [only, ...others] = this.#originals;
    const isOwn = only && others.length === 0 && !only.name.startsWith(`${this.source.name}/`);
    return isOwn ? only.name : this.source.name;
  }

  get developer(): string | undefined {
    return this.#originals.find(({ developer }) => developer)?.developer ?? this.#developer;
  }

  provides(service: string): boolean {
    return this.#originals.some(({ provides }) => provides?.includes(service));
  }

  /** Where a stack trace first enters this plugin's code: the offset, or -1. */
  offsetIn(trace: string): number {
    return Math.max(-1, ...this.#places.map((place) => trace.indexOf(place)));
  }

  /** The cause of a failure, with the line of this plugin's that it came from. */
  explain(error: unknown): string {
    const trace = (error instanceof Error && error.stack) || "";
    const offset = this.offsetIn(trace);
    const [, file, line] = /^(.+?)(?:\?load=\d+)?:(\d+)/.exec(trace.slice(offset)) ?? [];
    const cause = (messageOf(error).split("\n")[0] ?? "").replace(/\.$/, "");
    const known = offset >= 0 && file && !cause.includes(`:${line}`);
    return known ? `${cause} (${path.basename(file)}:${line})` : cause;
  }

  /** Runs its files, and keeps what they define for the loader. A faulty file spares the others. */
  async read(): Promise<void> {
    const { services, loadCloud9, names } = this.surroundings;
    this.problem = undefined;
    this.#originals = [];
    const owner = (this.#owner = new Owner());
    const { name } = this.source;
    try {
      const place = await this.#fetch();
      const found = await readPackage(services.machine.fs, name, place);
      const stem = found.modules[0]?.file === place ? place : path.join(found.folder, "/");
      this.#places = [stem, pathToFileURL(stem).href];
      this.#developer = found.developer;
      this.ignored = found.ignored;
      if (found.shelves) this.#define(found.shelves);
      const modules = new Modules();
      const cloud9 = lazy(async () => (await loadCloud9())(found.folder, owner, names));
      for (const module of found.modules) {
        try {
          if (module.kind || isCloud9(module.file)) this.#define((await cloud9())(module));
          else this.#define(await this.#modern(modules, module), { isModern: true });
        } catch (error) {
          this.#fail(this.explain(error), error);
        }
      }
    } catch (error) {
      this.#fail(reasonFor(error), error);
    }
  }

  /** Once the loader has had its definitions. */
  noteOutcome(): void {
    const records = this.surroundings.services.loader.plugins;
    const own = records.filter(({ definition }) => this.definitions.includes(definition));
    this.problem ??= own.find(({ error }) => error)?.error?.message;
    const whole = own.length > 0 && own.every(({ state }) => state === "loaded");
    this.state = whole && this.state !== "failed" ? "loaded" : "failed";
  }

  /** Once the loader has undone its definitions. */
  forget(): void {
    this.#owner.dispose();
    this.definitions = [];
    this.problem = undefined;
    this.state = "off";
  }

  async #fetch(): Promise<string> {
    const { workspace, machine, state } = this.surroundings.services;
    const { origin, name, path: place } = this.source;
    if (origin !== "workspace" || !workspace.info.remote) return machine.fs.realpath(place);
    const copy = path.join(state.folder, "plugins", name);
    await copyPlugin(workspace.fs, place, machine.fs, copy);
    return machine.fs.realpath(copy);
  }

  async #modern(modules: Modules, { name, file }: PluginModule): Promise<AnyPlugin> {
    const exported = await inTime(modules.run(file), "its module did not finish");
    const definition = isRecord(exported) ? (exported.default ?? exported) : exported;
    if (!isRecord(definition) || typeof definition.setup !== "function") {
      throw new Error("it exports no plugin: write export default definePlugin({ name, setup })");
    }
    for (const field of ["consumes", "provides"]) {
      const names = definition[field] ?? [];
      if (!Array.isArray(names)) throw new Error(`its ${field} must be an array of names`);
    }
    const given = definition as unknown as AnyPlugin;
    return {
      name: ifString(given.name) ?? name,
      developer: ifString(given.developer),
      consumes: given.consumes,
      provides: given.provides,
      setup: given.setup.bind(given),
    };
  }

  /** Gives a definition checked services, a time limit, and faults with a line. */
  #define(original: AnyPlugin, { isModern = false } = {}): void {
    const { makers, freeName, names, isReplaced } = this.surroundings;
    const { consumes = [], provides = [] } = original;
    // A plugin's own service keeps its name among plugins, and has another one in the loader.
    const inLoader = (name: string): string =>
      isModern && isReplaced(name) ? `plugin:${name}` : name;
    const isOwn = (name: string): name is keyof ServiceMakers => Object.hasOwn(makers, name);
    const isBarred = (name: string): boolean => names.builtIn.has(name) && !names.public.has(name);
    this.#originals.push(original);
    this.definitions.push({
      name: freeName(original.name),
      adapted: (original as AdaptedPlugin).adapted,
      get consumes() {
        return consumes.map(inLoader).filter((name) => !isOwn(name));
      },
      get provides() {
        return provides.map(inLoader);
      },
      setup: async (imports: Record<string, unknown>, plugin) => {
        const barred = isModern && consumes.map(inLoader).find(isBarred);
        if (barred) throw new Error(`the service ${barred} is not part of the plugin API`);
        const serviceOf = (name: string): unknown => {
          const service = isOwn(name) ? makers[name](plugin, original.name) : imports[name];
          return names.public.has(name) ? guarded(name, service) : service;
        };
        const given = consumes.map((name) => [name, serviceOf(inLoader(name))]);
        try {
          const starting = original.setup(Object.fromEntries(given) as never, plugin);
          const result = await inTime(starting, "it did not finish setup, or call register,");
          const provided = (name: string): unknown => (isRecord(result) ? result[name] : undefined);
          return Object.fromEntries(provides.map((name) => [inLoader(name), provided(name)]));
        } catch (cause) {
          const error = new Error(this.explain(cause));
          throw Object.assign(error, { stack: cause instanceof Error ? cause.stack : undefined });
        }
      },
    });
  }

  #fail(reason: string, cause: unknown): void {
    const { name, path: place } = this.source;
    const subject = this.#places.length > 0 ? name : place;
    this.state = "failed";
    this.problem = `Plugin ${subject} could not load: ${reason}.`;
    const hint = "The rest of tty9 works without it.";
    this.surroundings.services.loader.emit("failure", new UserError(this.problem, { hint, cause }));
  }
}

function isCloud9(file: string): boolean {
  return CLOUD9_FORM.test(readText(file).replace(COMMENTS, "")) && !isEsModule(file);
}

async function inTime(work: unknown, complaint: string): Promise<unknown> {
  const boxed = Promise.resolve(work).then((value) => ({ value }));
  const done = await within(START_SECONDS * 1000, boxed);
  if (!done) throw new Error(`${complaint} within ${START_SECONDS} seconds`);
  return done.value;
}
