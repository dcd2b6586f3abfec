import type { Registration } from "../../base/disposable.ts";

/** Quit asks only where something would be lost or ended, and asks once. */
export interface Quit {
  /** Names what quitting would end now, such as `main.c` or `vim`. */
  addActivities(running: () => readonly string[] | Promise<readonly string[]>): Registration;
  /**
   * A guard with something at stake asks the user, and says whether to go on. Its question should
   * end with `alsoEnds`, a sentence about the activities, or "". Otherwise it gives `undefined`.
   */
  addGuard(guard: (alsoEnds: string) => Promise<boolean | undefined>): Registration;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    quit: Quit;
  }
}
