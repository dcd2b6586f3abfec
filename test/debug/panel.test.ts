// The debugger as a user meets it: the built program, real gcc, real gdb and real debugpy.
import { execFileSync } from "node:child_process";
import test from "ava";
import { launchWith } from "../plugins/support.ts";
import { tempFolder } from "../support/folders.ts";
import { launch, project } from "../support/ide.ts";
import { TTY9 } from "../support/installed.ts";
import { testIf, testWith } from "../support/programs.ts";
import { until } from "../support/until.ts";
import { hasDebugpy } from "./sessions.ts";

const withGdb = testWith("gdb", test.serial);

const LIST = {
  "list.h": `typedef struct node { int value; struct node *next; } node;
node *push(node *head, int v);
`,
  "list.c": `#include <stdlib.h>
#include "list.h"

node *push(node *head, int v) {
    node *n = malloc(sizeof *n);
    n->value = v;
    n->next = head;
    return n;
}
`,
  "main.c": `#include <stdio.h>
#include "list.h"

int main(void) {
    int count = 0, sum = 0;
    node *head = NULL;
    printf("How many? ");
    scanf("%d", &count);
    for (int i = 1; i <= count; i++) {
        head = push(head, i * 7);
        sum += i;
    }
    printf("sum %d\\n", sum);
    return 0;
}
`,
};

