import { spawnSync } from "node:child_process";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { isInstalled } from "../../test/support/installed.ts";
import { median, repeat } from "../figures.ts";
import { Lab } from "../lab.ts";
import { dialUp } from "../modem.ts";
import { FLOOD } from "../samples.ts";

const FLOOD_MS = 3000;
const CUT_OFF_SECONDS = 15;
const [FLOODING, STOPPED] = [/flood \d+ /, "Process exited"];

/** Seconds from Ctrl-C until the screen says that the program has stopped. */
async function interrupt(terminal) {
  await terminal.shown((text) => FLOODING.test(text) && !text.includes(STOPPED));
  await pause(FLOOD_MS);
  const sentAt = performance.now();
  terminal.press("Ctrl-C");
  return ((await terminal.shownWithin(CUT_OFF_SECONDS * 1000, STOPPED)) - sentAt) / 1000;
}

async function inTty9(lab, connect) {
  const terminal = connect(lab, [...lab.tty9, "main.c"]);
  await terminal.shown("#include");
  const times = await repeat(3, () => {
    terminal.press("F5");
    return interrupt(terminal);
  });
  return median(times);
}

async function inTmux(lab, connect) {
  lab.run("gcc", "-o", "flood", "main.c");
  const options = ["-S", path.join(lab.place.env.TMPDIR, "tmux"), "-f", "/dev/null"];
  lab.scope.teardown(() => spawnSync("tmux", [...options, "kill-server"]));
  const script = `trap : INT; ./flood; echo; echo ${STOPPED}; read line`;
  const seconds = await interrupt(connect(lab, ["tmux", ...options, "new", "sh", "-c", script]));
  return seconds === Infinity ? `still flooding when cut off at ${CUT_OFF_SECONDS} s` : seconds;
}

export async function* flood(scope) {
  const connect = await dialUp(scope);
  const lab = () => new Lab(scope, { "main.c": FLOOD });
  const figures = { tty9: await inTty9(lab(), connect) };
  if (isInstalled("tmux")) figures.tmux = await inTmux(lab(), connect);
  yield {
    work: "Ctrl-C in a flood, over ssh at 56 kbit/s and 300 ms",
    unit: "s",
    figures,
    target: { atMost: 1 },
  };
}
