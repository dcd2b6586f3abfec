import fuzzysort from "fuzzysort";
import { Picker, type PickerOptions } from "../../../widgets/picker.ts";
import type { Screen } from "../../../widgets/screen.ts";
import type { InputRouter } from "../../kernel/input-router.ts";
import type { Choice } from "./api.ts";

export function pick<Item>(
  screen: Screen,
  input: InputRouter,
  options: PickerOptions<Item>,
): Promise<Item | undefined> {
  const picker = new Picker(options);
  picker.onWait = (results) => void input.hold(results);
  picker.open(screen);
  return new Promise((resolve) => picker.events.once("close", () => resolve(picker.choice)));
}

export function choose<Item extends Choice>(
  screen: Screen,
  input: InputRouter,
  title: string,
  items: readonly Item[],
): Promise<Item | undefined> {
  return pick(screen, input, {
    title,
    search: (query) => bestMatches(query.trim(), items),
    describe: ({ label, detail = "", disabled }) => ({
      spans: [{ text: ` ${label}`, look: disabled ? "muted" : "text" }],
      aside: [{ text: detail, look: "muted" }],
    }),
  });
}

/** A label typed in full comes first, whatever else matches; then those that can be chosen. */
function bestMatches<Item extends Choice>(query: string, items: readonly Item[]): Item[] {
  const options = { key: "label", limit: items.length, threshold: 0 };
  const matches = query ? fuzzysort.go(query, items, options).map(({ obj }) => obj) : [...items];
  const rank = ({ label, disabled }: Choice): number =>
    (label.replace(/…$/, "").toLowerCase() === query.toLowerCase() ? 0 : 2) + (disabled ? 1 : 0);
  return matches.sort((a, b) => rank(a) - rank(b));
}
