import { setTimeout as pause } from "node:timers/promises";
import { debugUntil, openAtBreakpoint, stopDebugging } from "../debugging.ts";
import { median, repeat } from "../figures.ts";
import { Lab, privateNode } from "../lab.ts";
import { round } from "../report.ts";
import { FLOOD, LOOP, LOOP_LINE } from "../samples.ts";

const FLOOD_MINUTES = 10;
const SAMPLES_PER_MINUTE = 12;
const DEBUG_RUNS = 100;

/** Compares the last fifth of the samples with the second: in the first, the heap finds its size. */
function flatness(work, samples) {
  const size = samples.length / 5;
  const fifths = [0, 1, 2, 3, 4].map((i) => median(samples.slice(i * size, (i + 1) * size)));
  return {
    work,
    note: `by fifths: ${fifths.map(round).join(", ")}`,
    unit: "MB",
    figures: { tty9: fifths[4], "the second fifth": fifths[1] },
    target: { times: 1.1, of: "the second fifth" },
  };
}

export async function* floodSoak(scope) {
  const lab = new Lab(scope, { "main.c": FLOOD }, { node: privateNode(scope) });
  const terminal = lab.start([...lab.tty9, "main.c"]);
  await terminal.shown("#include");
  await terminal.timeKey("F5", /flood \d+ /);
  const samples = await repeat(FLOOD_MINUTES * SAMPLES_PER_MINUTE, async () => {
    await pause(60_000 / SAMPLES_PER_MINUTE);
    return lab.memory();
  });
  // This fails if the flood has ended by itself.
  await terminal.timeKey("Ctrl-C", "Process exited with code: 130");
  yield flatness(`Memory at the end of ${FLOOD_MINUTES} minutes of flood`, samples);
}

export async function* debugSoak(scope) {
  const lab = new Lab(scope, { "main.c": LOOP }, { node: privateNode(scope) });
  const terminal = await openAtBreakpoint(lab, LOOP_LINE);
  const samples = await repeat(DEBUG_RUNS, async () => {
    await debugUntil(terminal, /total = 1\b/);
    await terminal.timeKey("F10", `Paused at main.c:${LOOP_LINE + 1}`);
    await stopDebugging(terminal);
    await terminal.still(300);
    return lab.memory();
  });
  yield flatness(`Memory at the end of ${DEBUG_RUNS} debug runs`, samples);
}
