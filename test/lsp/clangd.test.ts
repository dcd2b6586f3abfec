import fs from "node:fs";
import path from "node:path";
import ava from "ava";
import { NO_SITE_SETTINGS } from "../support/folders.ts";
import { testWith } from "../support/programs.ts";
import { until } from "../support/until.ts";
import { goTo, served, settings, shared, writeUntil } from "./support.ts";

const [test, serial] = [testWith("clangd"), testWith("clangd", ava.serial)];

/** The unused variable shows when the server is ready. */
const MAIN = `#include "shape.h"
int main(void) {
\tstruct box b = {1, 2};
\tchar *s = "😀😀"; int n = area(b, 2);
\treturn n + *s;
}
static int spare;
`;
const FILES = {
  "main.c": MAIN,
  "shape.h":
    "struct box { int width, height; };\n// Of a box.\nint area(struct box b, int scale);\n",
  "shape.c":
    '#include "shape.h"\r\n// area\r\n/* 😀 */\r\nint area(struct box b, int scale) { return b.width * scale; }\r\n',
  "other.c": "int other(void) { int area = 1; return area; }\n",
};
const AT_AREA = [4, 26];

async function start(t, files = FILES, { open = "main.c", ...options } = {}) {
  const ide = await served(t, files, options).open(open);
  await ide.waitFor("1 warning");
  return ide;
}

async function closeTab(ide) {
  ide.command("Close Tab");
  await ide.waitFor("static int spare");
}

function listing(folder) {
  return fs.readdirSync(folder, { recursive: true }).sort();
}

/** Tests leave the first one's files as they were. They may add below line 3 of the second's. */
const [unedited, edited] = [shared(start), shared(start)];

serial(
  "a mistake waits until its line is left, is explained, and is fixed with a key",
  async (t) => {
    const ide = await edited(t);
    goTo(ide, 3, 24);
    ide.press("End", "Backspace", "Alt-Shift-H");
    await ide.see("Nothing is known");
    t.false(ide.shows("1 error"));
    ide.press("Down");
    await ide.see("1 error");
    await ide.see("Expected ';'", "needs a semicolon on line 3");
    ide.press("Alt-Shift-X");
    await ide.see("{1, 2};", () => !ide.shows("1 error"));
  },
);

serial("a header that changes on disk is read again", async (t) => {
  const ide = await edited(t);
  await writeUntil(
    ide,
    { "shape.h": FILES["shape.h"].replace("int area", "void area") },
    "1 error",
  );
  ide.project.write({ "shape.h": FILES["shape.h"] });
  await ide.seeNo("1 error");
});

serial("a completion brings its arguments and its signature", async (t) => {
  const ide = await edited(t);
  goTo(ide, 3, 1);
  ide.press("End", "Enter");
  ide.type("are");
  await ide.see("(struct box b, int scale)");
  ide.press("Ctrl-Space");
  await ide.see("area(struct box b, int scale)", "-> int");
  ide.type("b");
  ide.press("Tab");
  ide.type("b.");
  await ide.see(/height +int/, /width +int/);
  t.is(ide.text.match(/height/g).length, 1);
  ide.type("w");
  ide.press("Ctrl-Space");
  await ide.see("area(b, b.width)");
});

test("in Vim, typing replaces a completion's argument", async (t) => {
  const ide = await start(t, FILES, { home: settings({ keymap: "vim" }) });
  ide.type("3Goare");
  await ide.see("(struct box b, int scale)");
  ide.press("Ctrl-Space");
  await ide.see("-> int");
  ide.type("b");
  ide.press("Tab");
  ide.type("77");
  await ide.see("area(b, 77)", "INSERT");
});

test("clangd takes the place of the check with gcc, and keeps our fixes", async (t) => {
  const text = '#include <stdio.h>\nint main(void) {\n  int n = 0;\n  return scanf("%d", n);\n}\n';
  const ide = await start(t, { "main.c": text }, { home: NO_SITE_SETTINGS });
  goTo(ide, 4, 1);
  await ide.see("Format specifies type", "`&", "1 warning");
  ide.press("Alt-Shift-X");
  await ide.see('scanf("%d", &n)', () => !ide.shows("warning"));
});

serial("after emoji, a name is described and leads to a file that is not open", async (t) => {
  const ide = await unedited(t);
  goTo(ide, ...AT_AREA);
  ide.press("Alt-Shift-H");
  await ide.see("Of a box.");
  ide.command("Go to Definition");
  await ide.see("return b.width", () => ide.statusLine.includes(" 4:5 "));
  ide.command("Go Back");
  await ide.see("static int spare");
  ide.command("Go Forward");
  await ide.see("return b.width");
  await closeTab(ide);
});

serial("references are those of the symbol, and not of its name", async (t) => {
  const ide = await unedited(t);
  goTo(ide, ...AT_AREA);
  ide.command("Find References");
  await ide.see("References on 3 lines ", /main\.c:4 +char/, /shape\.c:4 +int area/, "shape.h:3");
  ide.type("shape.h\n");
  await ide.see("// Of a box.");
  await closeTab(ide);
});

