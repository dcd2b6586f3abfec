import { Widget, WIDGETS } from "../widget.ts";
import { blessedIsClimbing } from "./climbing.ts";
import type { StockElement } from "./internals.ts";
import type { EmbeddedScreen } from "./screen.ts";

/** What Blessed asks of an element's parent, beside the members of the class below. */
const PARENT_MEMBERS = `aleft atop aright abottom ileft itop iright ibottom iwidth iheight _getPos \
append prepend insert insertBefore insertAfter forDescendants on emit`;

/** A node of the tree that is a widget to its parent, and a Blessed element to its stock children. */
export abstract class StockParent extends Widget {
  /** Blessed looks here as an event bubbles. The listeners are on the surface, which comes next. */
  readonly _events = {};

  protected constructor(protected readonly stockScreen: EmbeddedScreen) {
    super();
    const members = stockScreen as unknown as Record<string, unknown>;
    for (const name of PARENT_MEMBERS.split(" ")) {
      const get = (): unknown => {
        const member = members[name];
        return typeof member === "function" ? member.bind(stockScreen) : member;
      };
      Object.defineProperty(this, name, { get });
    }
    const adopt = (child: StockElement): void => void Object.assign(child, { parent: this });
    stockScreen.children.forEach(adopt);
    stockScreen.on("adopt", adopt);
  }

  override get parent(): Widget | undefined {
    return blessedIsClimbing() ? (this.stockScreen as unknown as Widget) : super.parent;
  }

  /** The stock widgets, and then those of ours that stand inside them. */
  override get children(): readonly Widget[] {
    const stock = this.stockScreen.children as unknown as Widget[];
    const ours = this[WIDGETS];
    // Blessed reorders its parent's own array.
    return ours.length === 0 ? stock : [...stock, ...ours];
  }

  override get width(): number {
    return this.stockScreen.program.cols;
  }

  override get height(): number {
    return this.stockScreen.program.rows;
  }

  /** With a child, it has Blessed's meaning. */
  override remove(child?: StockElement): void {
    if (child) this.stockScreen.remove(child);
    else super.remove();
  }
}
