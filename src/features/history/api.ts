import type { History } from "./history.ts";
import type { Tag } from "./store.ts";

export interface LocalHistory {
  /** Resolves to whether the version was kept. It never rejects. */
  keep(path: string, bytes: Buffer, tag: Tag): Promise<boolean>;
  load(): Promise<History>;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    localHistory: LocalHistory;
  }
}
