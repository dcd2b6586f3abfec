import type { History } from "./history.ts";
import type { Tag } from "./store.ts";

export interface LocalHistory {
  /** Resolves to whether the version was kept. It never rejects. */
  keep(path: string, bytes: Buffer, tag: Tag): Promise<boolean>;
  /** Runs `act` unless local history is off. Gives false then, and where it fails. */
  record<T>(act: (history: History) => Promise<T>): Promise<T | false>;
  /** Resolves once the versions that were asked for so far have been written. */
  load(): Promise<History>;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    localHistory: LocalHistory;
  }
}
