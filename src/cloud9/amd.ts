// `define` and `require` as Cloud9's loader had them, and the few globals of a page.
import path from "node:path";
import { page } from "../../widgets/html/dom.ts";
import { cached } from "../base/async.ts";
import { requireBundle } from "../base/bundles.ts";
import type { Owner, Registration } from "../base/disposable.ts";
import { findFile, Modules, readText, type Module } from "../kernel/modules.ts";
import { ACE_MODULES } from "./ace/modules.ts";
import type { Context, Library, Method, Package } from "./context.ts";
import { EXTENSION_MODULES, registered } from "./extensions.ts";
import { LANGUAGE_MODULES } from "./language/modules.ts";
import { menuClasses } from "./menus.ts";
import { extend, notSupported, refusing, unsupported } from "./objects.ts";

const LIBRARIES: Record<string, Library> = {
  ...ACE_MODULES,
  ...LANGUAGE_MODULES,
  ...EXTENSION_MODULES,
  path: () => path.posix,
  lodash: () => (requireBundle("lodash") as { default: unknown }).default,
};

/** Ids of Ace's and Cloud9's own modules. */
const CLOUD9_MODULE = /^(ace|core|c9|treehugger)\//;

/** The start of a file whose factory gets `exports` as a parameter, under a name of its choice. */
const LISTS_EXPORTS = /^\s*define\(\s*\[[^\]]*["']exports["']/;

export class AmdModules extends Modules {
  /** That of the package's plugin which started last. */
  context: Context | undefined;
  /** Seen by the package's files, and by the handlers in its markup. */
  readonly scope: Record<string, unknown>;
  readonly package: Package;
  readonly #named = new Map<string, unknown>();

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
    const started = (): Context => this.#started;
    const require = (id: string): unknown => this.require(id, path.join(folder, "index.js"));
    this.package = { folder, require, notes: new Set() };
    const shared = extend(timers(owner), {
      alert,
      // Commands test their third argument against it. Here they get none.
      KeyboardEvent: class {},
      get document() {
        return page().document;
      },
    });
    const window = extend(extend({ btoa, atob }, shared), {
      ...unsupported("window", "open print confirm prompt"),
      addEventListener: (name: string) => started().noteEvent("window", name),
      removeEventListener: (name: string) => started().noteEvent("window", name),
      location: refusing("location", { reload: () => started().noteIgnored("location.reload") }),
    });
    this.scope = extend(extend(scope, shared), { window, apf: menuClasses(started), require });
  }

  get #started(): Context {
    if (!this.context) throw new Error("tty9's services are not there until the plugin starts");
    return this.context;
  }

  protected override require(id: string, from: string): unknown {
    if (id.startsWith("text!")) return readText(this.#find(id.slice("text!".length), from));
    if (this.#named.has(id)) return this.#named.get(id);
    // A package may be the one that a module of Cloud9's stands in for.
    const isInPackage = id.startsWith(`plugins/${path.basename(this.folder)}/`);
    if (Object.hasOwn(LIBRARIES, id) && !isInPackage) {
      return cached(this.#named, id, () => LIBRARIES[id]?.(() => this.#started));
    }
    if (registered.has(id)) return registered.get(id);
    if (CLOUD9_MODULE.test(id)) throw missingModules(id, from);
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
      if (typeof args[0] === "string") this.#named.set(args[0], result);
    };
    Object.assign(require, { def: define });
    // A page has no `exports`. A file that wraps a library counts on it to find `window`.
    const isWrapper = LISTS_EXPORTS.test(readText(module.filename));
    return {
      ...super.variablesOf(module),
      ...(isWrapper && { exports: undefined }),
      require,
      define: Object.assign(define, { amd: {} }),
    };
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

/** Names the others that the file will ask for too, so that its author learns of all at once. */
function missingModules(id: string, from: string): Error {
  const source = findFile(from) ? readText(from) : "";
  const others = [...source.matchAll(/require\(\s*["']([^"']+)["']/g)]
    .map(([, other = ""]) => other)
    .filter((other) => CLOUD9_MODULE.test(other) && !Object.hasOwn(LIBRARIES, other));
  const ids = [...new Set([id, ...others])];
  if (ids.length === 1) return notSupported(`The module ${id}`);
  return new Error(`The modules ${ids.join(", ")} are not supported in tty9`);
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
