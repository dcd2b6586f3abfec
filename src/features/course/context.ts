import type { Standing } from "../../course/exchange/index.ts";
import type { Services } from "../../kernel/plugin.ts";

export const CONSUMES = [
  "commands",
  "coursework",
  "dialogs",
  "keymaps",
  "layout",
  "machine",
  "notify",
  "prompts",
  "save",
  "screen",
  "state",
  "tabManager",
  "workspace",
] as const;

export interface CourseContext extends Pick<Services, (typeof CONSUMES)[number]> {
  /** The copy of an assignment that this window is working on. */
  current(this: void): Standing | undefined;
}
