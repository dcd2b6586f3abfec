import { isFunctionKey, keyName, keyParts, type KeyEvent } from "../../protocol/input.ts";

export const ESCAPE: KeyEvent = { type: "key", name: "Escape" };

/** Save, Quit and Go to File. */
const IDE_KEYS = new Set(["Ctrl-S", "Ctrl-Q", "Ctrl-P"]);

export function belongsToIde({ name }: KeyEvent): boolean {
  return isFunctionKey(name) || IDE_KEYS.has(name);
}

/** The key after Escape, where the two came so close together that they read as an Alt key. */
export function afterEscape({ name }: KeyEvent): KeyEvent | undefined {
  const parts = keyParts(name);
  if (!parts.alt) return undefined;
  const key = /^[A-Z]$/.test(parts.key) ? parts.key.toLowerCase() : parts.key;
  const plain = keyName({ ...parts, key, alt: false });
  const text = plain === "Space" ? " " : [...plain].length === 1 ? plain : undefined;
  return { type: "key", name: plain, text };
}

/** As much of a browser's key event as the engine reads. */
export interface BrowserKey {
  readonly key: string;
  readonly ctrlKey?: boolean;
  readonly shiftKey?: boolean;
  /** Set by a listener that has dealt with it. */
  stopped?: boolean;
}

export function browserKey({ name, text }: KeyEvent): BrowserKey {
  if (text !== undefined) return { key: text };
  const { key, ctrl, shift } = keyParts(name);
  return { key: key.length === 1 ? key.toLowerCase() : key, ctrlKey: ctrl, shiftKey: shift };
}
