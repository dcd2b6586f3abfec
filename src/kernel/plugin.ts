import type { Owner } from "../base/disposable.ts";
import type { CoreServices } from "./core-services.ts";

/** Every service by name. A feature's `api.ts` adds the ones that it provides. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Features merge into it.
export interface Services extends CoreServices {}

export type ServiceName = keyof Services;

type Provided<Name extends ServiceName> = [Name] extends [never] ? void : Pick<Services, Name>;

export interface PluginDefinition<
  Consumes extends ServiceName = ServiceName,
  Provides extends ServiceName = ServiceName,
> {
  readonly name: string;
  readonly developer?: string;
  readonly consumes?: readonly Consumes[];
  readonly provides?: readonly Provides[];
  /**
   * Runs once all that it consumes is there, and returns what it provides. Any `Registration` that
   * a consumed service's method returns is undone at unload; give the rest to `plugin`.
   */
  setup(
    imports: Pick<Services, Consumes>,
    plugin: Owner,
  ): NoInfer<Provided<Provides> | Promise<Provided<Provides>>>;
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
>(definition: PluginDefinition<Consumes, Provides>): PluginDefinition<Consumes, Provides> {
  return definition;
}
