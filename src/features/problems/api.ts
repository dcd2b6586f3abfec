import type { Registration } from "../../base/disposable.ts";
import type { Listenable } from "../../base/emitter.ts";
import type { SourcePlace } from "../../run/problem.ts";
import type { TextEdit, TextRange } from "../../text/positions.ts";
import type { Reports } from "./reports.ts";

export type Severity = "error" | "warning" | "info";

export interface QuickFix {
  readonly label: string;
  /** They go together. An edit with no `path` is in the diagnostic's file. */
  readonly edits: readonly (Omit<TextEdit, "path"> & { readonly path?: string })[];
}

/** Its ranges are in the text as it is when it is set, and follow later edits. */
export interface Diagnostic {
  readonly severity: Severity;
  /** One line. */
  readonly message: string;
  readonly range: TextRange;
  /** What it means and the usual fix, in a sentence or two. */
  readonly explanation?: string;
  /** One whose text has been edited since is no longer offered. */
  readonly fixes?: readonly QuickFix[];
  readonly related?: readonly { readonly label: string; readonly place: SourcePlace }[];
}

/** One owner's diagnostics. Disposing it removes them. */
export interface DiagnosticCollection extends Registration {
  /** Replaces those of a file. */
  set(path: string, diagnostics: readonly Diagnostic[]): void;
  clear(): void;
}

export interface CollectionOptions {
  /**
   * Its diagnostics are a compiler's. One is hidden while the last build has a problem on its line.
   * After an edit, they replace what the compiler said of their file in that build.
   */
  readonly compiles?: boolean;
}

export interface Diagnostics extends Listenable<{ change: void }> {
  createCollection(owner: string, options?: CollectionOptions): DiagnosticCollection;
  /** Of every owner, where they are now. Those of builds and runs have the owner `run`. */
  of(path: string): (Diagnostic & { readonly owner: string })[];
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    diagnostics: Diagnostics;
    problemReports: Reports;
  }
}
