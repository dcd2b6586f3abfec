import { setTimeout as pause } from "node:timers/promises";
import { median } from "./figures.ts";

/** A line of C, with a keyword, a call, a string and numbers. */
export const STATEMENT = 'static int wanted = lookup(names[2], "alpha beta", 42) + extra * 3;';
const KEY_GAP_MS = 30;

/** Types the statement on an empty line, and gives the median time from a key to its echo. */
export async function echoTime(terminal) {
  const times = [];
  for (const [i, key] of [...STATEMENT].entries()) {
    const typed = STATEMENT.slice(0, i + 1);
    // A blank cannot be seen, nor can a key that steps over a bracket which the editor closed.
    if (key === " " || terminal.shows(typed)) terminal.send(key);
    else times.push(await terminal.time(key, typed));
    await pause(KEY_GAP_MS);
  }
  return median(times);
}
