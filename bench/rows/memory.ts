import { keyBytes } from "../../test/support/keys.ts";
import { Desk, eachEditor, TTY9_EDITOR } from "../editors.ts";
import { median, repeat } from "../figures.ts";
import { privateNode, scoped } from "../lab.ts";
import { USUAL_FILE } from "../samples.ts";
import { STATEMENT } from "../typing.ts";

const USERS = 30;
const PAGES = 10;

/** Types a line, and reads on through the file. */
async function edit(terminal) {
  await terminal.strike([...STATEMENT, ...Array(PAGES).fill(keyBytes("PageDown"))]);
  await terminal.still();
}

function memoryOf(editor, options) {
  return scoped(async (scope) => {
    const desk = new Desk(scope, editor, USUAL_FILE, options);
    await edit(await desk.openForTyping());
    return desk.memory();
  });
}

export async function* memory(scope) {
  const node = privateNode(scope);
  yield {
    work: "Memory, one user editing",
    unit: "MB",
    figures: await eachEditor((editor) => memoryOf(editor, { node })),
    target: { atMost: 85 },
  };
}

export async function* crowd(scope) {
  const node = privateNode(scope);
  const desks = await repeat(USERS, () => new Desk(scope, TTY9_EDITOR, USUAL_FILE, { node }));
  const terminals = await repeat(USERS, (i) => desks[i].open());
  await Promise.all(
    terminals.map((terminal) => {
      terminal.press("Down", "Down", "Down", "Down");
      return edit(terminal);
    }),
  );
  yield {
    work: `Memory for each of ${USERS} users editing at once`,
    unit: "MB",
    figures: { tty9: median(desks.map((desk) => desk.memory())) },
    target: { atMost: 45 },
  };
}
