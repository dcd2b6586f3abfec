import type { Services } from "../../kernel/plugin.ts";

export const CONSUMES = [
  ...(["workspace", "session", "commands", "input", "notify", "settings", "state"] as const),
  ...(["layout", "menus", "prompts", "tabManager", "openFiles"] as const),
] as const;

export type TreeServices = Pick<Services, (typeof CONSUMES)[number]>;
