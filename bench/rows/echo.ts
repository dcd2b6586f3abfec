import { Desk, eachEditor, TTY9_EDITOR } from "../editors.ts";
import { scoped } from "../lab.ts";
import { FLOOD, largeFile, USUAL_FILE } from "../samples.ts";
import { echoTime } from "../typing.ts";

const row = { unit: "ms", target: { times: 2, of: "micro" } };

function echoIn(editor, files, prepare) {
  return scoped(async (scope) => {
    const terminal = await new Desk(scope, editor, files).openForTyping();
    await prepare?.(terminal);
    return echoTime(terminal);
  });
}

/** Leaves a program printing without end in the console, in plain view, and the focus in the editor. */
async function startFlood(terminal) {
  terminal.press("Alt-T");
  await terminal.shown(/bash-[\d.]+[$#]|:.*lab[$#]/);
  terminal.send("gcc -o flood flood.c && ./flood\r");
  await terminal.shown(/flood \d+ /);
  terminal.press("F6");
}

export async function* echo() {
  const usual = await eachEditor((editor) => echoIn(editor, USUAL_FILE));
  yield { ...row, work: "Key to echo", figures: usual };

  const tty9 = await echoIn(TTY9_EDITOR, { ...USUAL_FILE, "flood.c": FLOOD }, startFlood);
  yield {
    ...row,
    work: "Key to echo, with a flood in another tab",
    note: "the peers have no flood",
    figures: { ...usual, tty9 },
  };
}

export async function* largeEcho() {
  const large = largeFile(100);
  const figures = await eachEditor((editor) => echoIn(editor, large));
  yield { ...row, work: "Key to echo, in a 100 MB file", figures };
}
