import { EditorSelection } from "@codemirror/state";
import { stepGrapheme } from "../../../text/cells.ts";
import { command, editRanges, type Command } from "../../../text/commands/command.ts";
import * as deletion from "../../../text/commands/deletion.ts";
import { indent } from "../../../text/commands/lines.ts";
import * as motion from "../../../text/commands/motion.ts";
import { insertNewline, typeText } from "../../../text/commands/typing.ts";

/** What keys do in insert mode when `.`, a macro or a mapping presses them. */
const INSERT_KEYS: Record<string, Command> = {
  Enter: insertNewline,
  Tab: indent,
  Backspace: deletion.deleteBackward,
  Delete: deletion.deleteForward,
  "Ctrl-W": deletion.deleteWordBackward,
  "Ctrl-U": deletion.deleteToLineStart,
  Left: motion.go(motion.left),
  Right: motion.go(motion.right),
  Up: motion.go(motion.up),
  Down: motion.go(motion.down),
  Home: motion.go(motion.lineStart),
  End: motion.go(motion.lineEnd),
};

/** By our name for the key or the browser's, or by the character that it types. */
export function insertCommand(key: string): Command | undefined {
  return [...key].length === 1 ? typeText(key) : INSERT_KEYS[key.replace("Arrow", "")];
}

/** Typing in replace mode. At the end of a line it adds. */
export function overwrite(insert: string): Command {
  return command("input.overwrite", (state) =>
    editRanges(state, ({ from }) => {
      const to = Math.min(stepGrapheme(state.doc, from, true), state.doc.lineAt(from).to);
      return { changes: { from, to, insert }, range: EditorSelection.cursor(from + insert.length) };
    }),
  );
}
