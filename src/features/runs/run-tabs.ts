// Decides which of a window's tabs a run belongs in.
import path from "node:path/posix";
import { cached } from "../../base/async.ts";
import { UserError } from "../../base/errors.ts";
import { quote } from "../../run/expand/shell.ts";
import { parseCommandLine } from "../../run/format/command-line.ts";
import { defineRunner } from "../../run/format/runner.ts";
import type { Configuration } from "../../run/project.ts";
import type { Tab } from "../tabs/api.ts";
import type { RunnerDefinition, RunOptions } from "./api.ts";
import type { Resolver } from "./resolver.ts";
import { RunTab } from "./run-tab.ts";
import type { Run } from "./run.ts";
import type { Runs } from "./runs.ts";
import { RUN_EDITOR, type RunServices } from "./services.ts";
import { isUsers, setupOf, type Setup } from "./setup.ts";

/** Somebody who presses Run in one of these has been editing what the last run reads. */
const DATA_FILE = /\.(txt|in|out|dat|csv|json|md|env|run|build|settings)$/;

/** Each method that gives a run has shown it in this window. */
export class RunTabs {
  readonly resolver: Resolver;
  readonly #runOfTab = new WeakMap<Tab, Run>();

  constructor(
    readonly services: RunServices,
    readonly runs: Runs,
  ) {
    this.resolver = runs.resolver;
  }

  /** The run whose tab has the focus. */
  get current(): Run | undefined {
    const tab = this.services.tabManager.focussedTab;
    return tab && this.#runOfTab.get(tab);
  }

  /** The runs that this window shows. */
  get shown(): Run[] {
    return this.services.tabManager.getTabs().flatMap((tab) => this.#runOfTab.get(tab) ?? []);
  }

  async createTab(tab: Tab): Promise<RunTab> {
    const view = await this.services.terminals.createView();
    const shared = this.runs.all.find((run) => run === tab.meta.$run);
    const run = cached(
      this.#runOfTab,
      tab,
      () => shared ?? this.runs.create(setupOf(tab.meta.run)),
    );
    return new RunTab(this.services, run, tab, view);
  }

  /** The run for what the user is looking at. */
  async forFocus(): Promise<Run> {
    const { tabManager, save } = this.services;
    if (this.current?.kind === "runner") return this.show(this.current);
    const chosen = this.resolver.project.configurations.find((it) => it.default && it.command);
    if (chosen) return this.forConfiguration(chosen);

    const { focussedTab } = tabManager;
    if (
      focussedTab?.document.meta.newfile &&
      !focussedTab.path &&
      !(await save.saveAs(focussedTab))
    ) {
      throw new UserError("A file needs a name before it can run.");
    }
    const file = tabManager.currentFileTab?.path;
    const last = this.runs.lastConfiguration;
    if (!file) return this.forConfiguration(last ?? { command: "" });
    return last && (await this.#isData(file)) ? this.forConfiguration(last) : this.forFile(file);
  }

  /** The file's own run, with whatever arguments it has; else one that holds nothing to keep. */
  async forFile(file: string): Promise<Run> {
    const { root } = this.services.workspace.info;
    const runsFile = ({ command }: Configuration): boolean => {
      const word = parseCommandLine(command).command;
      return path.resolve(root, word) === file || path.join(root, word) === file;
    };
    const own = this.#showMatching((setup) => isUsers(setup) && runsFile(setup.configuration));
    if (own) return own;
    const command = this.resolver.commandFor(file);
    const spare = this.#findTab((setup, tab) => {
      const run = this.#runOfTab.get(tab);
      return isUsers(setup) && isPlain(setup.configuration) && !run?.isRunning && !run?.isShared;
    });
    if (!spare) return this.#open({ kind: "runner", configuration: { command } });
    const run = await this.#showTab(spare);
    await run.update({ command });
    return run;
  }

