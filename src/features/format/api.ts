import type { Registration } from "../../base/disposable.ts";
import type { TextEditor } from "../editor/api.ts";

export interface Formatter {
  /** Its item in Edit > Format With. */
  readonly title: string;
  /** As the status line names them, in any case. */
  readonly languages: readonly string[];
  /** Gets the selection, or else the whole text. With no result, nothing is replaced. */
  format(text: string, editor: TextEditor): string | void | Promise<string | void>;
}

export interface Format {
  /** The last one added for a language is the one that Format Code uses. */
  addFormatter(formatter: Formatter): Registration;
  /** Formats the current file, as its own language unless another is given. */
  formatCode(language?: string): Promise<void>;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    format: Format;
  }
}
