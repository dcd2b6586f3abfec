import { Menu } from "../../../widgets/menu.ts";
import type { Screen } from "../../../widgets/screen.ts";
import { Queue } from "../../base/async.ts";
import type { InputRouter } from "../../kernel/input-router.ts";
import type { Prompts } from "./api.ts";

export function createPrompts(screen: Screen, input: InputRouter): Prompts {
  const turns = new Queue();
  return {
    inTurn: (show) => turns.run(show),
    ask: (question, signal) =>
      turns.run(async () => (await import("./questions.ts")).ask(screen, input, question, signal)),
    askText: (question, signal) =>
      turns.run(async () =>
        (await import("./questions.ts")).askText(screen, input, question, signal),
      ),
    pick: async (options) => (await import("./pickers.ts")).pick(screen, input, options),
    choose: async (title, items) =>
      (await import("./pickers.ts")).choose(screen, input, title, items),
    menu: (at, entries) => new Menu({ at, entries }).open(screen),
  };
}
