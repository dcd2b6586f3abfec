import type { Services } from "../../kernel/plugin.ts";

export const CONSUMES = [
  "commands",
  "textEditors",
  "tabManager",
  "documents",
  "prompts",
  "notify",
  "workspace",
  "window",
  "layout",
] as const;

export type LanguagesContext = Pick<Services, (typeof CONSUMES)[number]>;

/** How long typing must rest before something appears that the user did not ask for. */
export function pauseMs({ window }: Pick<LanguagesContext, "window">): number {
  return window.terminals.slow ? 1000 : 80;
}
