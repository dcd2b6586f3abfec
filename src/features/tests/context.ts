import type { Services, SessionServices } from "../../kernel/plugin.ts";

export const TESTS_EDITOR = "tests";
/** The name of the run tab that Debug Test uses. */
export const DEBUG_RUN = "Debug Test";

export const SESSION_CONSUMES = ["diagnostics", "documents", "run", "workspace"] as const;

export type SessionContext = Pick<SessionServices, (typeof SESSION_CONSUMES)[number]>;

/** All are public but `tests`, which is this feature's session half. */
export const CONSUMES = [
  "commands",
  "debugger",
  "editors",
  "layout",
  "notify",
  "prompts",
  "run",
  "save",
  "tabManager",
  "tests",
  "workspace",
] as const;

export type TestsContext = Pick<Services, (typeof CONSUMES)[number]>;