serial("a rename reaches closed files, is one undo, and leaves nothing else behind", async (t) => {
  const ide = await unedited(t);
  const { project } = ide;
  goTo(ide, ...AT_AREA);
  ide.command("Rename Symbol");
  ide.type("size\n");
  await ide.see("Renamed area to size in main.c, shape.c, shape.h. The word is still in");
  for (const name of ["main.c", "shape.c", "shape.h"]) {
    t.is(project.read(name), FILES[name].replace("area(", "size("));
  }
  ide.press("Ctrl-Z");
  await ide.see("Undid the rename in 3 files");
  for (const [name, text] of Object.entries(FILES)) t.is(project.read(name), text);
  t.deepEqual(listing(project.folder), Object.keys(FILES).sort());
});

test("a rename sees what another program has done to a file since the last question", async (t) => {
  const ide = await start(t);
  goTo(ide, ...AT_AREA);
  ide.command("Find References");
  await ide.see("References on 3 lines ");
  ide.press("Escape");
  await ide.seeNo("References on");
  const added = '#include "shape.h"\nint twice(struct box b) { return area(b, 2); }\n';
  ide.project.write({ "shape.c": "int gone;\n", "new.c": added });
  ide.command("Rename Symbol");
  ide.type("size\n");
  await ide.see("in main.c, new.c, shape.h");
  t.is(ide.project.read("new.c"), added.replace("area", "size"));
});

test("where two programs define a name, the user says which to rename", async (t) => {
  const program = "int max(int a) { return a; }\nint main(void) { int z; return max(1); }\n";
  const ide = await start(t, { "ex1.c": program, "ex2.c": program }, { open: "ex1.c" });
  goTo(ide, 1, 6);
  ide.command("Rename Symbol");
  ide.type("top\n");
  await ide.see("2 files define max", "In ex1.c", "Everywhere");
  ide.press("Enter");
  await ide.see("return top(1)");
  t.is(ide.project.read("ex2.c"), program);
});

serial("clangd's reason for refusing a rename is shown", async (t) => {
  const ide = await unedited(t);
  goTo(ide, ...AT_AREA);
  ide.command("Rename Symbol");
  ide.type("while\n");
  await ide.see("clangd says:", "keyword");
});

const withMacros = shared((t) =>
  start(t, {
    "main.c": '#define TWO (1 + 1)\nstatic int n = TWO;\nconst char *name = "v" NAME;\n',
    Makefile: 'CFLAGS = -DNAME=\\"$(V)\\"\n',
  }),
);

serial("before a build, a macro that the Makefile defines is no error", async (t) => {
  t.notRegex((await withMacros(t)).statusLine, /error/);
});

serial("a code action is made through the server's own request", async (t) => {
  const ide = await withMacros(t);
  goTo(ide, 2, 17);
  ide.command("Code Actions");
  await ide.see("Expand macro");
  ide.type("Expand\n");
  await ide.see("n = (1 + 1);");
});

test("Format on save tidies the file that is written", async (t) => {
  const home = settings({ editor: { formatOnSave: true } });
  const ide = await start(t, { "main.c": 'static char s [ ]="😀"  ;\r\n' }, { home });
  ide.press("Ctrl-End");
  ide.paste("int   m;");
  ide.press("Ctrl-S");
  await until(() => ide.project.read("main.c").includes("m;"));
  t.is(ide.project.read("main.c"), 'static char s[] = "😀";\r\nint m;');
});

test("a build teaches clangd the Makefile's flags", async (t) => {
  const files = {
    Makefile: "main: main.c\n\t$(CC) -DLIMIT=41 -Ideep/er -fanalyzer -o main main.c\n",
    "deep/er/none.h": "",
    "main.c": "#include <none.h>\nint main(void) { return LIMIT; }\n",
  };
  const ide = await served(t, files).open("main.c");
  await ide.see("1 warning", "clangd will too");
  ide.press("Ctrl-B");
  await ide.seeNo("1 warning");
  await ide.click("LIMIT;");
  ide.press("Alt-Shift-H");
  await ide.see("#define LIMIT 41");
  t.false(ide.shows("error"));
});

test("an untrusted folder supplies no clangd, no configuration and no flags", async (t) => {
  const lab = served(t, {
    "main.c": "#ifdef FOREIGN\n#error obeyed\n#endif\nstatic int spare;\n",
    ".clangd": "CompileFlags:\n  Add: [-DFOREIGN]\n",
    "compile_flags.txt": "-DFOREIGN\n",
    "bin/clangd": '#!/bin/sh\ntouch "$HOME/ran"\n',
  });
  fs.chmodSync(lab.path("bin/clangd"), 0o755);
  const PATH = `bin:${lab.path("bin")}:${lab.env.PATH}`;
  const ide = await lab.open("main.c", { env: { PATH } });
  await ide.see("1 warning");
  ide.command("Which Language Server");
  await ide.see(/clangd \(\/usr.* is running/);
  t.false(ide.shows("1 error"));
  t.false(fs.existsSync(path.join(lab.env.HOME, "ran")));
  const { pid } = lab.processes().find(({ command }) => command.includes("clangd"));
  t.regex(fs.readFileSync(`/proc/${pid}/limits`, "utf8"), /Max data size +2147483648/);
});
