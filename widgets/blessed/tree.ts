// Lets stock widgets and ours hold each other, in any order of making and adding.
import { VIEW, Widget } from "../widget.ts";
import { NodeClass, patch, ScreenClass, type StockElement, type StockNode } from "./internals.ts";
import { EmbeddedScreen, moveToScreen } from "./screen.ts";
import { slotFor } from "./slot.ts";
import { BlessedView } from "./view.ts";

/** The screens that were made for an element whose constructor is still running. */
const unclaimed = new WeakSet<StockNode>();

export function joinTrees(): void {
  Object.defineProperties(ScreenClass, {
    // This would list the screen for good, and install handlers for signals, errors and exit.
    bind: { value: () => {} },
    // An element that is given no screen takes `global`, as long as `total` is 1.
    total: { value: 1 },
    global: {
      get() {
        const screen = new EmbeddedScreen();
        unclaimed.add(screen);
        return screen;
      },
    },
  });
  Object.defineProperties(NodeClass.prototype, {
    // Only the constructor's assignment comes here. It then appends the element to its parent.
    parent: {
      set(this: StockElement, given: unknown) {
        const value = firstParent(this, given);
        Object.defineProperty(this, "parent", { value, writable: true, configurable: true });
      },
    },
    [VIEW]: { value: viewOf },
  });
  patch(NodeClass, "insert", (insert) => {
    return function (added: StockElement | Widget, index: number) {
      const child = added instanceof Widget ? slotFor(added, this.screen) : added;
      moveToScreen(child, this.screen as EmbeddedScreen);
      insert.call(this, child, index);
    };
  });
}

/** An element starts on its screen, because a detached one cannot take lines or scroll. */
function firstParent({ screen, options }: StockElement, given: unknown): unknown {
  // Blessed adds `children` before their parent has a size, so they must not be measured yet.
  const starts = unclaimed.delete(screen) && !options.children;
  if (!(given instanceof Widget)) return given ?? (starts ? screen : null);
  given.add(BlessedView.of(screen as EmbeddedScreen));
  return screen;
}

function viewOf(this: StockElement): Widget {
  if (!this.screen.children.includes(this)) {
    const isFree = this.screen.children.length === 0;
    (isFree ? this.screen : new EmbeddedScreen()).append(this);
  }
  return BlessedView.of(this.screen as EmbeddedScreen);
}
