import { Emitter } from "../../base/emitter.ts";
import { reportFailure } from "../../base/errors.ts";
import type { Kind } from "../../run/catalog.ts";
import { parseCommandLine } from "../../run/format/command-line.ts";
import type { Configuration } from "../../run/project.ts";
import type { Runner, RunProcess } from "./api.ts";
import { storeConfiguration } from "./configurations.ts";
import { Process, type ProcessHost, type ProcessOwner } from "./process.ts";
import type { RunnerResolution, Resolver } from "./resolver.ts";
import { RunOutput } from "./run-output.ts";
import type { Setup } from "./setup.ts";

/** What a plugin asked for beyond a configuration. It is never stored. */
interface PluginRequest {
  readonly runner?: Runner;
  readonly title?: string;
  readonly env?: Readonly<Record<string, string>>;
}

export interface RunHost {
  readonly hub: ProcessHost;
  readonly resolver: Resolver;
  /** Shows the run in the current window, and starts it again. */
  restart(run: Run, debugOnce: boolean | undefined): Promise<RunProcess>;
}

interface RunEvents {
  /** Something that its tabs show. */
  change: void;
  configure: void;
  /** Before its process is made. */
  prepare: void;
  start: void;
  close: void;
}

/** A configuration with its output, shown by a tab in one window or more. It runs one program at a time. */
export class Run extends Emitter<RunEvents> implements ProcessOwner {
  readonly output = new RunOutput();
  readonly resolver: Resolver;
  process: Process | undefined;
  request: PluginRequest | undefined;
  /** What the configuration was last found to mean. */
  runner: Runner | undefined;
  #setup: Setup;
  #formerWasTypedInto = false;

  constructor(
    private readonly host: RunHost,
    setup: Setup,
  ) {
    super();
    this.resolver = host.resolver;
    this.#setup = setup;
  }

  /** Whether more than one window shows it. */
  get isShared(): boolean {
    return this.output.viewCount > 1;
  }

  get kind(): Kind {
    return this.#setup.kind;
  }

  /** A named one is read from the project each time, where somebody may have edited it. */
  get configuration(): Configuration {
    const { configuration } = this.#setup;
    return this.resolver.configurationNamed(configuration.name) ?? configuration;
  }

  get label(): string {
    if (this.kind === "builder") return "Build";
    const { name, command } = this.configuration;
    return name ?? this.request?.title ?? (parseCommandLine(command).command || "[New]");
  }

  get isRunning(): boolean {
    return Boolean(this.process?.running);
  }

  /** Whether its program was given input: this time, or when it last started. */
  get wasTypedInto(): boolean {
    return this.#formerWasTypedInto || Boolean(this.process?.stage.wasTypedInto);
  }

  /** The debug toggle. It is off for a runner whose debugger is not here. */
  get debugs(): boolean {
    const { runner, configuration } = this;
    if (this.kind === "builder" || (runner && !this.canDebug(runner))) return false;
    return configuration.debug ?? runner?.debugByDefault ?? false;
  }

  canDebug(runner: Runner): boolean {
    return this.host.hub.debuggerNamed(runner.debugger) !== undefined;
  }

  get setup(): Setup {
    return { ...this.#setup, configuration: this.configuration };
  }

  /** Stores the change if the configuration has a name. */
  async update(changes: Partial<Configuration>): Promise<void> {
    const formerName = this.configuration.name;
    const configuration = { ...this.configuration, ...changes };
    const { name } = configuration;
    if ("runner" in changes) this.request = { env: this.request?.env };
    if ("runner" in changes || "command" in changes) this.runner = undefined;
    this.#setup = { ...this.#setup, configuration };
    const { settings } = this.host.hub.services;
    const stored = name && storeConfiguration(settings, { ...configuration, name }, formerName);
    this.emit("configure");
    this.refresh();
    await stored;
  }

  async resolve(): Promise<RunnerResolution> {
    const resolution = await this.resolver.resolve(
      this.kind,
      this.configuration,
      this.request?.runner,
    );
    this.runner = resolution.runner;
    this.refresh();
    return resolution;
  }

  /** Starts afresh, and takes the keys at once, so that what is typed next reaches the program. */
  start(debugOnce?: boolean): Process {
    this.emit("prepare");
    // A build that failed says nothing of whether the program reads.
    if (this.process?.pid) this.#formerWasTypedInto = this.process.stage.wasTypedInto;
    const process = (this.process = new Process(this.host.hub, this, debugOnce, this.process));
    process.on("stopped", () => {
      this.output.disconnect(process.stage);
      this.refresh();
    });
    Promise.all([process.result, this.output.show(process.stage)])
      .then(([{ buildFailed }]) => buildFailed && this.output.revealFirstError(process.stage))
      .catch(reportFailure);
    this.emit("start");
    this.refresh();
    return process;
  }

  restart(debugOnce: boolean | undefined): Promise<RunProcess> {
    return this.host.restart(this, debugOnce);
  }

  /** For when its last tab has closed. */
  close(): void {
    void this.process?.stop();
    this.process = undefined;
    this.emit("close");
  }

  refresh(): void {
    this.emit("change");
  }
}
