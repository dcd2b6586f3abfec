// `preferences`.
import type { ElementSpec } from "../../widgets/form/spec.ts";
import type { Context, Keeper } from "./context.ts";
import { branches, elementSpec } from "./form-elements.ts";
import { extend } from "./objects.ts";
import { createEvents, only } from "./plugin.ts";

export function preferences(context: Context): object {
  return extend(createEvents(context, only(context, "preferences", "")).api, {
    activate: () => context.services.commands.run("openpreferences"),
    add(sections: unknown, keeper?: Keeper) {
      for (const [section, headings] of branches(sections)) {
        for (const [heading, rows] of branches(headings)) {
          const elements = (): ElementSpec[] =>
            branches(rows).map(([title, row]) => elementSpec(context, { title, ...row }));
          context.own(context.services.preferences.add(`${section}: ${heading}`, elements), keeper);
        }
      }
    },
  });
}
