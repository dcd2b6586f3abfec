// Turns a file in Cloud9's form into a plugin like any other. docs/cloud9-plugins.md is the reference.
import path from "node:path";
import { addTo, type Owner } from "../base/disposable.ts";
import { messageOf } from "../base/errors.ts";
import { isRecord } from "../base/values.ts";
import type {
  AdaptedPlugin,
  Cloud9Reader,
  PluginModule,
  ResourceKind,
} from "../features/plugins/api.ts";
import { readText } from "../kernel/modules.ts";
import { notingAbsent } from "./absent.ts";
import { defineSyntax } from "./ace/highlighting.ts";
import { AmdModules } from "./amd.ts";
import { Context, INNER_SERVICES, type Imports } from "./context.ts";
import { isExtension, startExtension } from "./extensions.ts";
import { isPlugin } from "./plugin.ts";
import { SERVICES } from "./services.ts";
import { parseSnippets, snippets } from "./snippets.ts";

type Provided = Record<string, unknown>;

interface Main {
  (
    options: object,
    imports: Provided,
    register: (error?: unknown, provided?: unknown) => void,
  ): unknown;
  readonly consumes?: readonly string[];
  readonly provides?: readonly string[];
}

/** A plugin may provide a service that tty9 has. Cloud9 plugins that load after it get its own. */
const replacements: { name: string; service: unknown }[] = [];

/** The files that a package has in folders of these names. */
const RESOURCES: Record<ResourceKind, (context: Context, file: string) => void> = {
  snippets(context, file) {
    const found = parseSnippets(readText(file), path.parse(file).name);
    if (found.length === 0) context.note(`${file} has no snippets: their lines start with a tab.`);
    context.get(snippets).add(found);
  },
  /** The first line is a comment such as `caption: Name; extensions: .a, .b`. */
  modes(context, file) {
    const [heading = ""] = readText(file).split("\n", 1);
    const field = (name: string): string | undefined =>
      new RegExp(`${name}\\s*:([^;*]+)`).exec(heading)?.[1]?.trim();
    const name = `./${path.relative(context.package.folder, file)}`;
    defineSyntax(context, { name, caption: field("caption"), extensions: field("extensions") });
  },
};

export const readCloud9: Cloud9Reader = (folder, owner, names) => {
  const modules = new AmdModules(folder, owner);
  const isAdapted = (name: string): boolean => Object.hasOwn(SERVICES, name);
  // One of tty9's own services may have the name of a service of Cloud9's that it does not resemble.
  const loaderName = (name: string): string =>
    names.builtIn.has(name) ? `Cloud9's ${name}` : name;
  const forLoader = (list: readonly string[]): string[] =>
    list.filter((name) => !isAdapted(name)).map(loaderName);
  const adaptersNeed = [...names.public, ...INNER_SERVICES];

  function adapt(module: PluginModule): AdaptedPlugin {
    let context: Context | undefined;
    const enter = (imports: Imports): Context =>
      (context = modules.context = new Context(imports, modules.package));

    const { kind, file } = module;
    if (kind) {
      return {
        name: module.name,
        consumes: adaptersNeed,
        setup: (imports: Imports, plugin) =>
          leaving(enter(imports), plugin, (entered) => RESOURCES[kind](entered, file)),
      };
    }
    const exported = modules.load(file);
    if (isExtension(exported)) {
      return {
        name: exported.name ?? module.name,
        developer: exported.dev,
        consumes: adaptersNeed,
        setup: (imports: Imports, plugin) =>
          leaving(enter(imports), plugin, (entered) => startExtension(entered, exported, modules)),
      };
    }
    if (typeof exported !== "function") {
      throw new Error("its define returns neither a main function nor ext.register's result");
    }
    const main = exported as Main;
    const { consumes = [], provides = [] } = main;
    if (![consumes, provides].every(Array.isArray)) {
      throw new Error("its consumes and provides must be arrays of names");
    }
    return {
      name: module.name,
      get developer() {
        return context?.developer;
      },
      consumes: [...adaptersNeed, ...forLoader(consumes)],
      provides: forLoader(provides),
      adapted: { consumes: consumes.filter(isAdapted), provides: provides.filter(isAdapted) },
      setup: (imports: Imports & Provided, plugin) =>
        leaving(enter(imports), plugin, async (entered) => {
          const serviceFor = (name: string): unknown =>
            isAdapted(name) ? adaptedService(entered, name) : imports[loaderName(name)];
          const given = Object.fromEntries(consumes.map((name) => [name, serviceFor(name)]));
          const packagePath = path.join(folder, path.parse(module.file).name);
          const options = { packagePath, staticPrefix: folder, ...module.options };
          const provided = await run(main, options, given);
          for (const name of provides.filter(isAdapted)) {
            entered.own(addTo(replacements, { name, service: provided[name] }));
          }
          return Object.fromEntries(provides.map((name) => [loaderName(name), provided[name]]));
        }),
    };
  }
  return adapt;
};

/** An owner undoes the newest first, and a plugin must hear `unload` before anything is gone. */
async function leaving<T>(
  context: Context,
  plugin: Owner,
  start: (context: Context) => T,
): Promise<T> {
  plugin.onDispose(() => context.unload());
  const result = await start(context);
  context.starting = false;
  plugin.onDispose(() => context.unload());
  return result;
}

function adaptedService(context: Context, name: string): unknown {
  const replacement = replacements.findLast((each) => each.name === name)?.service;
  const make = SERVICES[name];
  return replacement ?? (make && notingAbsent(context, name, context.get(make)));
}

/** Registering names each `Plugin`, and loads it there and then. */
function run(main: Main, options: object, imports: Provided): Promise<Provided> {
  return new Promise((resolve, reject) => {
    let provided: Provided | undefined;
    let returned = false;
    const result = main(options, imports, (error, services) => {
      if (error) return reject(error instanceof Error ? error : new Error(messageOf(error)));
      provided = isRecord(services) ? services : {};
      for (const [name, service] of Object.entries(provided)) {
        if (!isPlugin(service)) continue;
        service.name = name;
        service.load();
      }
      if (returned) resolve(provided);
    });
    returned = true;
    if (provided) resolve(provided);
    Promise.resolve(result).catch(reject);
  });
}
