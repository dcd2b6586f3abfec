import type { Services } from "../../kernel/plugin.ts";

export const PROBLEMS_EDITOR = "problems";

/**
 * All are public but two, which only a feature with a half in each window needs: `problemReports`
 * is its session half, and `window` tells which half this is.
 */
export const CONSUMES = [
  "commands",
  "debugger",
  "diagnostics",
  "documents",
  "editors",
  "fileTree",
  "layout",
  "notify",
  "problemReports",
  "prompts",
  "run",
  "window",
  "tabManager",
  "textEditors",
  "workspace",
] as const;

export type ProblemsContext = Pick<Services, (typeof CONSUMES)[number]>;
