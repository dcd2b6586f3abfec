import { removeFrom } from "../src/base/disposable.ts";
import type { Widget } from "./widget.ts";

const REMEMBERED = 32;

/** Gives the focus to the last widget that asked for it and can still have it. */
export class FocusHistory {
  readonly #askers: Widget[] = [];
  #lineage: Widget[] = [];

  get current(): Widget | undefined {
    return this.#lineage[0];
  }

  /** The focused widget, then its ancestors. */
  get lineage(): readonly Widget[] {
    return this.#lineage;
  }

  ask(widget: Widget): void {
    removeFrom(this.#askers, widget);
    if (this.#askers.push(widget) > REMEMBERED) this.#askers.shift();
  }

  /** Picks the focused widget inside `scope`, and tells those whom the change concerns. */
  settle(scope: Widget): void {
    const eligible = (widget: Widget): boolean => widget.shown && widget.lineage.includes(scope);
    const next = this.#askers.findLast(eligible) ?? scope.focusTargets[0] ?? scope;
    const before = this.#lineage;
    const after = (this.#lineage = next.lineage);
    for (const widget of before) if (!after.includes(widget)) widget.onFocusChange?.(false);
    for (const widget of after) if (!before.includes(widget)) widget.onFocusChange?.(true);
  }
}
