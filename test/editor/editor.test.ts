import test from "ava";
import { launch, project } from "../support/ide.ts";

const numbered = (lines) => Array.from({ length: lines }, (_, n) => `int v${n + 1};\n`).join("");

async function saves(ide, name, content) {
  ide.press("Ctrl-S");
  await ide.waitFor(() => ide.project.read(name) === content).catch(() => {});
  ide.project.t.is(ide.project.read(name), content);
}

test.serial("typing, pasting, the clipboard and undo", async (t) => {
  const ide = await launch(t, { files: { "a.c": "" }, open: "a.c" });
  for (const [index, line] of ["int main(void) {", "return 0;"].entries()) {
    ide.type(line);
    ide.press("Enter");
    await ide.waitFor(() => ide.statusLine.includes(` ${index + 2}:5  C`));
  }
  ide.type("}");
  const program = "int main(void) {\n    return 0;\n}";
  await saves(ide, "a.c", program);
  t.false(ide.cellAt(await ide.find("return")).isFgDefault());

  const pasted = "\nif (a) {\n  b(\n";
  ide.paste(pasted);
  await saves(ide, "a.c", program + pasted);
  ide.type(`${pasted}x`);
  await ide.waitFor(/\d x/);
  await saves(ide, "a.c", `${program}${pasted}${pasted}x`);
  ide.press("Ctrl-Z", "Ctrl-Z");
  await saves(ide, "a.c", program);

  ide.press("Ctrl-Home", "Alt-A", "Right", "Right", "Right", "Right");
  await ide.see("Mark  1:5");
  ide.press("Ctrl-X", "Ctrl-End", "Ctrl-V");
  await saves(ide, "a.c", `${program.slice(4)}int `);
  t.true(ide.output.includes(`]52;c;${btoa("int ")}`));

  ide.type("ma");
  ide.press("Ctrl-Space");
  await ide.see("}int main");
  ide.type(" ret re");
  ide.press("Ctrl-Space");
  await ide.see("register");
  ide.press("Down", "Tab");
  await ide.see("main ret return");
});

test.serial("the mouse selects, scrolls and adds cursors", async (t) => {
  const text = `one two three\n日本語 four\n${numbered(100)}`;
  const ide = await launch(t, { files: { "a.txt": text }, open: "a.txt" });
  const two = await ide.find("two");
  await ide.click(two);
  await ide.click(two);
  ide.type("2");
  await ide.click("語");
  await ide.see("one 2 three", " 2:3  Text");
  ide.drag(await ide.find("three"), await ide.find("four"));
  ide.press("Delete");
  await ide.see("one 2 four");
  const first = await ide.find("v1;");
  for (const [code, y, final] of [
    [8, 0, "M"],
    [40, 2, "M"],
    [8, 2, "m"],
  ]) {
    ide.mouse(code, { x: first.x, y: first.y + y }, final);
  }
  ide.type("*");
  await ide.see("3 cursors", "int *v1;", "int *v3;");
  ide.mouse(65, first);
  await ide.seeNo("*v2;");
  await ide.click("v9;", { button: 2 });
  await ide.see("Select All");
});

test.serial("find and replace", async (t) => {
  const text = `${"a".repeat(60)}\n${numbered(60)}`;
  const ide = await launch(t, { files: { "a.c": text }, open: "a.c" });
  ide.press("Ctrl-F");
  ide.type("V5");
  await ide.see("1 of 11", " 6:7 ");
  ide.press("Enter");
  await ide.see("2 of 11", "int v50;");
  ide.press("Alt-C");
  await ide.see("No matches");
  ide.press("Alt-X", "Ctrl-A");
  ide.type("(a+");
  await ide.see("unterminated group");
  ide.paste(")+b");
  await ide.see("takes too long");

  ide.press("Ctrl-R");
  ide.paste("v(\\d)0");
  ide.press("Tab");
  ide.type("ten_$1");
  ide.press("Enter");
  await ide.see("int ten_5;", "5 of 5");
  ide.press("Alt-A");
  await ide.see("Replaced 5 matches.");
  ide.press("Escape");
  await ide.seeNo("Replace All");
  await saves(ide, "a.c", text.replace(/v(\d)0/g, "ten_$1"));
  ide.press("Ctrl-Z");
  await saves(ide, "a.c", text.replace("v50", "ten_5"));
});

test.serial("going to lines and symbols; cursors and folds after a restart", async (t) => {
  const text = `int last(void);\n${numbered(80)}int first(void) {\n  return 1;\n}\nint last(void) {}\n`;
  const lab = project(t, { "a.c": text });
  const ide = await lab.open("a.c");
  ide.press("Alt-R");
  ide.type("last");
  ide.press("Enter");
  await ide.see(" 85:5 ");
  ide.command("Outline");
  await ide.see("first()");
  ide.press("Up", "Enter");
  await ide.see(" 82:5 ");
  ide.press("Alt-L", "Ctrl-G");
  ide.type("79:3");
  ide.press("Enter");
  await ide.see("{ … 1 line", " 79:3 ");
  await lab.endSessions();
  await (await lab.open()).see("{ … 1 line", " 79:3 ");
});

test.serial("indentation follows the file, .editorconfig and Make; odd bytes show", async (t) => {
  const files = {
    ".editorconfig": "[*]\nindent_style = space\n[*.py]\nindent_size = 3\n",
    "a.c": "a\n  b\n",
    "a.py": "",
    Makefile: "",
    "odd.txt": `bell\x07 escape\x1b[31m ${"word ".repeat(30)}end\n`,
  };
  const ide = await launch(t, { files, open: Object.keys(files).slice(1), cols: 110 });
  for (const [name, indent] of [
    ["a.c", "  "],
    ["a.py", "   "],
    ["Makefile", "\t"],
  ]) {
    ide.press("Tab");
    await saves(ide, name, indent + files[name]);
    ide.press("Alt-.");
  }
  await ide.see("bell␇ escape␛[31m");
  ide.command("Wrap Lines");
  await ide.see("word end");
});

test.serial("a large file and a long line are edited and searched", async (t) => {
  const files = {
    "big.c": `${numbered(1000).repeat(2000)}int needle;`,
    "wide.json": "[1],".repeat(1_250_000),
  };
  const ide = await launch(t, { files, open: ["big.c", "wide.json"] });
  ide.press("Ctrl-F");
  ide.paste("needle");
  await ide.see(" 2000001:11 ");
  ide.press("Escape");
  ide.type("found");
  await ide.see("int found;");
  ide.press("Alt-.", "End");
  ide.type("true");
  await ide.see(" 1:5000005 ");
});
