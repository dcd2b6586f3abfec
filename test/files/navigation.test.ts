import fs from "node:fs";
import test from "ava";
import { rank } from "../../src/features/navigate/rank.ts";
import { launch, project } from "../support/ide.ts";

function answer(ide, text) {
  ide.type(text);
  ide.press("Enter");
}

const treeRows = (ide) => ide.lines.slice(1, -1).map((line) => line.split(/[│├]/)[0].trim());

function seeTree(ide, ...rows) {
  return ide.see(
    () =>
      treeRows(ide)
        .slice(0, rows.length + 1)
        .join() === [...rows, ""].join(),
  );
}

test.serial("the tree opens, previews, follows the disk and remembers its folders", async (t) => {
  const lab = project(t, { "b10.c": "ten", "b2.c": "two", "src/in.c": "inner", ".rc": "" });
  let ide = await lab.open();
  await seeTree(ide, "▾ lab", "▸ src", ".rc", "b2.c", "b10.c");
  ide.press("Alt-I", "b", "Space");
  await ide.see("two");
  ide.press("Down");
  await ide.see("ten");
  ide.press("Space");
  await ide.seeNo("ten");

  ide.press("s", "Enter", "Down", "Enter", "x");
  await ide.see("xinner");
  ide.press("Ctrl-S");
  lab.write({ "src/late.c": "" });
  fs.rmSync(lab.path("b10.c"));
  ide.command("Show Dotfiles");
  await seeTree(ide, "▾ lab", "▾ src", "in.c", "late.c", "b2.c");
  await ide.click("b2.c");
  await ide.see("two");

  await lab.endSessions();
  ide = await lab.open();
  await seeTree(ide, "▾ lab", "▾ src", "in.c", "late.c", "b2.c");
});

test.serial("the tree creates, renames, moves, deletes and restores", async (t) => {
  const ide = await launch(t, { files: { "taken.c": "taken" } });
  const lab = ide.project;
  ide.press("Alt-I", "Ctrl-N");
  answer(ide, "taken.c");
  await ide.see("taken.c already exists");
  ide.press("Ctrl-U");
  answer(ide, "lib/a.c");
  ide.press("x");
  await ide.see("a.c ●");

  await ide.click("lib", { button: 2 });
  await ide.click("Rename File");
  answer(ide, "src");
  await seeTree(ide, "▾ lab", "▾ src", "a.c", "taken.c");
  ide.press("Escape", "Ctrl-S");
  await ide.see(() => lab.read("src/a.c") === "x");
  ide.command("Move File");
  answer(ide, ".");
  await ide.see(() => fs.existsSync(lab.path("a.c")));

  ide.press("Alt-I", "Delete");
  await ide.see("Move a.c to the trash?");
  ide.press("Enter");
  await ide.seeNo("a.c ×");
  await ide.see("Deleted a.c");
  t.deepEqual(fs.readdirSync(lab.folder), ["src", "taken.c"]);
  ide.press("Ctrl-Z", "Enter");
  await ide.see("Restored a.c");
  t.is(lab.read("a.c"), "x");

  ide.command("Duplicate File");
  ide.press("Enter");
  await ide.see(() => fs.existsSync(lab.path("a-copy.c")) && lab.read("a-copy.c") === "x");
  await seeTree(ide, "▾ lab", "▾ src", "a-copy.c", "a.c", "taken.c");
  ide.press("Delete", "Enter");
  await ide.see("Deleted a-copy.c");
  ide.command("Empty Trash");
  ide.press("Alt-D", "Ctrl-Z");
  await ide.see("The trash is empty");

  lab.write({ "taken.c": Buffer.alloc(51 * 2 ** 20, "x") });
  ide.press("End", "Delete");
  await ide.see("taken.c cannot go to the trash");
  ide.press("Enter", "Delete");
  await ide.see("for good?");
  t.true(fs.existsSync(lab.path("taken.c")));
  ide.press("Alt-D");
  await ide.see(() => !fs.existsSync(lab.path("taken.c")));
});

test.serial("Go to File opens the right file from one burst of keys", async (t) => {
  const files = {
    ".gitignore": Buffer.from("\ufeff*.o\rbuild/\r", "utf16le"),
    "build/list.c": "ignored",
    "list.c.orig": "backup",
    "builder/l_ist.c": "",
    "src/list.c": "one\ntwo\nthree\n",
  };
  const ide = await launch(t, { files });
  ide.press("Ctrl-P", ..."list.c:2:3", "Enter", "X");
  await ide.see("twXo");
  ide.press("Ctrl-P", ..."lst");
  await ide.see("│ src/list.c", "│ list.c.orig");
  t.false(ide.shows("build/list.c"));
  ide.press("Ctrl-U", ..."build/list.c", "Enter");
  await ide.see("ignored");
});

test("ranking prefers the name, and lets keys in between", async (t) => {
  const files = Array.from({ length: 10_000 }, (_, i) => `main/part${i}.c`);
  let interrupted = false;
  setImmediate(() => (interrupted = true));
  const found = await rank([...files, "src/maïn.c"], "main", new AbortController().signal);
  t.is(found[0].file, "src/maïn.c");
  t.true(interrupted);
});

test.serial(
  "find and replace in files respects tabs, encodings, line ends and links",
  async (t) => {
    const lab = project(t, {
      "open.c": "int n;\n",
      "win.c": Buffer.from("\xe9 sum\r\nsum\nsummer\r\n", "latin1"),
      "skipped.txt": "sum",
    });
    fs.linkSync(lab.path("win.c"), lab.path("twin.c"));
    const ide = await lab.open("open.c", { rows: 40 });
    ide.type("sum ");
    ide.press("Alt-Shift-G");
    answer(ide, "sum");
    await ide.see("8 matches in 4 files for sum", "1  sum int n;");
    await ide.click("summer");
    await ide.see(/3 summer/);
    ide.press("Alt-W");

    ide.command("Replace in Files");
    ide.press(..."(s)um\\b", "Tab", ..."$1um_all", "Tab", ..."*.c");
    await ide.click("Regex");
    ide.press("Enter");
    await ide.see("Replace 5 matches in 3 files");
    ide.press("Enter");
    await ide.see("Replaced 3 matches in 2 files", /1 sum_all int n;/);
    t.is(lab.read("twin.c", "latin1"), "\xe9 sum_all\r\nsum_all\nsummer\r\n");
    t.deepEqual([lab.read("open.c"), lab.read("skipped.txt")], ["int n;\n", "sum"]);
  },
);

test.serial("a search that would never end can be stopped", async (t) => {
  const ide = await launch(t, { files: { "a.txt": `${"a".repeat(60)}!` } });
  ide.press("Alt-Shift-G", ..."(a+");
  await ide.click("Regex");
  ide.press("Enter");
  await ide.see("Bad pattern");
  await ide.click("(a+");
  ide.press("End", ...")+$", "Enter");
  await ide.see("Searching for");
  ide.press("Escape");
  await ide.see("(stopped)");
});
