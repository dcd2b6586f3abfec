import test from "ava";
import { launch } from "../support/ide.ts";

const HEADER = "struct node { int value; };\nint first(struct node *head);\n";
const LIST = '#include "list.h"\nint first(struct node *head) {\n  return head->value;\n}\n';

test.serial(
  "a compile error shows, takes me to its line, and goes when it is mended",
  async (t) => {
    const files = {
      "main.c":
        '#include "list.h"\nint main(void) {\n  struct node n = {7};\n  int spare;\n  return first(&n);\n}\n',
      "list.h": HEADER,
      "list.c": LIST.replace("value;", "value"),
    };
    const ide = await launch(t, { files, open: "main.c", cols: 120, rows: 40 });
    await ide.see("int spare;");
    ide.press("F5");
    await ide.see(/× +3 +return head->value/, "list.c:3:21: error:", "1 error, 1 warning", "3:21 ");
    await ide.see(/× expected .;. before .*\n.*Add a `;` after `return head->value`/);

    ide.type(";");
    ide.press("Up", "Home", "Enter");
    await ide.see(/× +4 +return head->value;/);
    ide.press("F4");
    await ide.see(/! +4 +int spare;/, /! unused variable/);
    ide.press("Shift-F4");
    await ide.see(/× +4 +return/, "4:21 ");

    ide.command("Show Problems");
    await ide.see("× list.c:4 expected", "! main.c:4 unused variable");
    ide.press("Down", "Enter");
    await ide.see(/! +4 +int spare;/, "4:7 ");
    await ide.click("× list.c:4 expected");
    await ide.see(/× +4 +return/, "4:21 ");

    ide.press("F5");
    await ide.see("Process exited with code: 7", "1 warning");
    await ide.seeNo("1 error");
  },
);

test.serial("a crash is explained at its line, and one key debugs it there", async (t) => {
  const files = {
    "main.c": '#include "list.h"\nint main(void) {\n  return first(0);\n}\n',
    "list.h": HEADER,
    "list.c": LIST,
  };
  const ide = await launch(t, { files, open: "main.c" });
  await ide.see("return first(0);");
  ide.press("F5");
  await ide.see(/× +3 +return head->value/, "`head` is NULL here", "F8 Debug the Fault");
  ide.press("F8");
  await ide.see(/▶ +3 +return head->value/, "Call Stack");
  ide.press("F8");
  await ide.see("Process exited with code: 139");
  t.false(ide.shows("can tell which"));
});

test.serial("input for a program whose build fails stays out of the source", async (t) => {
  const source = "int main(void) {\n  return 0\n}\n";
  const ide = await launch(t, { files: { "a.c": source }, open: "a.c" });
  await ide.see("return 0");
  ide.press("F5", "1");
  const typist = setInterval(() => ide.type("9"), 50);
  t.teardown(() => clearInterval(typist));
  await ide.see("1 error", "Add a `;`");
  ide.type("99");
  clearInterval(typist);
  await ide.see("2:11 ");
  ide.type(";");
  await ide.see(/return 0; *\n/);
});

test.serial("a leak, which pauses no debugger, gets a breakpoint for one run", async (t) => {
  const files = {
    "leak.c":
      "#include <stdlib.h>\nint main(void) {\n  for (int i = 0; i < 1; i++)\n    *(int *)malloc(40) = 1;\n}\n",
  };
  const ide = await launch(t, { files, open: "leak.c" });
  await ide.see("malloc(40)");
  ide.command("Run With");
  await ide.see("C (memory check)");
  ide.type("C (memory check)");
  ide.press("Enter");
  await ide.see("40 bytes in 1 block", "F8 Debug the Fault");
  ide.press("F8");
  await ide.see(/●▶ +4 /);
  ide.press("F8");
  await ide.see("Process exited with code: 0");
  await ide.seeNo("●");
});

test("Quick Fix makes the repair that the compiler offered, also after an edit above it", async (t) => {
  const files = { "a.c": "int main(void) {\n  int count = 0;\n  return cuont;\n}\n" };
  const ide = await launch(t, { files, open: "a.c" });
  ide.press("F5");
  await ide.see("1 error", "Alt-Shift-X Fix");
  ide.press("Ctrl-Home", "Enter", "Down", "Down", "Alt-Shift-X", "Ctrl-S");
  await ide.see(() => ide.project.read("a.c") === `\n${files["a.c"].replace("cuont", "count")}`);
});
