import type { Listenable } from "../../base/emitter.ts";

/** Lets the checks that need no server stand back from the files that have one. */
export interface LanguageServers extends Listenable<{ change: { readonly path: string } }> {
  /** Whether a server reports this file's problems. `change` comes before its first. */
  serves(path: string): boolean;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    languageServers: LanguageServers;
  }
}
