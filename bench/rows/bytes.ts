import { setTimeout as pause } from "node:timers/promises";
import { Desk, EDITORS, TTY9_EDITOR } from "../editors.ts";
import { median, pluck, repeat } from "../figures.ts";
import { USUAL_FILE } from "../samples.ts";
import { StockBlessed } from "../stock-blessed.ts";
import { SIZE } from "../terminal.ts";
import { STATEMENT } from "../typing.ts";

const [LINES, PAGES] = [60, 20];
const IDLE_SECONDS = 20;

/** One sitting, through all of the work. tty9's screens are also given to `baseline`. */
async function sitting(desk, baseline) {
  const terminal = await desk.open();
  const copy = () => baseline?.copy(terminal.buffer);
  const [own, stock] = [{}, {}];
  async function count(name, keys) {
    copy();
    const before = baseline?.bytes;
    own[name] = await terminal.bytesPerKey(keys, copy);
    stock[name] = (baseline?.bytes - before) / keys.length;
  }
  const times = (length, key) => Array(length).fill(terminal.bytesOf(key));
  async function prepare(keys) {
    await terminal.strike(keys);
    await terminal.still();
  }

  await terminal.still();
  copy();
  [own.first, stock.first] = [terminal.bytes, baseline?.bytes];

  const { insert = "", leaveInsert = "" } = desk.editor;
  await prepare([...times(4, "Down"), ...insert]);
  await count("character", [...STATEMENT]);

  // From the bottom row, each Down scrolls.
  await prepare([...leaveInsert, ...times(1, "Home"), ...times(SIZE.rows, "Down")]);
  await count("line", times(LINES, "Down"));
  await count("page", times(PAGES, "PageDown"));

  const before = terminal.bytes;
  const wakeUps = await repeat(IDLE_SECONDS, async () => {
    const soFar = desk.wakeUps();
    await pause(1000);
    return desk.wakeUps() - soFar;
  });
  own.idle = terminal.bytes - before;
  own.wakeUps = median(wakeUps);
  own.allWakeUps = wakeUps.reduce((sum, count) => sum + count);
  return { [desk.editor.name]: own, ...(baseline && { blessed: stock }) };
}

export async function* bytes(scope) {
  // Counts do not depend on speed, so the editors can all sit at once.
  const sittings = EDITORS.map((editor) => {
    const baseline = editor === TTY9_EDITOR ? new StockBlessed(scope) : undefined;
    return sitting(new Desk(scope, editor, USUAL_FILE), baseline);
  });
  const lone = sitting(new Desk(scope, TTY9_EDITOR, { "sample.c": USUAL_FILE["sample.c"] }));
  const [{ tty9: alone }, ...all] = await Promise.all([lone, ...sittings]);
  const results = Object.assign({}, ...all);
  const row = (work, key, target, unit = "B") => ({
    work,
    unit,
    figures: pluck(results, key),
    target,
  });
  yield row("Bytes per typed character", "character", { times: 0.5, of: "vim" });
  const line = row("Bytes per line scrolled", "line", { times: 1, of: "vim" });
  const { vim } = line.figures;
  yield {
    ...line,
    note: "one file in the tree",
    figures: { tty9: alone.line, ...(vim && { vim }) },
  };
  yield { ...line, note: `${Object.keys(USUAL_FILE).length} files in the tree` };
  yield row("Bytes per page down", "page", { times: 1, of: "vim" });
  yield row("Bytes to first screen", "first", { times: 1.5, of: "vim" });
  yield row(`Bytes in ${IDLE_SECONDS} s of idling`, "idle", { atMost: 0 });
  yield {
    ...row("Wake-ups when idle, in the median second", "wakeUps", { atMost: 1 }, "a second"),
    note: `tty9 had ${results.tty9.allWakeUps} in all`,
  };
}
