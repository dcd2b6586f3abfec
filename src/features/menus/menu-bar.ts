import type { Canvas } from "../../../widgets/canvas.ts";
import { Menu } from "../../../widgets/menu.ts";
import { segmentsWidth, Strip, type Segment } from "../../../widgets/strip.ts";
import type { Stamp } from "../../../widgets/widget.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { MenuTree } from "./menu-tree.ts";

const BUTTONS = { run: "Run", debug: "Debug" };

export class MenuBar extends Strip {
  override surface = "menuBar" as const;
  #open: { name: string; menu: Menu } | undefined;

  constructor(
    private readonly tree: MenuTree,
    private readonly services: Pick<Services, "screen" | "commands" | "keymaps">,
  ) {
    super();
  }

  /** Opens the first menu, or closes the one that is open. */
  toggle(name = this.#open?.name ?? this.tree.names[0]): void {
    const closing = this.#open;
    closing?.menu.close();
    if (name === undefined || name === closing?.name) return;
    const { names } = this.tree;
    const index = names.indexOf(name);
    const menu = new Menu({
      at: { x: segmentsWidth(this.#titles().slice(0, index)), y: 1 },
      entries: this.tree.entriesAt(name),
      anchor: this,
      onSideways: (step) => this.toggle(names.at((index + step) % names.length)),
    });
    this.#open = { name, menu };
    menu.events.once("close", () => (this.#open = undefined));
    menu.open(this.services.screen);
  }

  override paintStamp(): Stamp {
    const bindings = Object.keys(BUTTONS).map((name) => this.services.keymaps.bindingsFor(name));
    return { whole: [this.#open, this.tree.names, ...bindings] };
  }

  protected paintSegments(canvas: Canvas): void {
    const end = this.draw(canvas, 0, this.#titles());
    const buttons = this.#buttons();
    const start = this.width - segmentsWidth(buttons);
    if (start > end) this.draw(canvas, start, buttons);
  }

  #titles(): Segment[] {
    return this.tree.names.map((name) => ({
      spans: [{ text: ` ${name} `, look: name === this.#open?.name ? "focused" : undefined }],
      onClick: () => this.toggle(name),
    }));
  }

  #buttons(): Segment[] {
    const { commands, keymaps } = this.services;
    return Object.entries(BUTTONS)
      .filter(([command]) => commands.find(command))
      .map(([command, label]) => ({
        spans: [{ text: ` ${keymaps.keyFor(command) ?? ""} ${label} ` }],
        onClick: () => commands.run(command),
      }));
  }
}
