import type { Services } from "../../kernel/plugin.ts";

export const CONSUMES = [
  "workspace",
  "documents",
  "windows",
  "screen",
  "input",
  "commands",
  "notify",
  "state",
  "layout",
  "prompts",
  "quit",
  "tabManager",
  "textEditors",
  "dialog.file",
] as const;

export type SaveServices = Pick<Services, (typeof CONSUMES)[number]>;
