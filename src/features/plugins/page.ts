import { Button } from "../../../widgets/button.ts";
import type { Canvas, Look, Span } from "../../../widgets/canvas.ts";
import { Label } from "../../../widgets/label.ts";
import { List } from "../../../widgets/list.ts";
import { Flow } from "../../../widgets/stack.ts";
import { Widget, type Hint } from "../../../widgets/widget.ts";
import type { Registration } from "../../base/disposable.ts";
import { textWidth, truncate } from "../../base/graphemes.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { EditorSession } from "../tabs/api.ts";
import { userPluginFolder } from "./find.ts";
import type { InstalledPlugin } from "./installed.ts";
import type { PluginManager } from "./manager.ts";

const STATE_COLUMNS = 13;
const ORIGIN_COLUMNS = 10;

const LOOKS: Record<string, Look> = {
  loaded: "success",
  failed: "error",
  threw: "error",
  "not trusted": "warning",
};

/** The plugin manager's tab. */
export class PluginsPage extends Widget implements EditorSession {
  readonly widget = this;
  readonly #list = this.add(new List<InstalledPlugin>((plugin) => this.#describe(plugin)));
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
    this.#list.emptyText = "No plugins are installed.";
    this.#list.events.on("select", () => this.#refresh());
    this.#following = manager.on("change", () => this.#refresh());
    this.#refresh();
  }

  dispose(): void {
    this.#following.dispose();
  }

  override layout(): void {
    const across = { left: 1, right: 1 };
    const detail = Math.min(this.#detail.heightFor(this.width - 2), this.height >> 1);
    const buttons = this.#buttons.heightFor(this.width - 2);
    const room = Math.max(1, this.height - 3 - detail - buttons);
    const rows = Math.min(this.#list.heightFor(), room);
    this.#list.place({ top: 1, height: rows });
    this.#buttons.place({ ...across, top: rows + 2, height: buttons });
    this.#detail.place({ ...across, top: rows + 3 + buttons, height: detail });
  }

  override paint(canvas: Canvas): void {
    const headings = this.#columns("Name", "Developer", "State", "From");
    canvas.text(0, 0, headings.join(""), "heading");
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
    const plugin = this.#list.selected;
    if (!plugin) return;
    const obstacle = manager.obstacleTo(plugin);
    if (obstacle === "not trusted") await manager.askForTrust();
    else await manager.services.input.hold(manager.setEnabled(plugin, obstacle === "disabled"));
  }

  #reloadSelected(): void {
    const { selected } = this.#list;
    if (selected) void this.manager.services.input.hold(this.manager.reload([selected]));
  }

  #refresh(): void {
    this.#list.setItems([...this.manager.plugins], (plugin) => plugin);
    const plugin = this.#list.selected;
    const obstacle = plugin && this.manager.obstacleTo(plugin);
    this.#toggle.caption =
      obstacle === "not trusted" ? "Trust…" : obstacle === "disabled" ? "Enable" : "Disable";
    const ignored = plugin?.ignored.join(", ");
    const lines = plugin
      ? [plugin.problem, ignored && `Not supported, and ignored: ${ignored}.`, plugin.source.path]
      : [`Put a plugin's file or folder in ${userPluginFolder()}, then choose Reload All.`];
    this.#detail.text = lines.filter(Boolean).join("\n");
  }

  #describe(plugin: InstalledPlugin): { spans: Span[] } {
    const threw = plugin.state === "loaded" && plugin.problem !== undefined;
    const state = this.manager.obstacleTo(plugin) ?? (threw ? "threw" : plugin.state);
    const looks: Look[] = ["text", "text", LOOKS[state] ?? "muted", "muted"];
    const cells = this.#columns(plugin.title, plugin.developer ?? "", state, plugin.source.origin);
    return { spans: cells.map((text, index) => ({ text, look: looks[index] })) };
  }

  #columns(...cells: string[]): string[] {
    const rest = Math.min(60, this.width - STATE_COLUMNS - ORIGIN_COLUMNS);
    const name = Math.max(10, Math.ceil(rest * 0.55));
    const widths = [name, Math.max(2, rest - name), STATE_COLUMNS, ORIGIN_COLUMNS];
    return widths.map((width, index) => {
      const text = ` ${truncate(cells[index] ?? "", width - 1)}`;
      return text + " ".repeat(Math.max(0, width - textWidth(text)));
    });
  }
}
