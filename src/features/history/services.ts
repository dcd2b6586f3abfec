import type { Services, SessionServices } from "../../kernel/plugin.ts";

export const SESSION_CONSUMES = [
  "workspace",
  "machine",
  "documents",
  "session",
  "settings",
  "notify",
  "run",
] as const;

export const CONSUMES = [
  "localHistory",
  "workspace",
  "documents",
  "commands",
  "tabManager",
  "prompts",
  "notify",
  "save",
  "diffs",
] as const;

export type HistorySessionServices = Pick<SessionServices, (typeof SESSION_CONSUMES)[number]>;
export type HistoryServices = Pick<Services, (typeof CONSUMES)[number]>;
