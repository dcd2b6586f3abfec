import fs from "node:fs";
import test from "ava";
import { launch } from "../support/ide.ts";
import { testWith } from "../support/programs.ts";

const SUM = `#include <stdio.h>
int main(int count, char **words) {
  int a, b;
  fprintf(stderr, "Two numbers: ");
  scanf("%d %d", &a, &b);
  printf("Sum:%s%d\\n", count > 1 ? words[1] : " ", a + b);
  return 0;
}
`;

const files = {
  "sum.c": SUM,
  "tests/right.in": "1 2\n",
  "tests/right.out": "Sum: 3\n",
  "tests/tab.in": "40 2\n",
  "tests/tab.out": "Sum:\t42\n",
};

test("Run Tests selects the first failure, and shows its difference and its input", async (t) => {
  const ide = await launch(t, { files, open: "sum.c" });
  ide.press("Alt-U");
  await ide.see(
    "1 passed, 1 failed",
    /Expected "Sum:\\t42\\n"/,
    /Got +"Sum: 42\\n"/,
    /Input +40 2/,
  );
  await ide.see(/F8 Debug Test/);
  ide.press("e");
  await ide.see(/tab\.out ×/, "1 failing");
});

test("Show Tests lists them, and neither runs nor writes anything", async (t) => {
  const classroom = JSON.stringify({ tests: [{ name: "mark", run: "touch $HOME/ran" }] });
  const ide = await launch(t, {
    files: { ...files, ".github/classroom/autograding.json": classroom },
  });
  ide.command("Show Tests");
  await ide.see("3 tests", "· mark", "It has not been run.");
  t.false(fs.existsSync(`${ide.project.env.HOME}/ran`));
  t.deepEqual(fs.readdirSync(ide.project.folder).sort(), [".github", "sum.c", "tests"]);
});

testWith("gdb")("Debug Test gives the debugged program the selected test's input", async (t) => {
  const ide = await launch(t, { files, open: "sum.c", cols: 120, rows: 40 });
  ide.press("Alt-U");
  await ide.waitFor("1 passed, 1 failed");
  ide.press("F8");
  await ide.waitFor("Paused at sum.c:4");
  ide.press("F10", "F10");
  await ide.see("Paused at sum.c:6", "a = 40", "b = 2");
});

test("a saved run has the input as it was edited, and the output without echo or errors", async (t) => {
  const ide = await launch(t, { files: { "sum.c": SUM }, open: "sum.c" });
  ide.press("F5");
  await ide.waitFor("Two numbers:");
  ide.type("7 9");
  ide.press("Backspace");
  ide.type("8");
  ide.press("Enter");
  await ide.waitFor("Sum: 15", "exited with code: 0");
  ide.command("Save Last Run as Test");
  await ide.waitFor("It goes into tests/");
  ide.press("Enter");
  await ide.waitFor("Saved the test");
  t.is(ide.project.read("tests/1.in"), "7 8\n");
  t.is(ide.project.read("tests/1.out"), "Sum: 15\n");
});
