import type { EditorState, TransactionSpec } from "@codemirror/state";
import type { Look, Span } from "../../../widgets/canvas.ts";
import type { Registration } from "../../base/disposable.ts";
import type { Listenable } from "../../base/emitter.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { Position, Tab } from "../tabs/api.ts";

/** One tab's text editor. */
export interface TextEditor {
  readonly tab: Tab;
  readonly state: EditorState;
  readonly cursor: Required<Position>;
  dispatch(...specs: TransactionSpec[]): void;
}

export interface LineDecoration {
  /** One cell in the gutter: column 0 for breakpoints, 1 for the paused line and problems. */
  readonly sign?: Span & { readonly column: 0 | 1 };
  /** Layered over the whole line. */
  readonly look?: Look;
  /** After the end of the line. */
  readonly note?: readonly Span[];
  /** Of two marks that want the same place, the higher has it. */
  readonly priority?: number;
}

/** Follows its line through edits. The file need not be open. Disposing it removes it. */
export interface LineMark extends Registration {
  readonly path: string;
  /** Counted from 0. */
  readonly line: number;
  decoration: LineDecoration;
}

export interface TextEditorEvents {
  gutterClick: { editor: TextEditor; line: number; button: "left" | "right" };
  /** An edit or a rename has changed where some marks of this file are. */
  marksMoved: { path: string };
}

export interface TextEditors extends Listenable<TextEditorEvents> {
  /** The focussed tab's, if it is a text editor. */
  readonly focused: TextEditor | undefined;
  /** That of `tabManager.currentFileTab`. */
  readonly current: TextEditor | undefined;
  of(tab: Tab): TextEditor | undefined;
  markLine(path: string, line: number, decoration: LineDecoration): LineMark;
  /** Sees each key before the editor does. Returning true takes it. */
  interceptKeys(interceptor: (key: KeyEvent, editor: TextEditor) => boolean): Registration;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    textEditors: TextEditors;
  }
}
