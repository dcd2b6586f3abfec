// One of our widgets inside a stock one. Blessed places an empty box, and the widget covers it.
import { WIDGETS, type Widget } from "../widget.ts";
import { ElementClass, type StockElement, type StockScreen } from "./internals.ts";

const guests = new WeakMap<StockElement, { widget: Widget; isAdded: boolean }>();

export function slotFor(widget: Widget, screen: StockScreen): StockElement {
  const slot = new ElementClass({ screen });
  guests.set(slot, { widget, isAdded: false });
  return slot;
}

/** Call it once the screen has been rendered. */
export function placeGuests(screen: StockScreen, view: Widget): void {
  const staying = new Set<Widget>();
  for (const slot of screen.collectDescendants()) {
    const guest = guests.get(slot);
    if (!guest) continue;
    const { widget } = guest;
    if (!guest.isAdded) view.add(widget);
    guest.isAdded = true;
    if (widget.parent !== view) {
      slot.detach();
      continue;
    }
    const { xi = 0, xl = 0, yi = 0, yl = 0 } = (slot.visible && slot.lpos) || {};
    widget.visible = xl > xi;
    widget.place({ left: xi, top: yi, width: xl - xi, height: yl - yi });
    staying.add(widget);
  }
  for (const child of view[WIDGETS]) if (!staying.has(child)) child.remove();
}
