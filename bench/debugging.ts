/** Opens `main.c` in tty9, with a breakpoint on `line`. */
export async function openAtBreakpoint(lab, line) {
  const terminal = lab.start([...lab.tty9, `main.c:${line}`]);
  await terminal.shown("#include");
  terminal.press("F9");
  await terminal.shown("●");
  return terminal;
}

/** Starts a debug run. Gives the milliseconds until it has paused, with `local` on the screen. */
export function debugUntil(terminal, local) {
  return terminal.timeKey("F8", (text) => text.includes("Paused at") && local.test(text));
}

export async function stopDebugging(terminal) {
  await terminal.timeKey("Shift-F5", (text) => !/Paused at| Running|Continue/.test(text));
}
