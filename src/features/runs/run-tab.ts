import { Widget, type Hint } from "../../../widgets/widget.ts";
import { reportFailure } from "../../base/errors.ts";
import type { Kind } from "../../run/catalog.ts";
import { parseCommandLine } from "../../run/format/command-line.ts";
import type { Configuration } from "../../run/project.ts";
import type { EditorSession, Tab } from "../tabs/api.ts";
import type { TerminalView } from "../terminal/api.ts";
import type { Runner } from "./api.ts";
import { storeConfiguration } from "./configurations.ts";
import { Process } from "./process.ts";
import type { Resolution, Runs } from "./runs.ts";
import { Toolbar } from "./toolbar.ts";

/** What a plugin asked for beyond a configuration. It is never stored. */
interface PluginRequest {
  readonly runner?: Runner;
  readonly env?: Readonly<Record<string, string>>;
}

/** What a run tab is. It is kept in the tab's `meta.run`, which outlives the session. */
export interface Setup {
  readonly kind: Kind;
  readonly configuration: Configuration;
  /** The name by which a plugin asks for this tab. */
  readonly output?: string;
}

const HINTS: Hint[] = [
  { command: "stop", label: "Stop" },
  { command: "run", label: "Run" },
  { command: "switchconsole", label: "Editor" },
];

/** A toolbar above a terminal. One program runs in it at a time. */
export class RunTab implements EditorSession {
  readonly widget = new Widget();
  process: Process | undefined;
  request: PluginRequest | undefined;
  /** What the configuration was last found to mean. */
  runner: Runner | undefined;
  #setup: Setup;
  #formerWasTypedInto = false;
  #disconnect = (): void => {};

  constructor(
    private readonly runs: Runs,
    readonly tab: Tab,
    readonly view: TerminalView,
    setup: Setup,
  ) {
    this.#setup = setup;
    this.widget.hints = () => HINTS;
    this.widget.add(new Toolbar(runs, this), { top: 0, height: 1 });
    this.widget.add(view, { top: 1, bottom: 0 });
    this.refresh();
  }

  get kind(): Kind {
    return this.#setup.kind;
  }

  /** A named one is read from the project each time, where somebody may have edited it. */
  get configuration(): Configuration {
    const { configuration } = this.#setup;
    return this.runs.configurationNamed(configuration.name) ?? configuration;
  }

  get label(): string {
    if (this.kind === "builder") return "Build";
    const { name, command } = this.configuration;
    return name ?? (parseCommandLine(command).command || "[New]");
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
    if (this.kind === "builder" || (runner && !this.runs.hub.debuggerNamed(runner.debugger))) {
      return false;
    }
    return configuration.debug ?? runner?.debugByDefault ?? false;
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
    this.tab.meta.run = this.#setup = { ...this.#setup, configuration };
    const { settings } = this.runs.services;
    const stored = name && storeConfiguration(settings, { ...configuration, name }, formerName);
    this.runs.noteChange(this);
    this.refresh();
    await stored;
  }

  async resolve(): Promise<Resolution> {
    const resolution = await this.runs.resolve(this.kind, this.configuration, this.request?.runner);
    this.runner = resolution.runner;
    this.widget.invalidate();
    return resolution;
  }

  /** Starts afresh, and takes the keys at once, so that what is typed next reaches the program. */
  start(debugOnce?: boolean): Process {
    this.#disconnect();
    this.view.reset();
    // A build that failed says nothing of whether the program reads.
    if (this.process?.pid) this.#formerWasTypedInto = this.process.stage.wasTypedInto;
    const process = (this.process = new Process(this.runs, this, debugOnce, this.process));
    const connection = this.view.connect(process.stage);
    this.#disconnect = () => connection.dispose();
    process.on("stopped", () => {
      connection.dispose();
      this.refresh();
    });
    this.#show(process).catch(reportFailure);
    this.runs.noteStart(this);
    this.refresh();
    return process;
  }

  dispose(): void {
    this.#disconnect();
    void this.process?.stop();
    this.process = undefined;
    this.view.dispose();
    this.runs.forget(this);
  }

  /** Waiting for the view holds a flood back. Output that is no longer wanted is still drained. */
  async #show(process: Process): Promise<void> {
    for await (const chunk of process.stage.output as AsyncIterable<Buffer>) {
      if (this.process === process) await this.view.write(chunk);
    }
  }

  refresh(): void {
    if (this.tab.closed) return;
    const activity = this.process?.paused ? "Paused" : "Running";
    const status = this.isRunning ? activity : this.process ? "Stopped" : "Idle";
    this.tab.title = `${this.label} - ${status}`;
    this.tab.restingTitle = `${this.label} - Idle`;
    this.tab.classList[this.isRunning ? "add" : "remove"]("running");
    this.widget.invalidate();
  }
}
