import type { Listenable } from "../../base/emitter.ts";
import type { Repositories } from "./repositories.ts";

/** What there is of git before a repository has been found. */
export interface GitService extends Listenable<{ change: void }> {
  readonly enabled: boolean;
  readonly loaded: Repositories | undefined;
  load(): Promise<Repositories>;
  /** After the user may have changed files, or made a repository, in a terminal. */
  lookAgain(): void;
  /** A window has painted a frame. The search for repositories waits for the first. */
  notePainted(): void;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    git: GitService;
  }
}