async function answer(ide, text) {
  await ide.see(/(?<!")How many\? /);
  ide.type(`${text}\n`);
}

function leavesNoDebugger(ide) {
  return until(() =>
    ide.project.processes().every(({ command }) => !/(^|\/)gdb |debugpy/.test(command)),
  );
}

withGdb("by keyboard: break, type input, step every way, and look at the heap", async (t) => {
  const ide = await launch(t, { files: LIST, open: "list.c:6" });
  await ide.see("n->value");
  ide.press("F9");
  await ide.see(/● +6 /);
  ide.press("F8");
  await ide.see("list.c - Running", /(?<!")How many\? /);
  await answer(ide, 3);
  await ide.see("list.c - Paused");
  await ide.see("Paused at list.c:6", /●▶ +6 /, /push +list.c:6/, /main +main.c:10/);
  await ide.see("head = NULL", "v = 7", "● list.c:6", "n → {value");

  ide.press("F10", "F10");
  await ide.see("Paused at list.c:8");
  ide.command("Step Back");
  await ide.see("Paused at list.c:7");
  ide.press("Shift-F11");
  await ide.see("Paused at main.c:10", /▶ +10 /, "count = 3");
  ide.press("F10", "F10", "F10");
  await ide.see("i = 2 *");
  ide.press("F7");
  await ide.see("Paused at list.c:5", "v = 14");

  ide.press("F8", "F8");
  await ide.see("v = 21");
  ide.press("F12");
  await ide.see("n Over");
  ide.type("m");
  await ide.see("Memory Diagram", /value 14.*\n.*next +●/, "▶ list.c:6");
  ide.type("n");
  await ide.see(/value 21 *\*/, "▶ list.c:7");
  ide.type("bb");
  await ide.see(/[Hh]istory starts here/);
  ide.type("c");
  await ide.see("sum 6", "Process exited with code: 0");
  await ide.seeNo("Call Stack");
  await leavesNoDebugger(ide);
});

withGdb("by mouse: break, open and set values, watch, and ask in Immediate", async (t) => {
  const ide = await launch(t, { files: LIST, open: "main.c", cols: 120, rows: 40 });
  const line = await ide.find(" 11 ");
  await ide.click(line);
  await ide.click("F8 Debug");
  await answer(ide, 3);
  await ide.see("Paused at main.c:11");
  await ide.click("▸ head → ");
  await ide.see("value = 7", "next = NULL");
  await ide.click("   sum = 0");
  await ide.see("Set sum");
  ide.type("100\n");
  await ide.see("sum = 100");
  await ide.click("+ add");
  await ide.see("Add Watch");
  ide.type("sum * 2\n");
  await ide.see("sum * 2 = 200");

  await ide.click("●▶", { button: 2 });
  await ide.click("Condition");
  await ide.see("Condition at main.c:11");
  ide.type("i == 3\n");
  await ide.see("◆ main.c:11 if i == 3");
  await ide.click("Go Over");
  await ide.see("i = 3 *", "value = 21 *", "sum * 2 = 206 *");

  ide.command("Show Immediate");
  await ide.see("an expression, or a gdb command");
  ide.type("head->next->value + 1000\n");
  await ide.see("1014");
  ide.type("info frame\n");
  await ide.see(/Saved registers|Arglist/);

  await ide.click("▾ head → ", { button: 2 });
  await ide.click("Show Bytes");
  await ide.see(/ 15 00 00 00 /);
  ide.command("Show Disassembly");
  await ide.see(/▶ [\da-f]+ {2}\w+/);
  ide.command("Show Registers");
  await ide.see(/ (rax|x0) = /);
  ide.press("Shift-F5");
  await leavesNoDebugger(ide);
});

withGdb(
  "with no breakpoint: pause in main, run to cursor, watchpoint, pause, restart",
  async (t) => {
    const ide = await launch(t, { files: LIST, open: "main.c", cols: 120, rows: 40 });
    await ide.see("How many");
    ide.press("F8", "F10", "F10");
    await ide.see(/Paused at main.c:[67]/, "count = 0");
    ide.press("F8");
    await ide.see(/│ Running/);
    // Steps count as typed ahead at first, and Pause then drops them.
    await until(() => {
      ide.press("F10");
      return ide.shows("Pause it first");
    });
    ide.press("Shift-F8");
    await ide.see("Paused at main.c:8", "library call");
    ide.command("Restart Debugging");
    await ide.see(/Paused at main.c:[45]/);

    await ide.click("sum += i");
    ide.command("Run to Cursor");
    ide.press("F6");
    await ide.see(/(?<!")How many\? /);
    ide.type("2\n");
    await ide.see("Paused at main.c:11");
    await ide.click("   sum = 0", { button: 2 });
    await ide.click("Pause on Change");
    await ide.see("◆ sum changes");
    ide.press("F8", "F8");
    await ide.see("sum = 3 *");

    // Letters are still steps after a restart, and never reach the source after the end.
    ide.type("rnn");
    await ide.see(/Paused at main.c:[67]/, "count = 0");
    await ide.click("main.c - Paused");
    ide.type("0\n");
    ide.press("F12");
    ide.type("c");
    await ide.see("The program has ended");
    ide.type("nn");
    ide.press("F12");
    await ide.seeNo("Not debugging");
    t.false(ide.shows("main.c ●"));
  },
);

withGdb("breakpoints follow edits, persist, and are changed during a run", async (t) => {
  const lab = project(t, LIST);
  const ide = await lab.open("main.c:3", { cols: 120, rows: 40 });
  await ide.see("How many");
  ide.press("F9", "Up", "Enter", "Ctrl-S");
  await ide.see(/● +4\b/);
  ide.command("Add Watch");
  await ide.see("An expression to show");
  ide.type("count + 1\n");
  await ide.see("● main.c:4", "count + 1");
  await until(() => lab.read("main.c").includes('\n\n#include "list.h"'));
  await lab.endSessions();

  const again = await lab.open("main.c", { cols: 120, rows: 40 });
  await again.see(/● +4\b/);
  again.press("F8");
  await again.see(/● main.c:[56] from 4/, /●▶ +[56] /, "count + 1 = ");

  // The program waits for its input, so these breakpoints are set while it runs.
  again.press("F8");
  await again.see(/(?<!")How many\? /, /│ Running/);
  const setOn = async (code, command, title, text) => {
    await again.click(code);
    again.command(command);
    await again.see(title);
    again.type(`${text}\n`);
  };
  await setOn("head = push", "Set Breakpoint Log Message", "Log Message at", "turn {i}");
  await setOn("sum += i", "Set Breakpoint Ignore Count", "Ignore Count at", "2");
  await again.click('printf("sum');
  again.press("F9");
  await again.see("◆ main.c:12 after 2", "● main.c:14");
  again.press("F6");
  again.type("5\n");
  await again.see("Paused at main.c:12", "i = 3", "turn 1", "turn 3");

  await again.click("sum += i");
  again.command("Enable or Disable Breakpoint");
  await again.see("○ main.c:12");
  again.press("Ctrl-End", "Enter", "F8");
  await again.see("Paused at main.c:14", "turn 5", "main.c was edited");

  process.kill(lab.processes().find(({ command }) => /^gdb /.test(command)).pid, "SIGKILL");
  await again.see("gdb ended unexpectedly");
  await again.seeNo("Call Stack");
  await leavesNoDebugger(again);
});

withGdb("a crash is shown at the user's line, in plain words, with its values", async (t) => {
  const files = {
    "main.c": `#include <string.h>
struct user { char *name; };
int dive(int n) { return dive(n + 1) + 1; }
int main(void) {
    struct user ada = {0}, *who = &ada;
    int deep = 0;
    if (deep) dive(0);
    return strlen(who->name);
}
`,
  };
  const ide = await launch(t, { files, open: "main.c", cols: 120, rows: 40 });
  await ide.see("strlen");
  ide.press("F8", "F8");
  await ide.see(
    "Crashed at main.c:8",
    "who->name = NULL",
    "library call",
    "Null pointer used in main",
  );

  ide.command("Restart Debugging");
  await ide.see(/Paused at main.c:[45]/);
  const program = ide.project.processes().find(({ command }) => /^\S+\/main\s*$/.test(command));
  process.kill(program.pid, "SIGPIPE");
  ide.press("F8");
  await ide.see("SIGPIPE: Broken pipe", "wrote to a pipe");

  ide.command("Restart Debugging");
  await ide.see(/Paused at main.c:[45]/);
  await ide.click("if (deep)");
  ide.command("Run to Cursor");
  await ide.see("Paused at main.c:7");
  await ide.click("   deep = 0");
  await ide.see("Set deep");
  ide.type("1\n");
  await ide.see("deep = 1");
  ide.press("F8");
  await ide.see("Crashed at main.c:3", /stack overflow/i, /main +main.c:7|more/);

  // On a small screen the diagram shows the innermost call, and leaves the explanation in view.
  ide.resize(80, 24);
  ide.command("Show Memory Diagram");
  await ide.see("more ↑", "┌ dive", "Crashed at main.c:3");
});

testWith("g++", test.serial)(
  "C++ under a sanitizer: containers, a deep stack, a report",
  async (t) => {
    const files = {
      ".c9/runners/Checked.run": JSON.stringify({
        build: { language: "c++", sources: "file", sanitize: true },
        cmd: ["$program"],
        selector: "source.cpp",
        debugger: "gdb",
      }),
      "main.cpp": `#include <list>
int dive(int *cells, int depth) {
    return depth ? dive(cells, depth - 1) : cells[2];
}
int main() {
    std::list<float> prices{0.1f, 2.7f};
    return dive(new int[2], 1100);
}
`,
    };
    const ide = await launch(t, { files, open: "main.cpp", cols: 120, rows: 40 });
    await ide.see("prices");
    ide.press("F8", "F8");
    await ide.see(
      "Crashed at main.cpp:3",
      "Buffer overrun in dive",
      "depth = 0",
      /\d\+ more calls/,
    );
    ide.press("F12");
    ide.type("<<<<<");
    await ide.see("1096 more calls", /main +main.cpp:7/, "prices = {0.1, 2.7}");
    await ide.click("▸ prices");
    await ide.see("[1] = 2.7");
    await ide.click("1096 more calls");
    await ide.see(/(dive +main.cpp:3.*\n.*){12}/);
  },
);

test.serial("without gdb, the console says how to get it", async (t) => {
  const PATH = tempFolder(t);
  execFileSync("sh", ["-c", 'for name in gcc as ld nm; do ln -s "$(command -v $name)" .; done'], {
    cwd: PATH,
  });
  const ide = await project(t, { "main.c": "int main(void) {}" }, { env: { PATH } }).open("main.c");
  await ide.see("F8 Debug");
  ide.press("F8");
  await ide.see("Could not start gdb: it is not installed", "apt install gdb");
  await ide.seeNo("Breakpoints");
});

testIf(
  hasDebugpy,
  "debugpy",
  test.serial,
)("Python debugs in the same panel", async (t) => {
  const files = {
    "sum.py": 'count = int(input("How many? "))\nitems = [count]\nprint(items[count])\n',
  };
  const ide = await launch(t, { files, open: "sum.py:2" });
  await ide.see("items");
  ide.press("F9", "F8");
  await ide.see(/(?<!")How many\? /);
  ide.type("4\n");
  await ide.see("Paused at sum.py:2", "count = 4");
  ide.press("F10");
  await ide.see("items = [4]");
  ide.press("F8");
  await ide.see("Crashed at sum.py:3", "IndexError");
  ide.press("F8");
  await ide.see("Process exited with code: 1");
  await leavesNoDebugger(ide);
});

withGdb("a step with two changing values costs under 255 bytes", async (t) => {
  const files = {
    "main.c": `int main(void) {
    int total = 0, step = 1;
    for (int i = 0; i < 1000; i++) {
        total += step++;
        step += total++ % 7;
    }
    return 0;
}
`,
  };
  const ide = await launch(t, { files, open: "main.c:4" });
  await ide.see("total");
  ide.press("F9", "F8");
  await ide.see("Paused at main.c:4", "total = 0");
  const lines = Array.from({ length: 5 }, () => [5, 3, 4]).flat();
  const before = ide.output.length;
  for (const line of lines) {
    ide.press("F10");
    await ide.see(`Paused at main.c:${line}`);
  }
  const sent = ide.output.slice(before);
  t.log(`${Math.round(Buffer.byteLength(sent) / lines.length)} bytes a step`);
  t.true(Buffer.byteLength(sent) / lines.length < 255);
});

/** The sample in docs/debugging.md. */
const OWN_DEBUGGER = `module.exports = {
  consumes: ["debugger"],
  setup({ debugger: debug }) {
    debug.registerDebugger("mine", {
      prepare: ({ target, stopOnEntry }) => ({
        adapter: ${JSON.stringify([process.execPath, TTY9, "dap"])},
        launch: { program: target.program, args: target.args, cwd: target.cwd, stopOnEntry },
      }),
    });
    debug.registerSection({
      caption: "Depth",
      index: 150,
      rows: () => [{ id: "depth", spans: [{ text: debug.frames.length + " calls" }] }],
    });
  },
};`;

withGdb("under a plugin's debugger: threads, frames, and a huge array in pages", async (t) => {
  const files = {
    ".c9/runners/Mine.run": JSON.stringify({
      build: { language: "c", sources: "file" },
      cmd: ["$program"],
      selector: "source.c",
      debugger: "mine",
    }),
    "größe a.c": `#include <pthread.h>
#include <stdlib.h>
int big[1000000];
void inner(int depth) {
    big[100] = depth;
}
void *work(void *unused) {
    int job = 41;
    inner(job + 1);
    return unused;
}
int main(void) {
    pthread_t worker;
    int waiting = 7;
    pthread_create(&worker, NULL, work, NULL);
    return pthread_join(worker, NULL) + waiting;
}
`,
  };
  const ide = await launchWith(t, { "mine.js": OWN_DEBUGGER }, { files, open: ["größe a.c:6"] });
  await ide.see("inner");
  ide.press("F9", ...Array(9).fill("Down"), "F9", "F8");
  await ide.see("Paused at größe a.c:15", "Runner: Mine", "Depth", "1 calls");
  ide.press("F8");
  await ide.see("Paused at größe a.c:6", "depth = 42", "This is another thread");
  ide.press("F12");
  ide.type("<");
  await ide.see("job = 41", /▷ +9 /);
  await ide.click("1 main", { fromRow: (await ide.find("Threads")).y });
  await ide.see(/worker = \d+/, /│ +waiting = 7/);
  await ide.click("Globals");
  await ide.click("▸ big");
  await ide.see("[0] = 0");
  ide.press(...Array(101).fill("Down"));
  await ide.see("… 999900 more");
  ide.press("Enter");
  await ide.see("[100] = 42");
});

withGdb("a condition that gdb refuses is said at once, and a macro is no such one", async (t) => {
  const source = `#define LAST 3
int main(void) {
    int sum = 0;
    for (int i = 0; i < 5; i++)
        sum += i;
    return sum;
}
`;
  const ide = await launch(t, { files: { "a.c": source }, open: "a.c:5", cols: 120, rows: 40 });
  await ide.see("sum += i");
  const setCondition = async (text) => {
    ide.command("Set Breakpoint Condition");
    await ide.see("Pause only when");
    ide.press("Ctrl-A");
    ide.type(`${text}\n`);
  };
  await setCondition("i == LAST");
  ide.press("F8");
  await ide.see("Paused at a.c:5", "i = 3");
  ide.press("F6");
  await setCondition("i == LATS");
  await ide.see("The breakpoint at a.c:5 is not set", '"LATS"');
  t.pass();
});
