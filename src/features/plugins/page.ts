import { Button } from "../../../widgets/button.ts";
import { Label } from "../../../widgets/label.ts";
import { Flow } from "../../../widgets/stack.ts";
import { asWidget, Widget, type Hint } from "../../../widgets/widget.ts";
import type { Registration } from "../../base/disposable.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { EditorSession } from "../tabs/api.ts";
import { userPluginFolder } from "./find.ts";
import type { InstalledPlugin } from "./installed.ts";
import type { PluginManager } from "./manager.ts";
import { PluginTable, type PluginRow } from "./table.ts";

/** The plugin manager's tab. */
export class PluginsPage extends Widget implements EditorSession {
  readonly widget = this;
  readonly #table = new PluginTable(() => this.invalidate());
  readonly #view = this.add(asWidget(this.#table.element));
  /** In the order of the table's rows. */
  #listed: readonly InstalledPlugin[] = [];
  readonly #detail = this.add(new Label("", "muted"));
  readonly #toggle = new Button("", () => void this.#toggleSelected());
  readonly #buttons = this.add(
    new Flow([
      this.#toggle,
      new Button("Reload", () => this.#reloadSelected()),
      new Button("Reload All", () => this.manager.services.commands.run("reloadplugins")),
      new Button("Log", () => this.manager.services.commands.run("openpluginlog")),
    ]),
  );
  readonly #following: Registration;

  constructor(private readonly manager: PluginManager) {
    super();
    this.#table.element.key("enter", () => void this.#toggleSelected());
    this.#following = manager.on("change", () => this.#refresh());
    this.#refresh();
  }

  dispose(): void {
    this.#following.dispose();
  }

  override layout(): void {
    this.#refresh();
    const across = { left: 1, right: 1 };
    const detail = Math.min(this.#detail.heightFor(this.width - 2), this.height >> 1);
    const buttons = this.#buttons.heightFor(this.width - 2);
    const room = Math.max(1, this.height - 3 - detail - buttons);
    const rows = Math.min(this.#listed.length, room);
    this.#view.place({ top: 0, height: rows + 1 });
    this.#buttons.place({ ...across, top: rows + 2, height: buttons });
    this.#detail.place({ ...across, top: rows + 3 + buttons, height: detail });
  }

  override hints(): Hint[] {
    return [
      { key: "Space", label: this.#toggle.caption },
      { key: "r", label: "Reload" },
      { key: "l", label: "Log" },
      { command: "closetab", label: "Close" },
    ];
  }

  override onKey({ name }: KeyEvent): boolean {
    if (name === "Space" || name === "Enter") void this.#toggleSelected();
    else if (name === "r") this.#reloadSelected();
    else if (name === "l") this.manager.services.commands.run("openpluginlog");
    else if (name === "Tab" || name === "Shift-Tab") this.cycleFocus(name === "Tab" ? 1 : -1);
    else return false;
    return true;
  }

  async #toggleSelected(): Promise<void> {
    const { manager } = this;
    const plugin = this.#selected;
    if (!plugin) return;
    const obstacle = manager.obstacleTo(plugin);
    if (obstacle === "not trusted") await manager.askForTrust();
    else await manager.services.input.hold(manager.setEnabled(plugin, obstacle === "disabled"));
  }

  #reloadSelected(): void {
    const selected = this.#selected;
    if (selected) void this.manager.services.input.hold(this.manager.reload([selected]));
  }

  get #selected(): InstalledPlugin | undefined {
    return this.#listed[this.#table.index];
  }

  #refresh(): void {
    const former = this.#selected;
    this.#listed = [...this.manager.plugins];
    const index = Math.max(0, former ? this.#listed.indexOf(former) : 0);
    this.#table.show(
      this.#listed.map((each) => this.#describe(each)),
      index,
      this.width,
    );
    const plugin = this.#selected;
    const obstacle = plugin && this.manager.obstacleTo(plugin);
    this.#toggle.caption =
      obstacle === "not trusted" ? "Trust…" : obstacle === "disabled" ? "Enable" : "Disable";
    const ignored = plugin?.ignored.join(", ");
    const lines = plugin
      ? [plugin.problem, ignored && `Not supported, and ignored: ${ignored}.`, plugin.source.path]
      : [
          "No plugins are installed.",
          `Put a plugin's file or folder in ${userPluginFolder()}, then choose Reload All.`,
        ];
    this.#detail.text = lines.filter(Boolean).join("\n");
  }

  #describe(plugin: InstalledPlugin): PluginRow {
    const threw = plugin.state === "loaded" && plugin.problem !== undefined;
    const state = this.manager.obstacleTo(plugin) ?? (threw ? "threw" : plugin.state);
    return [plugin.title, plugin.developer ?? "", state, plugin.source.origin];
  }
}
