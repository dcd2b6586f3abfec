// Outside the text editor, Emacs's keys stand for the ones that fields, lists and menus know.
import type { Widget } from "../../../widgets/widget.ts";
import type { KeyEvent } from "../../protocol/input.ts";

const EVERYWHERE: Record<string, string> = {
  "Ctrl-G": "Escape",
  "Ctrl-N": "Down",
  "Ctrl-P": "Up",
  "Ctrl-F": "Right",
  "Ctrl-B": "Left",
  "Ctrl-A": "Home",
  "Ctrl-E": "End",
  "Ctrl-V": "PageDown",
  "Alt-V": "PageUp",
};

const IN_FIELDS: Record<string, string> = {
  ...EVERYWHERE,
  "Ctrl-D": "Delete",
  "Alt-F": "Ctrl-Right",
  "Alt-B": "Ctrl-Left",
};

/** `contexts` are the keymap sections that apply, innermost first. */
export function standIn({ name }: KeyEvent, contexts: readonly string[]): KeyEvent | undefined {
  const inField = contexts[0] === "field";
  if (!inField && (contexts.includes("editor") || contexts.includes("terminal"))) return undefined;
  // The find bar has its options on Alt keys.
  if (contexts.includes("find") && name.startsWith("Alt-")) return undefined;
  const known = (inField ? IN_FIELDS : EVERYWHERE)[name];
  return known ? { type: "key", name: known } : undefined;
}

/** Kills in a field: selects as `key` does, and cuts that. */
export function killInField(field: Widget | undefined, key: string): string | undefined {
  field?.onKey?.({ type: "key", name: key });
  return field?.onCopy?.(true);
}
