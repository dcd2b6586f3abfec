// At 80x24, the code gets the room first.
import test from "ava";
import { launch } from "../support/ide.ts";
import { testWith } from "../support/programs.ts";

const rowOf = (ide, text) => ide.lines.findIndex((line) => line.includes(text));

testWith("gdb", test.serial)(
  "while debugging, panels give way and the paused line is whole",
  async (t) => {
    const source = `#include <stdio.h>
int main(void) {
  int aLongName = 6, anotherLongName = 7;
  printf("%d\\n%d\\n%d\\n%d\\n", aLongName, anotherLongName, aLongName * anotherLongName, 99);
  return 0;
}
`;
    const ide = await launch(t, { files: { "a.c": source, "inTree.txt": "" }, open: "a.c:4" });
    await ide.waitFor("inTree");
    ide.press("F9", "F8");
    await ide.see("Paused at a.c:4", "99);", () => !ide.shows("inTree"));
    const empty = rowOf(ide, "a.c - Paused");
    t.true(empty >= 19);
    ide.press("F10");
    await ide.see(
      "Paused at a.c:5",
      /^6 .*\n7 .*\n42 .*\n99 /m,
      () => rowOf(ide, "a.c - Paused") < empty,
    );
    ide.press("F1");
    await ide.see(/Commands.*\n.*\n.*Continue.*\n.*Step Over/);
    ide.press("Escape");
    await ide.seeNo("Commands ─");
    ide.press("F8");
    await ide.see("inTree");
  },
);

test.serial("a failed build shows its first error", async (t) => {
  const source = `int main(void) {\n${["first", "b", "c", "last"].map((name) => `  ${name};\n`).join("")}}\n`;
  const ide = await launch(t, { files: { "a.c": source }, open: "a.c" });
  ide.press("F5");
  await ide.see(/Runner: .*\n.*a\.c:2:3: error: .first./);
});
