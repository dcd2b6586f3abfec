import fs from "node:fs";
import os from "node:os";
import test from "ava";
import { writeUntil } from "../lsp/support.ts";
import { NO_SITE_SETTINGS, tempFolder, writeFiles } from "../support/folders.ts";
import { launch } from "../support/ide.ts";
import { testWith } from "../support/programs.ts";

const home = NO_SITE_SETTINGS;
const PROGRAM =
  "#include <stdio.h>\nint main(void) {\n  int age = 0, spare;\n  \n  return age;\n}\n";

test("a mistake is marked once its line is left, and one key mends it", async (t) => {
  const ide = await launch(t, { files: { "a.c": PROGRAM }, open: "a.c:4:3", home });
  await ide.see("1 warning");
  // The old warning goes only when a check has seen the new line.
  ide.paste('spare = 1; scanf("%d", age); age += spare;');
  await ide.seeNo("1 warning");
  ide.press("Down");
  await ide.see("1 warning");
  ide.press("Up");
  await ide.see("Write `&age`");
  ide.press("Alt-Shift-X");
  await ide.see('scanf("%d", &age)');
  await ide.seeNo("1 warning");
  t.is(ide.project.read("a.c"), PROGRAM);
});

test("a problem shows once after F5, and goes when it is mended", async (t) => {
  const files = { "a.c": "int main(void) {\n  return 0\n}\n" };
  const ide = await launch(t, { files, open: "a.c", home });
  await ide.see("1 error");
  ide.press("F5");
  await ide.see("- Stopped", "Alt-Shift-X Fix", () => ide.statusLine.includes("1 error"));
  ide.press("Alt-Shift-X");
  await ide.see("return 0;");
  await ide.seeNo("1 error");
});

test("an unsaved edit of a header is checked in the source that includes it", async (t) => {
  const files = { "a.c": '#include "a.h"\nint n = SIZE;\n', "a.h": "#define SIZE 1\n" };
  const ide = await launch(t, { files, open: "a.c", home });
  await ide.see("int n = SIZE");
  ide.press("Alt-Shift-A");
  await ide.see("#define SIZE");
  ide.press("Ctrl-D");
  await ide.see("1 error");
  ide.press("F4");
  await ide.see("‘SIZE’ undeclared");
});

test("an error goes once a build has shown the Makefile's flags", async (t) => {
  const files = {
    "a.c": "#ifdef CODE\nint status = CODE;\n#endif\nint main(void) { return status; }\n",
    Makefile: "a: a.c\n\tgcc -DCODE=3 -o a a.c\n",
  };
  const ide = await launch(t, { files, open: "a.c", home });
  await ide.see("1 error");
  ide.press("F5");
  await ide.see("exited with code: 3");
  await ide.seeNo("1 error");
});

test("the checks follow a header that is not open, until the user turns them off", async (t) => {
  const files = { "a.c": '#include "sub/m.h"\nint n = m;\n', "sub/m.h": "" };
  const ide = await launch(t, { files, open: "a.c", home });
  await ide.see("1 error");
  await writeUntil(ide, { "sub/m.h": "#warning m\n" }, "1 warning");
  writeFiles(ide.project.env.HOME, { ".config/tty9/settings.json": '{ "language.check": false }' });
  await ide.seeNo("1 error");
});

test("F5 after a pause runs the edit, from the object that was built in the pause", async (t) => {
  const files = { "a.c": '#include <stdio.h>\r\nint main(void) { printf("n=%d", 1); }\r\n' };
  const ide = await launch(t, { files, open: "a.c", home });
  const built = (pattern) =>
    fs
      .readdirSync(`${ide.project.env.HOME}/.cache/tty9/${os.hostname()}/builds`, {
        recursive: true,
      })
      .filter((name) => pattern.test(name));
  ide.press("F5");
  await ide.see("n=1", "Process exited");
  ide.press("Ctrl-P");
  ide.type("a.c:2:34\n");
  await ide.see(() => ide.statusLine.includes(" 2:34 "));
  ide.type("7");
  await ide.see(() => built(/\/a$/).length === 2);
  const objects = built(/\.o$/);
  ide.press("F5");
  await ide.see("n=17");
  t.deepEqual(built(/\.o$/), objects);
});

test("members are offered after an arrow, and a key leads to the definition", async (t) => {
  const files = {
    "a.c": '#include "b.h"\nint f(Link list) {\n  return list\n}\n',
    "b.h": "typedef struct node {\n  long weight;\n} *Link;\n",
  };
  const ide = await launch(t, { files, open: "a.c:3:14", home });
  await ide.see("return list");
  ide.type("->");
  await ide.see(/weight +long weight/);
  ide.type("weight");
  ide.press("Alt-Shift-J");
  await ide.see("typedef struct node", () => ide.statusLine.includes(" 2:8 "));
});

testWith("man")("a key shows the library's manual page, not the command's", async (t) => {
  const page = (section) => `.TH PRINTF ${section}\n.SH NAME\nprintf \\- from section ${section}\n`;
  const MANPATH = tempFolder(t, { "man1/printf.1": page(1), "man3/printf.3": page(3) });
  const ide = await launch(t, {
    files: { "a.c": 'printf("%d", 1);' },
    open: "a.c:1:14",
    env: { MANPATH },
  });
  await ide.see('printf("%d"');
  ide.press("Alt-Shift-K");
  await ide.see("printf(3)", "from section 3");
});

test("a machine with no manual pages says so", async (t) => {
  const MANPATH = tempFolder(t);
  fs.mkdirSync(`${MANPATH}/man3`);
  const ide = await launch(t, { files: { "a.c": "puts" }, open: "a.c", env: { MANPATH } });
  await ide.see("puts");
  ide.press("Alt-Shift-K");
  await ide.see("The manual pages are not installed");
});
