import { setTimeout as pause } from "node:timers/promises";
import { Desk, TTY9_EDITOR } from "../editors.ts";
import { elapsed, median, medians, repeat } from "../figures.ts";
import { Lab, privateNode, scoped } from "../lab.ts";
import { USUAL_FILE } from "../samples.ts";
import { echoTime, STATEMENT } from "../typing.ts";

/** The product's, before a check. */
const PAUSE_MS = 400;
const OFF = "both off";

const settings = (isOn) => ({
  ".config/tty9/settings.json": JSON.stringify({
    language: { check: isOn },
    git: { enabled: isOn },
    languageServers: { enabled: false },
  }),
});

/** Types in a file that git tracks, with the checks and git both on or both off. */
function typing(isOn, node) {
  return scoped(async (scope) => {
    const desk = new Desk(scope, TTY9_EDITOR, USUAL_FILE, { home: settings(isOn), node });
    const identity = ["-c", "user.name=Bench", "-c", "user.email=bench@example.org"];
    for (const words of ["init", "add .", "commit -m Start"]) {
      desk.run("git", ...identity, ...words.split(" "));
    }
    const terminal = await desk.openForTyping();
    const ms = await echoTime(terminal);
    terminal.press("Enter");
    if (isOn) await terminal.shown(/\d errors?/);
    await terminal.strike([...STATEMENT.slice(0, 10)]);
    await terminal.still();
    return { ms, MB: desk.memory() };
  });
}

export async function* languageCost(scope) {
  const node = privateNode(scope);
  const rounds = await repeat(3, async () => ({
    tty9: await typing(true, node),
    [OFF]: await typing(false, node),
  }));
  const figures = (unit) => ({
    tty9: median(rounds.map((round) => round.tty9[unit])),
    [OFF]: median(rounds.map((round) => round[OFF][unit])),
  });
  const work = (what) => `${what}, with checks as you type and git`;
  yield {
    work: work("Key to echo"),
    unit: "ms",
    figures: figures("ms"),
    target: { times: 1.1, of: OFF },
  };
  yield { work: work("Memory"), unit: "MB", figures: figures("MB"), target: { plus: 5, of: OFF } };
}

export async function* mistake(scope) {
  const GCC = "`gcc -fsyntax-only`";
  const lab = new Lab(scope, USUAL_FILE, { home: settings(true) });
  const terminal = lab.start([...lab.tty9, "sample.c:5"]);
  await terminal.shown("#include");
  await terminal.still();
  const rounds = await repeat(9, async () => {
    const typed = `\x1b[200~int broken = missing;\x1b[201~${terminal.bytesOf("Down")}`;
    const tty9 = (await terminal.time(typed, "1 error")) - PAUSE_MS;
    await terminal.timeKey("Ctrl-Z", (text) => !text.includes("1 error"));
    await pause(PAUSE_MS);
    return { tty9, [GCC]: elapsed(() => lab.run("gcc", "-fsyntax-only", "sample.c")) };
  });
  yield {
    work: "A mistake marked, after the pause",
    unit: "ms",
    figures: medians(rounds),
    target: { times: 1.5, of: GCC },
  };
}
