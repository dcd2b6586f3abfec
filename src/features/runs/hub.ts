// The `run` service. It holds what plugins register, and loads the rest at the first run.
import { lazy } from "../../base/async.ts";
import { addTo, type Registration } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import type { Window } from "../../kernel/window.ts";
import type { DebugLauncher } from "../../workspace/debug-target.ts";
import type {
  Runner,
  RunEvents,
  RunnerDefinition,
  RunOptions,
  RunProcess,
  RunService,
} from "./api.ts";
import type { AddedRunner, Resolver } from "./resolver.ts";
import type { RunTabs } from "./run-tabs.ts";
import type { Run } from "./run.ts";
import type { RunsHub } from "./runs.ts";
import { RUN_EDITOR, type HubServices } from "./services.ts";

export class RunHub extends Emitter<RunEvents> implements RunService, RunsHub {
  readonly processes: RunProcess[] = [];
  readonly added: AddedRunner[] = [];
  /** Each window's part, which loads on first use. */
  readonly tabsOf = new WeakMap<Window, () => Promise<RunTabs>>();
  readonly #debuggers: { name: string; launcher: DebugLauncher }[] = [];

  constructor(readonly services: HubServices) {
    super();
  }

  readonly load = lazy(async () => new (await import("./runs.ts")).Runs(this));

  async run(
    runner: string | RunnerDefinition,
    options: RunOptions,
    name = RUN_EDITOR,
  ): Promise<RunProcess> {
    return (await (await this.#tabs()).forPlugin(runner, options, name)).start();
  }

  async runFocused(options: { debug?: boolean } = {}): Promise<RunProcess> {
    return (await (await this.#tabs()).forFocus()).start(options.debug);
  }

  async restart(run: Run, debugOnce: boolean | undefined): Promise<RunProcess> {
    return (await (await this.#tabs()).show(run)).start(debugOnce);
  }

  async stopAll(): Promise<void> {
    await Promise.all([...this.processes].map((process) => process.stop()));
  }

  async listEnvFiles(): Promise<string[]> {
    return (await this.load()).envFiles;
  }

  addRunner(name: string, definition: RunnerDefinition): Registration {
    return addTo(this.added, { kind: "runner", name, definition });
  }

  addBuilder(name: string, definition: RunnerDefinition): Registration {
    return addTo(this.added, { kind: "builder", name, definition });
  }

  async getRunner(name: string): Promise<Runner> {
    return (await (await this.#resolver()).catalog("runner")).named(name);
  }

  async listRunners(): Promise<string[]> {
    return (await (await this.#resolver()).catalog("runner")).runners.map(({ name }) => name);
  }

  async detectRunner({ path }: { path: string }): Promise<Runner> {
    const resolver = await this.#resolver();
    return (await resolver.resolve("runner", { command: resolver.commandFor(path) })).runner;
  }

  registerDebugger(name: string, launcher: DebugLauncher): Registration {
    return addTo(this.#debuggers, { name, launcher });
  }

  debuggerNamed(name: string | undefined): DebugLauncher | undefined {
    return this.#debuggers.findLast((each) => each.name === name)?.launcher;
  }

  #tabs(): Promise<RunTabs> {
    return this.tabsOf.get(this.services.windows.current)!();
  }

  async #resolver(): Promise<Resolver> {
    return (await this.load()).resolver;
  }
}
