import type { Command } from "../../kernel/commands.ts";
import type { Keymaps } from "../../kernel/keymaps.ts";

export interface KeyGroup {
  readonly heading: string;
  readonly rows: readonly { title: string; name: string; keys: readonly string[] }[];
}

/** Every command with its keys, by group. The Keys tab and docs/keys.md are both made from it. */
export function keyReference(commands: readonly Command[], keymaps: Keymaps): KeyGroup[] {
  const groupOf = ({ group = "Other" }: Command): string => group;
  const headings = [...new Set(commands.map(groupOf))].sort();
  return headings.map((heading) => ({
    heading,
    rows: commands
      .filter((command) => groupOf(command) === heading)
      .map(({ name, title = name }) => ({ name, title, keys: keysOf(name, keymaps) })),
  }));
}

/** A key that works only in one place says where, unless that is the editor. */
function keysOf(command: string, keymaps: Keymaps): string[] {
  const bindings = keymaps.bindingsFor(command);
  const isWidespread = ({ context }: { context: string }): boolean =>
    ["global", "editor"].includes(context);
  const everywhere = bindings.filter(isWidespread).map(({ keys }) => keys);
  const local = bindings.filter(({ keys }) => !everywhere.includes(keys));
  return [...new Set([...everywhere, ...local.map(({ keys, context }) => `${keys} (${context})`)])];
}
