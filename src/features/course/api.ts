import type { Listenable } from "../../base/emitter.ts";
import type { Standing } from "../../course/exchange/index.ts";

/** The copies of assignments that this session has come across. */
export interface Coursework extends Listenable<{ change: void }> {
  /** Of the copy that holds the file, or else of the only copy that is known. It reads nothing. */
  around(file: string | undefined): Standing | undefined;
  /** Reads a copy anew, and follows it from then on. */
  refresh(folder: string): Promise<void>;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    coursework: Coursework;
  }
}
