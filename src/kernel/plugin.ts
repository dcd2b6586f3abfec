import type { Owner } from "../base/disposable.ts";
import type { CoreServices } from "./core-services.ts";

/** Every service by name. A feature's `api.ts` adds the ones that it provides. */
export interface Services extends CoreServices {}

type ServiceName = keyof Services;

type Provided<All, Name extends keyof All> = [Name] extends [never] ? void : Pick<All, Name>;

/** A plugin among the services `All`. Built-in plugins and those from outside see different ones. */
export interface Definition<All, Consumes extends keyof All, Provides extends keyof All, Plugin> {
  readonly name: string;
  readonly developer?: string;
  readonly consumes?: readonly Consumes[];
  readonly provides?: readonly Provides[];
  /**
   * Runs once all that it consumes is there, and returns what it provides. Any `Registration` that
   * a consumed service's method returns is undone at unload; give the rest to `plugin`.
   */
  setup(
    imports: Pick<All, Consumes>,
    plugin: Plugin,
  ): NoInfer<Provided<All, Provides> | Promise<Provided<All, Provides>>>;
}

/** A definition as the loader sees it, whatever its services are. */
export interface AnyPlugin {
  readonly name: string;
  readonly developer?: string;
  readonly consumes?: readonly string[];
  readonly provides?: readonly string[];
  setup(imports: never, plugin: Owner): unknown;
}

export function definePlugin<
  Consumes extends ServiceName = never,
  Provides extends ServiceName = never,
>(
  definition: Definition<Services, Consumes, Provides, Owner>,
): Definition<Services, Consumes, Provides, Owner> {
  return definition;
}
