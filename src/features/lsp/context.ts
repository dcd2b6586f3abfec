import { Emitter } from "../../base/emitter.ts";
import type { Services, SessionServices } from "../../kernel/plugin.ts";
import type { Setting } from "../../kernel/settings.ts";
import type { LanguageServers } from "./api.ts";

export const SESSION_CONSUMES = [
  "workspace",
  "machine",
  "session",
  "settings",
  "documents",
  "diagnostics",
  "notify",
  "trust",
  "run",
] as const;

export const WINDOW_CONSUMES = [
  "serverPool",
  "languages",
  "format",
  "commands",
  "textEditors",
  "tabManager",
  "documents",
  "workspace",
  "prompts",
  "notify",
] as const;

export type WindowContext = Pick<Services, (typeof WINDOW_CONSUMES)[number]>;

export interface ServersContext extends Pick<SessionServices, (typeof SESSION_CONSUMES)[number]> {
  readonly served: ServedFiles;
  readonly idleMinutes: Setting<number>;
}

export class ServedFiles extends Emitter<{ change: { path: string } }> implements LanguageServers {
  readonly #paths = new Set<string>();

  serves(path: string): boolean {
    return this.#paths.has(path);
  }

  set(path: string, isServed: boolean): void {
    if (isServed === this.serves(path)) return;
    this.#paths[isServed ? "add" : "delete"](path);
    this.emit("change", { path });
  }
}
