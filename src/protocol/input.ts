/**
 * A key press. `name` is what keymaps use: modifiers in the order `Ctrl-Alt-Shift-`, then one of
 * `SPECIAL_KEYS`, `F1` to `F12`, or a character. A character alone is itself (`a`, `A`, `é`);
 * after a modifier a letter is upper case and Shift is spelled out (`Alt-W`, `Alt-Shift-W`).
 */
export interface KeyEvent {
  readonly type: "key";
  readonly name: string;
  /** What the key types, if anything. */
  readonly text?: string;
  /** Came in a run of lines too fast for fingers: a paste from a terminal that marks none. */
  readonly burst?: boolean;
}

/** Line ends are `\n`. */
export interface PasteEvent {
  readonly type: "paste";
  readonly text: string;
}

export interface MouseEvent {
  readonly type: "mouse";
  readonly action: "down" | "drag" | "up" | "wheelUp" | "wheelDown";
  readonly button: "left" | "middle" | "right" | "none";
  /** Counted from 0. */
  readonly x: number;
  readonly y: number;
  readonly ctrl: boolean;
  readonly alt: boolean;
  readonly shift: boolean;
}

export type InputEvent = KeyEvent | PasteEvent | MouseEvent;

export const SPECIAL_KEYS = [
  ...["Up", "Down", "Left", "Right", "Home", "End", "PageUp", "PageDown"],
  ...["Insert", "Delete", "Backspace", "Tab", "Enter", "Escape", "Space"],
];

export interface KeyParts {
  /** The key without modifiers. A letter's case counts only where `ctrl` and `alt` are off. */
  readonly key: string;
  readonly ctrl?: boolean;
  readonly alt?: boolean;
  readonly shift?: boolean;
}

export function keyName({ key, ctrl, alt, shift }: KeyParts): string {
  const modifiers = `${ctrl ? "Ctrl-" : ""}${alt ? "Alt-" : ""}${shift ? "Shift-" : ""}`;
  if (!/^[a-z]$/i.test(key)) return modifiers + key;
  if (ctrl || alt) return modifiers + key.toUpperCase();
  return shift ? key.toUpperCase() : key;
}

export function keyParts(name: string): Required<KeyParts> {
  const [, ctrl, alt, shift, key = name] = /^(Ctrl-)?(Alt-)?(Shift-)?(.+)$/su.exec(name) ?? [];
  return { key, ctrl: Boolean(ctrl), alt: Boolean(alt), shift: Boolean(shift) };
}

export function isFunctionKey(name: string): boolean {
  return /(^|-)F\d+$/.test(name);
}
