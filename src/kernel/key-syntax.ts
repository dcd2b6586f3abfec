import { UserError } from "../base/errors.ts";
import { keyName, SPECIAL_KEYS } from "../protocol/input.ts";

const MODIFIERS: Record<string, "ctrl" | "alt" | "shift"> = {
  ctrl: "ctrl",
  control: "ctrl",
  alt: "alt",
  option: "alt",
  meta: "alt",
  shift: "shift",
};

const NAMED_KEYS = new Map([
  ...SPECIAL_KEYS.map((key) => [key.toLowerCase(), key] as const),
  ...Object.entries({ esc: "Escape", return: "Enter", del: "Delete", ins: "Insert" }),
  ...Object.entries({ pgup: "PageUp", pgdn: "PageDown", pgdown: "PageDown" }),
]);

/** Turns keys as people write them (`ctrl+k  Ctrl-c`) into key names with one space between. */
export function normalizeKeys(keys: string): string {
  return keys.trim().split(/\s+/).map(normalizeKey).join(" ");
}

function normalizeKey(written: string): string {
  const words = written.split(/(?<=[a-z])[-+](?=.)/i);
  const last = words.pop() ?? "";
  const modifiers = words.map((word) => MODIFIERS[word.toLowerCase()]);
  const isCharacter = [...last].length === 1;
  const functionKey = /^f([1-9]|1[0-2])$/i.test(last) ? last.toUpperCase() : undefined;
  const key = isCharacter ? last : (functionKey ?? NAMED_KEYS.get(last.toLowerCase()));
  if (!key || modifiers.includes(undefined)) {
    throw new UserError(`"${written}" is not a key that a terminal can send.`, {
      hint: "Keys look like Ctrl-K, Alt-Shift-Up or F5.",
    });
  }
  const [ctrl, alt, shift] = (["ctrl", "alt", "shift"] as const).map((m) => modifiers.includes(m));
  return keyName({ key, ctrl, alt, shift });
}
