import fs from "node:fs";
import test from "ava";
import { launch, project } from "../support/ide.ts";
import { until } from "../support/until.ts";

const choosing = (keymap) => ({
  ".config/tty9/settings.json": JSON.stringify({ version: 1, keymap }),
});

function ex(ide, line) {
  ide.press("Escape");
  ide.type(`${line}\n`);
}

const isColoured = (ide, point) => !ide.cellAt(point).isBgDefault();

test.serial("Vim: modes, the command line, files and panes", async (t) => {
  const files = { "a.txt": "one\ntwo\nthree\n", "b.txt": "other\n" };
  const place = project(t, files, { home: choosing("vim") });
  const ide = place.start("a.txt");
  await ide.waitFor(() => ide.output.includes("\x1b[?1049h"));
  ide.type("ddp");
  await ide.see(/1 two *\n.*2 one/, "NORMAL");

  ide.type("ggiX");
  await ide.see("Xtwo", "INSERT");
  ide.paste("(p\n");
  ide.send("\x1bu");
  await ide.see(/1 two *\n.*2 one/, "NORMAL");

  const start = await ide.find("two");
  const at = (x, y) => ({ x: start.x + x, y: start.y + y });
  ide.press("Ctrl-V", "j", "l");
  await ide.see("VISUAL BLOCK", "2:2", () => ide.cursor.x === at(1, 1).x);
  const cells = [at(0, 0), at(1, 0), at(2, 0), at(0, 1), at(1, 1), at(2, 1)];
  t.deepEqual(
    cells.map((cell) => isColoured(ide, cell)),
    [true, true, false, true, true, false],
  );
  ide.type('"+y');
  await ide.see(() => ide.output.includes(`]52;c;${btoa("tw\non")}`));

  ex(ide, "/hr");
  await ide.see("3:2", () => isColoured(ide, at(2, 2)));
  ex(ide, ":%s/e/E/gc");
  await ide.see("replace with E");
  ide.type("ynq");
  await ide.see("onE", "three");
  ide.press(":", "Up");
  await ide.see(":%s/e/E/gc");
  ide.send("\x1b\x13");
  await until(() => place.read("a.txt") === "two\nonE\nthree\n");

  ex(ide, ":vs b.txt");
  ide.press("x", "Ctrl-W", "h", "g", "g", "x", "Ctrl-W", "l");
  await ide.see(/1 wo.*1 ther/);
  ex(ide, ":q!");
  await ide.seeNo("1 ther");
  ex(ide, ":e new.txt");
  ide.type("inew");
  ex(ide, ":x");
  await until(() => fs.existsSync(place.path("new.txt")) && ide.shows("1 wo"));
  t.is(place.read("new.txt"), "new");

  ide.command("Use Default Keymap");
  await ide.seeNo("NORMAL");
  ide.type("dd");
  await ide.see("ddwo");
  ide.command("Use Vim Keymap");
  await ide.see("NORMAL");
  ex(ide, ":wq");
  t.is(await ide.exit(), 0);
  t.is(place.read("a.txt"), "ddwo\nonE\nthree\n");
  t.is(place.read("b.txt"), "other\n");
});

test.serial("Emacs: searching, counts, chords, fields and terminals", async (t) => {
  const files = { "a.txt": "cat Cat\ndog cat\n" };
  const ide = await launch(t, { files, open: "a.txt", home: choosing("emacs") });
  await ide.see("dog cat");
  ide.press("Ctrl-S", ..."cat", "Ctrl-S", "Ctrl-S");
  await ide.see("I-search: cat", "2:8");
  ide.press("Ctrl-S");
  await ide.see("Failing I-search");
  ide.press("Ctrl-S");
  await ide.see("Wrapped I-search", "1:4");
  ide.press("Ctrl-G", "Alt-%", ..."cat", "Enter", ..."ox", "Enter", "n", "!");
  await ide.see("cat Ox", "dog ox", "Replaced 2 occurrences.");

  ide.press("Escape", "<", "Ctrl-K", "Ctrl-K", "Ctrl-E", "Ctrl-U", "3", "!", "Ctrl-N", "Ctrl-Y");
  await ide.see(/1 dog ox!!! *\n.*2 cat Ox/);
  ide.press("Ctrl-/", "Ctrl-X", "Ctrl-S");
  await until(() => ide.project.read("a.txt") === "dog ox!!!\n");

  ide.press("Alt-G", "g", ..."9x", "Ctrl-B", "Ctrl-K", "Ctrl-A", "Ctrl-D", ..."1:3", "Enter");
  await ide.see("1:3", () => !ide.shows("Go to Line"));
  ide.press("Ctrl-X", "3");
  await ide.see(/dog.*dog/);
  ide.press("Ctrl-X", "1");
  await ide.seeNo(/dog.*dog/);
  ide.press("Alt-X", ..."upcase-word", "Enter");
  await ide.see("doG ox");

  ide.command("New Terminal");
  ide.type("cat -v\n");
  ide.press("Ctrl-X", "Ctrl-F", "Ctrl-G", "Enter");
  await ide.see("^X^F^G");
});
