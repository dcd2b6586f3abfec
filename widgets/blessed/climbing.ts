// A stock widget's ancestors include tty9's widgets, and a plugin's may give Blessed's names another
// meaning. So while Blessed's own code climbs the tree, a view leads it to the drawing surface.
import RadioButton from "neo-blessed/lib/widgets/radiobutton.js";
import { ElementClass, NodeClass, patch, ScreenClass } from "./internals.ts";
import type { Handler, StockClass } from "./internals.ts";

type Method = (this: unknown, ...args: never[]) => unknown;

let isClimbing = false;

export function blessedIsClimbing(): boolean {
  return isClimbing;
}

function climbing(state: boolean, method: Method): Method {
  return function (...args) {
    const before = isClimbing;
    isClimbing = state;
    try {
      return method.apply(this, args);
    } finally {
      isClimbing = before;
    }
  };
}

export function confineClimbing(): void {
  const events = Object.getPrototypeOf(NodeClass.prototype) as object;
  const wrap = (holder: object, name: string, state = true): void => {
    const member = Object.getOwnPropertyDescriptor(holder, name) as Record<string, Method>;
    const kind = member.get ? "get" : "value";
    Object.defineProperty(holder, name, { ...member, [kind]: climbing(state, member[kind]!) });
  };
  wrap(events, "emit");
  // This calls the listeners, which see the whole tree.
  wrap(events, "_emit", false);
  for (const name of ["visible", "_detached", "_getCoords"]) wrap(ElementClass.prototype, name);
  wrap(ScreenClass.prototype, "_focus");
  // A radio button's first listener is Blessed's own, and looks for its set.
  patch(RadioButton as StockClass, "on", (on) => {
    return function (event: string, listener: Handler) {
      const isOwn = event === "check" && this.listeners(event).length === 0;
      on.call(this, event, isOwn ? climbing(true, listener) : listener);
    };
  });
}
