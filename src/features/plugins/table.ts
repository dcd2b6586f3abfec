// The plugin manager's rows, in a stock Blessed table.
import type { Blessed } from "../../../widgets/blessed/api.ts";
import { blessed } from "../../../widgets/blessed/index.ts";
import { truncate, visibleForm } from "../../base/graphemes.ts";

const HEADINGS = ["Name", "Developer", "State", "From"];
/** The last two columns, and the spaces around all four. */
const FIXED_COLUMNS = 30;
const PAGE_ROWS = 10;
const MOVES = { home: -Infinity, end: Infinity, pageup: -PAGE_ROWS, pagedown: PAGE_ROWS };
/** The terminal's own colours, which suit a light theme and a dark one. */
const COLOURS: Record<string, number | undefined> = {
  loaded: 32,
  failed: 31,
  threw: 31,
  "not trusted": 33,
};

export type PluginRow = readonly [name: string, developer: string, state: string, origin: string];

export class PluginTable {
  readonly element: ReturnType<Blessed["listtable"]> = blessed.listtable({
    ...{ keys: true, mouse: true, align: "left", width: "100%", pad: 1 },
    style: { header: { bold: true }, cell: { selected: { inverse: true } } },
  });
  #shown = "";

  constructor(onSelect: () => void) {
    const { element } = this;
    element.on("select item", onSelect);
    for (const [key, rows] of Object.entries(MOVES)) {
      element.key(key, () => element.select(Math.max(1, element.selected + rows)));
    }
  }

  /** Counted from the first row under the headings. */
  get index(): number {
    return Math.max(0, this.element.selected - 1);
  }

  show(rows: readonly PluginRow[], index: number, width: number): void {
    const room = Math.max(12, width - FIXED_COLUMNS);
    // Blessed would take a colour code in a name for a colour.
    const fit = (text: string, share: number): string =>
      truncate(text.replace(/\p{Cc}/gu, visibleForm), Math.floor(room * share));
    const cells = rows.map(([name, developer, state, origin]) => [
      ` ${fit(name, 0.55)}`,
      fit(developer, 0.45),
      COLOURS[state] ? `\x1b[${COLOURS[state]}m${state}\x1b[39m` : state,
      origin,
    ]);
    if (this.#shown !== (this.#shown = JSON.stringify(cells))) {
      this.element.setData([HEADINGS.with(0, ` ${HEADINGS[0]}`), ...cells]);
    }
    this.element.select(index + 1);
  }
}