  /** The run with that configuration's name or, for one with none, its command line. */
  forConfiguration(configuration: Configuration): Promise<Run> {
    const identify = ({ name, command }: Configuration): string => name ?? `\0${command}`;
    const matches = (setup: Setup): boolean =>
      isUsers(setup) && identify(setup.configuration) === identify(configuration);
    return this.#showMatching(matches) ?? this.#open({ kind: "runner", configuration });
  }

  forBuild(): Promise<Run> {
    const setup = { kind: "builder", configuration: { command: "" } } as const;
    return this.#showMatching(({ kind }) => kind === "builder") ?? this.#open(setup);
  }

  async forPlugin(
    runner: string | RunnerDefinition,
    { path: file = "", args = [], cwd, env, debug, title, stdin, test }: RunOptions,
    output: string,
  ): Promise<Run> {
    const isNamed = typeof runner === "string";
    const own = isNamed ? undefined : defineRunner(output, runner);
    const build = own?.build && { ...own.build, test };
    const request = { env, title, runner: own && { ...own, build } };
    const words = [...args.map(quote), ...(stdin ? ["<", quote(stdin)] : [])];
    const configuration = {
      command: [file && this.resolver.commandFor(file), ...words].join(" "),
      runner: isNamed && runner !== "auto" ? runner : undefined,
      cwd,
      debug,
    };
    const run = await (this.#showMatching((setup) => setup.output === output) ??
      this.#open({ kind: "runner", configuration, output }));
    await run.update(configuration);
    run.request = request;
    return run;
  }

  /** For a run whose tabs have all closed, gives another like it. */
  async show(run: Run): Promise<Run> {
    const tab = this.#findTab((_, each) => this.#runOfTab.get(each) === run);
    const shown = await (tab ? this.#showTab(tab) : this.#open(run.setup, run));
    shown.request = run.request;
    return shown;
  }

  async #isData(file: string): Promise<boolean> {
    if (!DATA_FILE.test(file)) return false;
    const { resolver } = this;
    return !(await resolver.catalog("runner")).selecting(file, resolver.project.python.version);
  }

  /** Looks in this window first, and then at the runs of the others. */
  #showMatching(matches: (setup: Setup) => boolean): Promise<Run> | undefined {
    const tab = this.#findTab(matches);
    if (tab) return this.#showTab(tab);
    const run = this.runs.all.findLast(({ setup }) => matches(setup));
    return run && this.show(run);
  }

  /** The latest to start. Looks also at tabs from the last session that have not been shown since. */
  #findTab(matches: (setup: Setup, tab: Tab) => boolean): Tab | undefined {
    const rank = (tab: Tab): number =>
      this.runs.all.findIndex((it) => it === this.#runOfTab.get(tab));
    return this.services.tabManager
      .getTabs()
      .filter((tab) => tab.editorType === RUN_EDITOR)
      .sort((a, b) => rank(a) - rank(b))
      .findLast((tab) => matches(setupOf(tab.meta.run), tab));
  }

  async #open(setup: Setup, run?: Run): Promise<Run> {
    const options = { editorType: RUN_EDITOR, meta: { run: setup, $run: run }, active: true };
    const focus = setup.kind === "runner";
    return this.#showTab(await this.services.tabManager.open({ ...options, focus }));
  }

  /** A build reads no keys, so its tab takes no focus. */
  async #showTab(tab: Tab): Promise<Run> {
    const focus = setupOf(tab.meta.run).kind === "runner";
    await (focus ? this.services.tabManager.focusTab(tab) : tab.activate());
    const session = tab.document.getSession();
    if (session instanceof RunTab) return session.run;
    throw new UserError("Nothing was run, because the run tab did not open.");
  }
}

function isPlain({ command, env = {}, ...rest }: Configuration): boolean {
  const others = [...Object.values(rest), ...Object.keys(env)];
  return !parseCommandLine(command).args.typed && others.every((value) => value === undefined);
}
