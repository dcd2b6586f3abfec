import { Widget, type Hint } from "../../../widgets/widget.ts";
import { Owner } from "../../base/disposable.ts";
import type { EditorSession, Tab } from "../tabs/api.ts";
import type { TerminalView } from "../terminal/api.ts";
import type { Run } from "./run.ts";
import type { RunServices } from "./services.ts";
import { Toolbar } from "./toolbar.ts";

/** Each step of growth draws the console again. */
const GROWTH_ROWS = 2;
const HINTS: Hint[] = [
  { command: "stop", label: "Stop" },
  { command: "run", label: "Run" },
  { command: "switchconsole", label: "Editor" },
];

/** One window's view of a run: a toolbar above a terminal. */
export class RunTab extends Owner implements EditorSession {
  readonly widget = new Widget();
  #mostRows = 0;

  constructor(
    services: RunServices,
    readonly run: Run,
    private readonly tab: Tab,
    private readonly view: TerminalView,
  ) {
    super();
    const { window, windows } = services;
    this.widget.hints = () => HINTS;
    this.widget.add(new Toolbar(services, run, tab), { top: 0, height: 1 });
    this.widget.add(this.own(view), { top: 1, bottom: 0 });
    this.onDispose(() => run.output.viewCount === 0 && run.close());
    this.own(run.output.add(view));
    this.own(run.on("prepare", () => windows.current === window && run.output.lead(view)));
    this.own(run.on("configure", () => (tab.meta.run = run.setup)));
    this.own(run.on("change", () => this.#refresh()));
    this.#refresh();
  }

  /** It stays from run to run, so that the editor keeps still, but not while the source needs the room. */
  get usedRows(): number {
    const { view, run } = this;
    const rows = Math.ceil(view.usedRows / GROWTH_ROWS) * GROWTH_ROWS;
    this.#mostRows = run.process?.debug ? rows : Math.max(this.#mostRows, rows);
    return this.#mostRows + 1;
  }

  #refresh(): void {
    const { tab, run } = this;
    const activity = run.process?.paused ? "Paused" : "Running";
    const status = run.isRunning ? activity : run.process ? "Stopped" : "Idle";
    tab.title = `${run.label} - ${status}`;
    tab.restingTitle = `${run.label} - Idle`;
    tab.classList[run.isRunning ? "add" : "remove"]("running");
    this.widget.invalidate();
  }
}
