// tty9's main job from end to end, with real gcc, gdb, bash, vim and less.
import fs from "node:fs";
import test from "ava";
import { HOW_MANY, LIST_PROGRAM } from "./support/example.ts";
import { launch, project } from "./support/ide.ts";
import { isInstalled, testIf } from "./support/programs.ts";
import { until } from "./support/until.ts";

const story = testIf(["gdb", "vim", "less"].every(isInstalled), "gdb, vim and less", test.serial);
const lab = { files: LIST_PROGRAM, name: `Zoë's "lab" 3`, open: "main.c" };

async function answer(ide, text) {
  await ide.see(HOW_MANY);
  ide.type(`${text}\n`);
}

function goToLine(ide, line) {
  ide.press("Ctrl-G");
  ide.type(String(line));
  ide.press("Enter");
}

story("by keyboard alone, at 80x24", async (t) => {
  let ide = await launch(t, { ...lab, cols: 80, rows: 24 });
  const { project } = ide;

  // I see the menus, the tree, a tab, highlighted code and the status line.
  await ide.see("File  Edit", "list.h", "main.c ×", "int main(void)", "1:1");
  const keyword = await ide.find("return 0");
  await ide.see(() => !ide.cellAt(keyword).isFgDefault());

  // I edit, undo, and save.
  ide.type("oops");
  await ide.see("oops/*", "main.c ●");
  ide.press("Ctrl-Z");
  await ide.see("main.c ×");
  ide.type("/* mine */");
  ide.press("Ctrl-S");
  await until(() => project.read("main.c") === `/* mine */${LIST_PROGRAM["main.c"]}`);

  // F5 builds the three files into one program, which reads what I type.
  ide.press("F5");
  await answer(ide, 3);
  await ide.see("C (compound)", "Sum of squares: 14", "Process exited with code: 0");

  // Ctrl-C stops it.
  ide.press("F5");
  await ide.seeNo("Process exited");
  await ide.see(HOW_MANY);
  ide.press("Ctrl-C");
  await ide.see("Process exited with code: 130");

  // A compile error, in a file that I opened with Ctrl-P, takes me to its line.
  ide.press("Ctrl-P");
  ide.type("list.c");
  ide.press("Enter");
  goToLine(ide, 8);
  ide.type("nope;");
  goToLine(ide, 20);
  ide.press("F5");
  await ide.see(/nope.{1,2} undeclared/, () => ide.statusLine.includes("8:1"));
  ide.press("Ctrl-Z");
  await ide.see(/ 8 {5}n->next = head;/);

  // F9 and F8 stop in list.c. The program still has its own input.
  goToLine(ide, 7);
  ide.press("F9", "F8");
  await answer(ide, 2);
  await ide.see("Paused at list.c:7", /push +list.c:7/, /main +main.c:13/, "v = 1", "● list.c:7");

  // I step over, out and in, and continue.
  ide.press("F10");
  await ide.see("Paused at list.c:8");
  ide.press("Shift-F11");
  await ide.see("Paused at main.c:13", "count = 2");
  ide.press("F10");
  await ide.see("Paused at main.c:12");
  ide.press("F10");
  await ide.see("Paused at main.c:13", "i = 2");
  ide.press("F7");
  await ide.see("Paused at list.c:6", "v = 4");
  ide.press("F8");
  await ide.see("Paused at list.c:7");

  // Alt-T is a real shell.
  ide.press("Alt-T");
  ide.type("vim -u NONE -n notes.txt\n");
  await ide.see('"notes.txt" [New');
  ide.type("iwritten in vim");
  await ide.see("written in vim");
  ide.press("Escape");
  ide.type(":wq\n");
  await until(() => fs.existsSync(project.path("notes.txt")));
  await ide.seeNo("~   ");
  ide.type("less notes.txt\n");
  await ide.see("written in vim", "(END)");
  ide.type("q");
  await ide.seeNo("(END)");

  // My connection drops mid-debug, with unsaved edits. It all comes back, at the new size.
  ide.press("F6");
  goToLine(ide, 2);
  ide.type("// unsaved");
  await ide.see("// unsaved");
  await ide.hangUp();
  ide = await project.open([], { cols: 120, rows: 40 });
  await ide.see("// unsaved", "Paused at list.c:7", "v = 4", "bash", () =>
    ide.statusLine.includes("F1"),
  );
  ide.press("F10");
  await ide.see("Paused at list.c:8");

  // Ctrl-Q asks about the unsaved file, restores my terminal, and leaves nothing running.
  ide.press("Ctrl-Q");
  await ide.see(/Save changes to list.c/);
  ide.press("Enter");
  t.is(await ide.exit(), 0);
  t.is(ide.terminal.buffer.active.type, "normal");
  t.regex(project.read("list.c"), /\/\/ unsaved/);
  await until(() => project.processes().length === 0);
  t.deepEqual(fs.readdirSync(project.folder), ["list.c", "list.h", "main.c", "notes.txt"]);
});

story("with a mouse, at 120x40", async (t) => {
  const ide = await launch(t, { ...lab, cols: 120, rows: 40 });

  await ide.click("F5 Run");
  await answer(ide, 3);
  await ide.see("Sum of squares: 14", "Process exited with code: 0");

  // A click in the tree opens a file, and one in its gutter sets a breakpoint.
  await ide.click(" list.c");
  const line = await ide.find(" 8     n->next");
  await ide.click({ ...line, x: line.x - 2 });
  await ide.click("F8 Debug");
  await ide.seeNo("Process exited");
  await answer(ide, 1);
  await ide.see("Paused at list.c:8");

  await ide.click("▸ n →");
  await ide.see("value = 1");
  await ide.click("Over");
  await ide.see("Paused at list.c:9");
  await ide.click("Continue");
  await ide.see("Sum of squares: 1", "Process exited with code: 0");

  await ide.click("Tools");
  await ide.click("New Terminal");
  await ide.see("bash ×");

  await ide.click("return total");
  ide.type("x");
  await ide.click("File");
  await ide.see("Detach");
  await ide.click("Quit");
  await ide.click("Don't Save");
  t.is(await ide.exit(), 0);
  t.is(ide.project.read("list.c"), LIST_PROGRAM["list.c"]);
  await until(() => ide.project.processes().length === 0);
});

test.serial("tty9 run does the same with no UI", async (t) => {
  const run = project(t, LIST_PROGRAM, lab).start(["run", "main.c"]);
  await answer(run, 4);
  await run.see("Sum of squares: 30");
  t.is(await run.exit(), 0);
});
