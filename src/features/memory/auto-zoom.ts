import type { Services } from "../../kernel/plugin.ts";
import type { Tab } from "../tabs/api.ts";

/** On a narrower screen, the panels leave a diagram no room for two boxes in a row. */
const MIN_COLUMNS = 100;

/**
 * On a small screen, gives a tab the whole of it while the program is paused, and gives it back
 * when the console may be needed. It does so once for each time, so the user can overrule it.
 */
export class AutoZoom {
  #hasBegun = false;
  #isOurs = false;

  constructor(
    private readonly services: Pick<Services, "commands" | "screen" | "layout">,
    private readonly tab: Tab,
    private readonly isWanted: boolean,
  ) {}

  begin(): void {
    const { commands, screen, layout } = this.services;
    if (this.#hasBegun || !this.isWanted || !this.tab.pane.hasFocus) return;
    this.#hasBegun = true;
    this.#isOurs = !layout.centreOnly && screen.width < MIN_COLUMNS;
    if (this.#isOurs) commands.run("zoompane");
  }

  end(): void {
    const { commands, layout } = this.services;
    if (this.#isOurs && layout.centreOnly) commands.run("zoompane");
    this.#hasBegun = this.#isOurs = false;
  }

  dispose(): void {
    this.end();
  }
}
