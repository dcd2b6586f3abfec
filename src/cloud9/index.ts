// Turns a file in Cloud9's form into a plugin like any other. docs/cloud9-plugins.md is the reference.
import path from "node:path";
import { addTo, type Owner } from "../base/disposable.ts";
import { messageOf } from "../base/errors.ts";
import { isRecord } from "../base/values.ts";
import type { Cloud9Reader, PluginModule } from "../features/plugins/api.ts";
import type { AnyPlugin } from "../kernel/plugin.ts";
import { AmdModules } from "./amd.ts";
import { Context, INNER_SERVICES, type Imports } from "./context.ts";
import { isExtension, startExtension } from "./extensions.ts";
import { isPlugin } from "./plugin.ts";
import { SERVICES } from "./services.ts";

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

export const readCloud9: Cloud9Reader = (folder, owner, names) => {
  const modules = new AmdModules(folder, owner);
  const isReserved = (name: string): boolean =>
    Object.hasOwn(SERVICES, name) || names.builtIn.has(name);
  const adaptersNeed = [...names.public, ...INNER_SERVICES];

  function adapt(module: PluginModule): AnyPlugin {
    const exported = modules.load(module.file);
    let context: Context | undefined;
    const enter = (imports: Imports): Context => (context = modules.context = new Context(imports));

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
      consumes: [...adaptersNeed, ...consumes.filter((name) => !isReserved(name))],
      provides: provides.filter((name) => !isReserved(name)),
      setup: (imports: Imports & Provided, plugin) =>
        leaving(enter(imports), plugin, async (entered) => {
          const serviceFor = (name: string): unknown =>
            isReserved(name) ? reservedService(entered, name) : imports[name];
          const given = Object.fromEntries(consumes.map((name) => [name, serviceFor(name)]));
          const packagePath = path.join(folder, path.parse(module.file).name);
          const options = { packagePath, staticPrefix: folder, ...module.options };
          const provided = await run(main, options, given);
          for (const name of provides.filter(isReserved)) {
            entered.own(addTo(replacements, { name, service: provided[name] }));
          }
          return provided;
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

function reservedService(context: Context, name: string): unknown {
  const replacement = replacements.findLast((each) => each.name === name)?.service;
  if (replacement) return replacement;
  const make = SERVICES[name];
  if (make) return context.get(make);
  throw new Error(`it needs a service that no loaded plugin provides: ${name}`);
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
