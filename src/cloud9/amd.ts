// `define` and `require` as Cloud9's loader had them, and the few globals of a page.
import path from "node:path";
import { page } from "../../widgets/html/dom.ts";
import { requireBundle } from "../base/bundles.ts";
import type { Owner, Registration } from "../base/disposable.ts";
import { findFile, Modules, readText, type Module } from "../kernel/modules.ts";
import { Range } from "./ace-range.ts";
import type { Context, Method } from "./context.ts";
import { EXTENSION_MODULES, registered } from "./extensions.ts";
import { MENU_CLASSES } from "./menus.ts";
import { extend, notSupported } from "./objects.ts";

const LIBRARIES: Record<string, () => unknown> = {
  path: () => path.posix,
  lodash: () => (requireBundle("lodash") as { default: unknown }).default,
  "ace/range": () => ({ Range }),
};

export class AmdModules extends Modules {
  /** That of the package's plugin which started last. */
  context: Context | undefined;
  /** Seen by the package's files, and by the handlers in its markup. */
  readonly scope: Record<string, unknown>;
  readonly #named = new Map<string, () => unknown>();

  constructor(
    readonly folder: string,
    owner: Owner,
  ) {
    const scope = {};
    super(scope);
    const alert = (message: unknown): void =>
      void this.#started.services["dialog.alert"].show({
        title: "Alert",
        message: String(message),
      });
    this.scope = extend(extend(scope, timers(owner)), {
      alert,
      apf: MENU_CLASSES,
      require: (id: string) => this.require(id, path.join(folder, "index.js")),
      get document() {
        return page().document;
      },
    });
  }

  get #started(): Context {
    if (!this.context) throw new Error("tty9's services are not there until the plugin starts");
    return this.context;
  }

  protected override require(id: string, from: string): unknown {
    if (id.startsWith("text!")) return readText(this.#find(id.slice("text!".length), from));
    const known = this.#named.get(id) ?? (Object.hasOwn(LIBRARIES, id) ? LIBRARIES[id] : undefined);
    if (known) return known();
    if (Object.hasOwn(EXTENSION_MODULES, id)) return EXTENSION_MODULES[id]?.(() => this.#started);
    if (registered.has(id)) return registered.get(id);
    if (/^(ace|core)\//.test(id)) throw notSupported(`The module ${id}`);
    const isOwn = /^(\.|plugins\/|ext\/)/.test(id);
    return isOwn ? this.load(this.#find(id, from)) : super.require(id, from);
  }

  protected override variablesOf(module: Module): object {
    const special: Record<string, () => unknown> = {
      require: () => require,
      exports: () => module.exports,
      module: () => module,
    };
    const one = (id: string): unknown =>
      Object.hasOwn(special, id) ? special[id]?.() : this.require(id, module.filename);
    const require = (ids: string | string[], callback?: Method): unknown =>
      typeof ids === "string" ? one(ids) : queueMicrotask(() => callback?.(...ids.map(one)));

    const define = (...args: unknown[]): void => {
      const factory = args.pop();
      const listed = args.find((arg) => Array.isArray(arg)) as string[] | undefined;
      const needs = listed?.length ? listed : Object.keys(special);
      const made: unknown =
        typeof factory === "function" ? (factory as Method)(...needs.map(one)) : factory;
      const result = (module.exports = made ?? module.exports);
      if (typeof args[0] === "string") this.#named.set(args[0], () => result);
    };
    Object.assign(require, { def: define });
    return { ...super.variablesOf(module), require, define: Object.assign(define, { amd: {} }) };
  }

  /** Ids from Cloud9's root, such as `plugins/name/file`, count from the package's folder. */
  #find(id: string, from: string): string {
    const parts = id.split("/");
    const stems = id.startsWith(".")
      ? [path.resolve(path.dirname(from), id)]
      : parts.map((_, index) => path.join(this.folder, ...parts.slice(index)));
    const file = findFile(...stems);
    if (!file) throw new Error(`it requires ${id}, which is not among its files`);
    return file;
  }
}

/** Timers that stop when the plugin is unloaded. */
function timers(owner: Owner): object {
  const running = new Map<unknown, Registration>();
  const clear = (id: unknown): void => running.get(id)?.dispose();
  const starter =
    (repeats: boolean) =>
    (action: Method, ms?: number, ...args: unknown[]): number => {
      const timer = setInterval(() => {
        if (!repeats) clear(id);
        action(...args);
      }, ms);
      const id = Number(timer);
      const registration = owner.onDispose(() => clearInterval(timer));
      running.set(id, registration);
      registration.whenDisposed(() => running.delete(id));
      return id;
    };
  return {
    setTimeout: starter(false),
    setInterval: starter(true),
    clearTimeout: clear,
    clearInterval: clear,
  };
}
