import type { Listenable } from "../../base/emitter.ts";

/** Whether the workspace's own code may run unasked: its plugins, and what language servers run. */
export interface Trust extends Listenable<{ change: void }> {
  readonly isTrusted: boolean;
  /** Resolves once it is stored. */
  set(isTrusted: boolean): Promise<void>;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    trust: Trust;
  }
}
