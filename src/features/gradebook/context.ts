import type { Services } from "../../kernel/plugin.ts";

export const GRADEBOOK_EDITOR = "gradebook";

export const CONSUMES = [
  "workspace",
  "commands",
  "notify",
  "prompts",
  "layout",
  "tabManager",
  "editors",
  "textEditors",
  "run",
  "debugger",
] as const;

export type Context = Pick<Services, (typeof CONSUMES)[number]>;
