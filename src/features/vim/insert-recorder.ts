import type { Transaction } from "@codemirror/state";
import type { InsertModeChanges, Vim } from "@replit/codemirror-vim-core";
import { graphemes } from "../../base/graphemes.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import { insertCommand } from "./adapter/insert-keys.ts";

type Step = InsertModeChanges["changes"][number];

const WHITE_SPACE: Record<string, string> = { Enter: "\n", Tab: "\t" };

/**
 * Notes what goes in during insert mode, for `.`, counts and macros. It notes keys rather than
 * changes, so that a repeat indents and closes brackets to suit its own place.
 */
export class InsertRecorder {
  /** The key that the editor is about to act on. */
  key: KeyEvent | undefined;

  constructor(private readonly vim: Vim) {}

  note(transaction: Transaction): void {
    const record = this.vim.getVimGlobalState_().macroModeState.lastInsertModeChanges;
    if (record.maybeReset) record.changes = [];
    record.maybeReset = false;
    record.expectCursorActivityForChange = true;
    record.changes.push(...this.#stepsOf(transaction));
    this.key = undefined;
  }

  #stepsOf(transaction: Transaction): Step[] {
    const { name = "", text } = this.key ?? {};
    if (text && transaction.isUserEvent("input.overwrite")) return [[text]];
    const byKey = transaction.isUserEvent("input.type") || transaction.isUserEvent("delete");
    if (byKey && text) return [/^[\w ]$/.test(text) ? text : this.#press(text, text)];
    if (byKey && insertCommand(name)) return [this.#press(name, WHITE_SPACE[name])];

    // A paste or a completion: whatever changed just before the cursor.
    const { startState, changes } = transaction;
    const { head } = startState.selection.main;
    let steps: Step[] = [];
    changes.iterChanges((from, to, _start, _end, inserted) => {
      if (to !== head) return;
      const erasures = graphemes(startState.sliceDoc(from, to)).map(() => this.#press("Backspace"));
      steps = [...erasures, inserted.toString()];
    });
    return steps;
  }

  /** `text` is what the `.` register shows for it. */
  #press(key: string, text = ""): Step {
    return Object.assign(new this.vim.InsertModeKey(key, {}), { toString: () => text });
  }
}
