import { testWith } from "../support/programs.ts";
import { until } from "../support/until.ts";
import { goTo, served, trust } from "./support.ts";

const test = testWith("pylsp");

// pylsp counts code points where the protocol counts UTF-16 units.
const FILES = {
  "main.py": 'from geo import area\nprint("😀😀😀😀😀😀", area(2), nowhere)\n',
  "geo.py": '\ufeffs = "😀😀"; n = 1\r\ndef area(side):\r\n    return side * side\r\n',
};

test("pylsp, once trusted, marks, describes and renames after emoji", async (t) => {
  const home = { ".config/tty9/language-servers.json": '{ "servers": { "pyright": false } }' };
  const ide = await served(t, FILES, { home }).open("main.py");
  await ide.see("pylsp may run this project's code");
  await trust(ide);
  await ide.see("1 error");
  const { x, y } = await ide.find("nowhere");
  t.deepEqual(
    [x - 1, x].map((at) => !!ide.cellAt({ x: at, y }).isUnderline()),
    [false, true],
  );
  goTo(ide, 2, 19);
  ide.press("Alt-Shift-H");
  await ide.see("area(side)");

  // pylsp would replace the unsaved text of geo.py with the saved one.
  ide.command("Go to Definition");
  await ide.see("return side");
  ide.press("End");
  ide.type(" # mine");
  ide.command("Go Back");
  ide.command("Rename Symbol");
  ide.type("size\n");
  await ide.see("Save geo.py first");
  ide.command("Save All");
  await until(() => ide.project.read("geo.py").includes("# mine"));
  ide.command("Rename Symbol");
  ide.type("size\n");
  await ide.see("Renamed area to size in geo.py, main.py");
  for (const [name, text] of Object.entries(FILES)) {
    t.is(ide.project.read(name).replace(" # mine", ""), text.replaceAll("area", "size"));
  }
});
