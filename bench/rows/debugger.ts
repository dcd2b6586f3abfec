import { isInstalled } from "../../test/support/installed.ts";
import { BareGdb } from "../bare-gdb.ts";
import { debugUntil, openAtBreakpoint, stopDebugging } from "../debugging.ts";
import { median, medians, repeat } from "../figures.ts";
import { Lab } from "../lab.ts";
import { LOOP, LOOP_LINE, recursion } from "../samples.ts";

const STEPS = 45;
const CHANGING = ["i", "total"];

function labWithLoop(scope) {
  const lab = new Lab(scope, { "main.c": LOOP });
  lab.run("gcc", "-g", "-o", "loop", "main.c");
  return lab;
}

/** tty9, paused in the loop, with the breakpoint taken away again. */
async function pausedInLoop(scope) {
  const terminal = await openAtBreakpoint(new Lab(scope, { "main.c": LOOP }), LOOP_LINE);
  await debugUntil(terminal, /total = 1\b/);
  terminal.press("F6", "F9");
  await terminal.still();
  return terminal;
}

async function cgdbBytes(scope) {
  const terminal = labWithLoop(scope).start(["cgdb", "-nx", "-q", "loop"]);
  await terminal.shown("(gdb)");
  await terminal.time(`tbreak ${LOOP_LINE}\rrun\r`, "checksum (values=");
  await terminal.time(`${CHANGING.map((name) => `display ${name}\r`).join("")}next\r`, /total = 8/);
  await terminal.still();
  // Enter repeats `next`, with no command to echo.
  return terminal.bytesPerKey(Array(STEPS).fill("\r"));
}

export async function* stepBytes(scope) {
  const terminal = await pausedInLoop(scope);
  await terminal.timeKey("F10", "total = 8");
  await terminal.still();
  const figures = { tty9: await terminal.bytesPerKey(Array(STEPS).fill(terminal.bytesOf("F10"))) };
  if (isInstalled("cgdb")) figures.cgdb = await cgdbBytes(scope);
  yield { work: "Bytes per debugger step", unit: "B", figures, target: { times: 1, of: "cgdb" } };
}

export async function* stepTime(scope) {
  const gdb = new BareGdb(labWithLoop(scope), "loop");
  await gdb.ask(`-break-insert -t main.c:${LOOP_LINE}`);
  await gdb.ask("-exec-run");
  await gdb.ask('-interpreter-exec console "record full"');
  const terminal = await pausedInLoop(scope);
  const rounds = await repeat(STEPS, async () => {
    await terminal.still(50);
    const { ms, line, value } = await gdb.step();
    const wanted = [`Paused at main.c:${line}`, ...CHANGING.map((n) => ` ${n} = ${value(n)}`)];
    await terminal.still(50);
    const tty9 = await terminal.timeKey("F10", (text) => wanted.every((it) => text.includes(it)));
    return { tty9, "bare gdb/MI": ms };
  });
  yield {
    work: "A step's line and locals on screen",
    unit: "ms",
    figures: medians(rounds),
    target: { times: 2, of: "bare gdb/MI" },
  };
}

export async function* overflow(scope) {
  const lab = new Lab(scope, { "main.c": recursion(1e9) });
  const terminal = await openAtBreakpoint(lab, 11);
  const times = await repeat(3, async () => {
    await debugUntil(terminal, /main +main.c:11/);
    const ms = await terminal.timeKey("F8", /stack overflow/i);
    await stopDebugging(terminal);
    return ms;
  });
  yield {
    work: "Stack overflow named, from Continue",
    unit: "ms",
    figures: { tty9: median(times) },
    target: { atMost: 3000 },
  };
}
