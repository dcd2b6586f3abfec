import type { Services, SessionServices } from "../../kernel/plugin.ts";

export const SESSION_CONSUMES = [
  "workspace",
  "documents",
  "session",
  "settings",
  "run",
  "localHistory",
] as const;

export const CONSUMES = [
  "git",
  "workspace",
  "documents",
  "commands",
  "layout",
  "fileTree",
  "tabManager",
  "textEditors",
  "prompts",
  "dialogs",
  "notify",
  "save",
  "diffs",
  "screen",
] as const;

export type GitSessionServices = Pick<SessionServices, (typeof SESSION_CONSUMES)[number]>;
export type GitServices = Pick<Services, (typeof CONSUMES)[number]>;
