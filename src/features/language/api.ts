import type { SourceDocument } from "../documents/api.ts";

/** What each window tells the session's checks. Plugins from outside do not see it. */
export interface CodeChecks {
  /** The user is looking at `document`, with the cursor on `line`. `isTyping` after a key that edited it. */
  noteCursor(document: SourceDocument, line: number, isTyping: boolean): void;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    codeChecks: CodeChecks;
  }
}
