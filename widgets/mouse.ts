import type { MouseEvent } from "../src/protocol/input.ts";
import { contains } from "./canvas.ts";
import { COVERS, WIDGETS, type Widget } from "./widget.ts";

const MULTI_CLICK_MS = 400;
const WHEEL_ROWS: Partial<Record<MouseEvent["action"], number>> = { wheelUp: -3, wheelDown: 3 };

/** Sends each mouse event to the widget under it, and a drag to the widget where it began. */
export class MouseRouter {
  #grabber: Widget | undefined;
  #lastPress = { x: -1, y: -1, time: 0, clicks: 0 };

  route(event: MouseEvent, scope: Widget): void {
    if (event.action === "drag" || event.action === "up") {
      if (this.#grabber?.shown) this.#offer(this.#grabber, event);
      if (event.action === "up") this.#grabber = undefined;
      return;
    }
    const lineage = widgetAt(scope, event)?.lineage ?? [];
    if (event.action === "down") {
      this.#countClick(event);
      lineage.find((widget) => widget.focusable)?.focus();
    }
    const taker = lineage.find((widget) => this.#offer(widget, event));
    if (event.action === "down") this.#grabber = taker;
  }

  #offer(widget: Widget, event: MouseEvent): boolean {
    const local = { x: event.x - widget.bounds.x, y: event.y - widget.bounds.y };
    const pointer = { ...event, ...local, clicks: this.#lastPress.clicks };
    if (widget.onMouse?.(pointer)) return true;
    const rows = WHEEL_ROWS[event.action];
    if (!rows || !widget.onScroll) return false;
    widget.onScroll(rows, pointer);
    widget.invalidate();
    return true;
  }

  #countClick({ x, y }: MouseEvent): void {
    const last = this.#lastPress;
    const time = performance.now();
    const repeated = x === last.x && y === last.y && time - last.time < MULTI_CLICK_MS;
    this.#lastPress = { x, y, time, clicks: repeated ? (last.clicks % 3) + 1 : 1 };
  }
}

function widgetAt(widget: Widget, event: MouseEvent): Widget | undefined {
  if (!widget.visible || !contains(widget.bounds, event)) return undefined;
  for (const child of widget[WIDGETS].toReversed()) {
    const found = widgetAt(child, event);
    if (found) return found;
  }
  return widget[COVERS]?.(event) === false ? undefined : widget;
}
