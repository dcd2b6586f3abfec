// Keys and mouse events, as the bytes that xterm would give a program.
import { keyParts, type MouseEvent } from "../../src/protocol/input.ts";

const CURSOR_KEYS: Record<string, string> = {
  Up: "A",
  Down: "B",
  Right: "C",
  Left: "D",
  Home: "H",
  End: "F",
};
const FIRST_FUNCTION_KEYS: Record<string, string> = { F1: "P", F2: "Q", F3: "R", F4: "S" };
const NUMBERED_KEYS: Record<string, number> = {
  ...{ Insert: 2, Delete: 3, PageUp: 5, PageDown: 6 },
  ...{ F5: 15, F6: 17, F7: 18, F8: 19, F9: 20, F10: 21, F11: 23, F12: 24 },
};
const CHARACTER_KEYS: Record<string, string> = {
  Enter: "\r",
  Tab: "\t",
  Backspace: "\x7f",
  Escape: "\x1b",
  Space: " ",
};

export function encodeKey(name: string, applicationCursor = false): string | undefined {
  const { key, ctrl, alt, shift } = keyParts(name);
  const modifiers = 1 + (shift ? 1 : 0) + (alt ? 2 : 0) + (ctrl ? 4 : 0);
  const letter = CURSOR_KEYS[key] ?? FIRST_FUNCTION_KEYS[key];
  if (letter && modifiers > 1) return `\x1b[1;${modifiers}${letter}`;
  if (letter) return `\x1b${applicationCursor || key in FIRST_FUNCTION_KEYS ? "O" : "["}${letter}`;
  const number = NUMBERED_KEYS[key];
  if (number) return modifiers > 1 ? `\x1b[${number};${modifiers}~` : `\x1b[${number}~`;
  if (key === "Tab" && shift) return "\x1b[Z";

  const character =
    CHARACTER_KEYS[key] ?? (alt && !shift && /^[A-Z]$/.test(key) ? key.toLowerCase() : key);
  if ([...character].length > 1) return undefined;
  return (alt ? "\x1b" : "") + (ctrl ? withControl(character) : character);
}

function withControl(character: string): string {
  if (character === "/") return "\x1f";
  if (character === "\x7f") return "\b";
  return /[ @-~]/.test(character) ? String.fromCharCode(character.charCodeAt(0) & 0x1f) : character;
}

const BUTTON_CODES = { left: 0, middle: 1, right: 2, none: 3 };
const ACTION_CODES = { down: 0, up: 0, drag: 32 };

export function encodeMouse(event: MouseEvent, sgr: boolean): string | Uint8Array {
  const { action, button, x, y, ctrl, alt } = event;
  const wheel = action === "wheelUp" || action === "wheelDown";
  const pressed = !sgr && action === "up" ? "none" : button;
  const base = wheel
    ? action === "wheelUp"
      ? 64
      : 65
    : BUTTON_CODES[pressed] + ACTION_CODES[action];
  const code = base + (alt ? 8 : 0) + (ctrl ? 16 : 0);
  if (sgr) return `\x1b[<${code};${x + 1};${y + 1}${action === "up" ? "m" : "M"}`;
  return Uint8Array.of(
    ...Buffer.from("\x1b[M"),
    32 + code,
    Math.min(255, 33 + x),
    Math.min(255, 33 + y),
  );
}
