// The waits that people feel: one edit of a two-file program, a second's thought, and then the key.
import { setTimeout as pause } from "node:timers/promises";
import { openAtBreakpoint, stopDebugging } from "../debugging.ts";
import { medians, repeat } from "../figures.ts";
import { Lab } from "../lab.ts";

const THOUGHT_MS = 1000;
const ROUNDS = 9;
const BUILD = 'gcc -g *.c -o "$TMPDIR/a.out"';
const home = { ".config/tty9/settings.json": '{ "languageServers": { "enabled": false } }' };

const FILES = {
  "main.c": `#include <stdio.h>
#include "marks.h"
int main(void) {
    int version = 100;
    int marks[3] = {0};
    printf("Marks %d? ", version);
    fflush(stdout);
    if (scanf("%d %d %d", &marks[0], &marks[1], &marks[2]) != 3) return 0;
    printf("%.1f\\n", average(marks, 3));
    return 0;
}
`,
  "marks.h": "double average(const int *marks, int count);\n",
  "marks.c": `#include <stdlib.h>
#include "marks.h"
double average(const int *marks, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) sum += abs(marks[i]);
    return sum / count;
}
`,
};

/** Gives `version` a new value, which the program then shows. */
async function edit(terminal, version) {
  terminal.press("Ctrl-P");
  await terminal.time("main.c:4:22\r", / 4:22 /);
  terminal.press("Backspace", "Backspace", "Backspace");
  await terminal.time(String(version), `version = ${version};`);
  await pause(THOUGHT_MS);
}

/** Milliseconds from Enter at a shell's prompt until the screen shows `wanted`. */
async function inShell(lab, command, wanted) {
  const shell = lab.start(["env", "PS1=ready>", "bash", "--norc"]);
  await shell.shown("ready>");
  await shell.time(command, command);
  const ms = await shell.time("\r", wanted);
  await shell.hangUp();
  return ms;
}

export async function* runWait(scope) {
  const GCC = "`gcc -g *.c && ./a.out`";
  const lab = new Lab(scope, FILES, { home });
  const terminal = lab.start([...lab.tty9, "main.c"]);
  await terminal.shown("#include");
  const finish = () => terminal.timeKey("Ctrl-D", "Process exited");
  await terminal.timeKey("F5", "Marks 100?");
  await finish();
  const rounds = await repeat(ROUNDS, async (round) => {
    const prompt = `Marks ${101 + round}?`;
    await edit(terminal, 101 + round);
    const tty9 = await terminal.timeKey("F5", prompt);
    await finish();
    await terminal.still(THOUGHT_MS / 2);
    return { tty9, [GCC]: await inShell(lab, `${BUILD} && "$TMPDIR/a.out"`, prompt) };
  });
  yield {
    work: "F5 to the program's prompt, checks on",
    unit: "ms",
    figures: medians(rounds),
    target: { times: 1, of: GCC },
  };
}

export async function* debugWait(scope) {
  const GDB = "that build, then `gdb -batch -ex start`";
  const lab = new Lab(scope, FILES, { home });
  const terminal = await openAtBreakpoint(lab, 5);
  async function debug(version) {
    const value = new RegExp(`version +(= )?${version}\\b(?!;)`);
    const ms = await terminal.timeKey(
      "F8",
      (text) => text.includes("Paused at") && value.test(text),
    );
    await stopDebugging(terminal);
    await terminal.still(THOUGHT_MS / 2);
    return ms;
  }
  await debug(100);
  const rounds = await repeat(ROUNDS, async (round) => {
    await edit(terminal, 101 + round);
    const tty9 = await debug(101 + round);
    const command = `${BUILD} && gdb -nx -batch -ex start "$TMPDIR/a.out"`;
    return { tty9, [GDB]: await inShell(lab, command, `version = ${101 + round}`) };
  });
  yield {
    work: "F8 to the first pause",
    unit: "ms",
    figures: medians(rounds),
    target: { times: 0.75, of: GDB },
  };
}
