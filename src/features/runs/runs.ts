import { removeFrom } from "../../base/disposable.ts";
import { isRecord } from "../../base/values.ts";
import type { Configuration } from "../../run/project.ts";
import { storedConfigurations } from "./configurations.ts";
import type { ProcessHost } from "./process.ts";
import { Resolver, type AddedRunner } from "./resolver.ts";
import { Run, type RunHost } from "./run.ts";
import { isUsers, setupOf, type Setup } from "./setup.ts";

const LAST_RUN = "lastRun";

/** What the runs need of the `run` service. */
export interface RunsHub extends ProcessHost {
  readonly added: readonly AddedRunner[];
  restart: RunHost["restart"];
}

/** The session's runs: those that a tab shows, in any window. */
export class Runs {
  /** The most recently started last. */
  readonly all: Run[] = [];
  readonly resolver: Resolver;

  constructor(readonly hub: RunsHub) {
    this.resolver = new Resolver(hub.services, hub.added);
  }

  get last(): Run | undefined {
    return this.all.findLast(({ kind, process }) => kind === "runner" && process);
  }

  /** Outlives its tab, and the session. */
  get lastConfiguration(): Configuration | undefined {
    const stored = this.hub.services.state.get(LAST_RUN);
    return isRecord(stored) ? setupOf(stored).configuration : undefined;
  }

  get envFiles(): string[] {
    const stored = storedConfigurations(this.hub.services.settings);
    const all = [...stored, this.lastConfiguration, ...this.all.map((run) => run.configuration)];
    return all.flatMap((configuration) => configuration?.envFile ?? []);
  }

  create(setup: Setup): Run {
    const { hub, resolver, all } = this;
    const run = new Run({ hub, resolver, restart: (...args) => hub.restart(...args) }, setup);
    const remember = (): void => {
      if (run === this.last && isUsers(run.setup)) hub.services.state.set(LAST_RUN, run.setup);
    };
    all.unshift(run);
    run.on("configure", remember);
    run.on("close", () => removeFrom(all, run));
    run.on("start", () => {
      removeFrom(all, run);
      all.push(run);
      remember();
    });
    return run;
  }
}
