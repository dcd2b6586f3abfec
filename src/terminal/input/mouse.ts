import type { MouseEvent } from "../../protocol/input.ts";

const BUTTONS = ["left", "middle", "right", "none"] as const;
const [SHIFT, ALT, CTRL, MOTION, WHEEL, EXTRA_BUTTON] = [4, 8, 16, 32, 64, 128];

/** Reads both forms of mouse report. */
export class MouseReader {
  /** The old form does not say which button was released. */
  #held: MouseEvent["button"] = "left";

  /** `CSI < code ; column ; row M`, or `m` for a release. */
  sgr(parameters: string, final: string): MouseEvent | undefined {
    const match = /^<(\d+);(-?\d{1,5});(-?\d{1,5})$/.exec(parameters);
    if (!match) return undefined;
    return this.#event(Number(match[1]), Number(match[2]), Number(match[3]), final === "m");
  }

  /** The three bytes after `CSI M`. A position too large for a byte comes as 0. */
  x10(bytes: string): MouseEvent | undefined {
    const value = (index: number): number => (bytes.charCodeAt(index) || 256) - 32;
    const code = value(0);
    return this.#event(code, value(1), value(2), (code & (3 | MOTION | WHEEL)) === 3);
  }

  #event(code: number, column: number, row: number, released: boolean): MouseEvent | undefined {
    if (code & EXTRA_BUTTON) return undefined;
    const common = {
      type: "mouse",
      x: Math.max(0, column - 1),
      y: Math.max(0, row - 1),
      ctrl: Boolean(code & CTRL),
      alt: Boolean(code & ALT),
      shift: Boolean(code & SHIFT),
    } as const;
    if (code & WHEEL) {
      const sideways = code & 2;
      if (sideways || released) return undefined;
      return { ...common, action: code & 1 ? "wheelDown" : "wheelUp", button: "none" };
    }
    const button = BUTTONS[code & 3] ?? "none";
    if (released) {
      return { ...common, action: "up", button: button === "none" ? this.#held : button };
    }
    if (button === "none") return undefined;
    this.#held = button;
    return { ...common, action: code & MOTION ? "drag" : "down", button };
  }
}
