import type { Widget } from "../../../widgets/widget.ts";
import type { Disposable } from "../../base/disposable.ts";
import type { TerminalSize, Tty } from "../../workspace/workspace.ts";
import type { EditorSession } from "../tabs/api.ts";

/** A terminal emulator as a widget, with scrollback, search, copy and `file:line` links. */
export interface TerminalView extends Widget, Disposable {
  readonly size: TerminalSize;
  /** Where relative `file:line` references start from. */
  folder: string;
  /** Shows bytes, escape sequences included. Resolves when it has caught up: await it in a loop. */
  write(data: string | Uint8Array): Promise<void>;
  /** Sends keys and size to a program until the result is disposed. Its output is yours to `write`. */
  connect(program: Pick<Tty, "write" | "resize"> & { reply?(data: string): void }): Disposable;
  /**
   * The rows from the top that have anything in them, or the cursor.
   * @internal
   */
  readonly usedRows: number;
  /**
   * Scrolls back to the first line that matches, unless that is in view.
   * @internal
   */
  revealFirst(pattern: RegExp): void;
  /** Empties it, scrollback included, and undoes the modes that a program left behind. */
  reset(): void;
}

/** What `document.getSession()` gives for a tab of type `terminal`. */
export interface ShellSession extends EditorSession {
  /** Types into the shell. */
  write(text: string): void;
}

export interface Terminals {
  /** Loads the emulator on first use. */
  createView(): Promise<TerminalView>;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    terminals: Terminals;
  }
}
