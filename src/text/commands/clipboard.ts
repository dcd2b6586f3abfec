import { EditorSelection, type EditorState, type StateCommand } from "@codemirror/state";
import { command, editRanges, selectedBlocks } from "./command.ts";
import { deleteLines } from "./lines.ts";

export interface Clip {
  readonly text: string;
  /** Copied with nothing selected: it is pasted above the cursor's line. */
  readonly wholeLines?: boolean;
}

function selectsNothing({ selection }: EditorState): boolean {
  return selection.ranges.every(({ empty }) => empty);
}

export function copied(state: EditorState): Clip {
  if (selectsNothing(state)) {
    const blocks = selectedBlocks(state);
    const text = blocks.map(({ first, last }) => `${state.sliceDoc(first.from, last.to)}\n`);
    return { text: text.join(""), wholeLines: true };
  }
  return {
    text: state.selection.ranges.map(({ from, to }) => state.sliceDoc(from, to)).join("\n"),
  };
}

const deleteSelected = command("delete.cut", (state) => state.replaceSelection(""));

/** Deletes what `copied` gives. */
export const deleteCopied: StateCommand = (target) =>
  (selectsNothing(target.state) ? deleteLines : deleteSelected)(target);

/** Puts text in exactly as it is. With as many lines as there are cursors, each gets one. */
export function paste({ text, wholeLines }: Clip, userEvent = "input.paste"): StateCommand {
  return command(userEvent, (state) => {
    if (wholeLines && selectsNothing(state) && state.selection.ranges.length === 1) {
      const { head } = state.selection.main;
      const changes = { from: state.doc.lineAt(head).from, insert: text };
      return { changes, selection: { anchor: head + text.length } };
    }
    const cursors = state.selection.ranges.length;
    const parts = cursors > 1 ? text.replace(/\n$/, "").split("\n") : [];
    if (parts.length !== cursors) return state.replaceSelection(text);
    return editRanges(state, ({ from, to }) => {
      const insert = parts.shift() ?? "";
      return { changes: { from, to, insert }, range: EditorSelection.cursor(from + insert.length) };
    });
  });
}
