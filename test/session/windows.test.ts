import test from "ava";
import { launch } from "../support/ide.ts";
import { testWith } from "../support/programs.ts";
import { until } from "../support/until.ts";
import { launchWith } from "../plugins/support.ts";

async function secondWindow(first, ...files) {
  const second = await first.project.open(["--new-window", ...files], { cols: 120, rows: 40 });
  for (const ide of [first, second]) await ide.waitFor("2 windows");
  return second;
}

async function twoWindows(t, files, name) {
  const first = await launch(t, { files, open: name });
  return [first, await secondWindow(first, name)];
}

test("two windows see each other's edits and cursor, and undo only their own", async (t) => {
  const [first, second] = await twoWindows(t, { "a.txt": "top\nbottom\n" }, "a.txt");
  first.type("one");
  await second.see("onetop");
  second.press("Down", "Home");
  second.type("two");
  await first.see("twobottom");
  const { x, y } = await first.find("bottom");
  const look = (cell) => [cell.getBgColor(), cell.isInverse(), cell.isUnderline()].join();
  await first.see(() => look(first.cellAt({ x, y })) !== look(first.cellAt({ x: x + 1, y })));
  first.press("Ctrl-Z", "Ctrl-S");
  await until(() => first.project.read("a.txt") === "top\ntwobottom\n");
  await second.see("a.txt ×");
});

test("a dialog and a clipboard belong to one window", async (t) => {
  const [first, second] = await twoWindows(t, { "a.txt": "cut me\n" }, "a.txt");
  first.press("Ctrl-X", "Ctrl-G");
  await first.see("Go to Line");
  await second.seeNo("cut me");
  second.press("Ctrl-V");
  second.type("still typing");
  await second.see("1 still typing");
  t.false(second.shows("Go to Line") || second.shows("cut me"));
});

test("plain tty9 returns to the window that lost its terminal", async (t) => {
  const first = await launch(t, { files: { "a.txt": "", "b.txt": "" }, open: "a.txt" });
  const second = await secondWindow(first, "b.txt");
  await second.hangUp();
  first.type("later");
  await first.see("later");
  const again = await first.project.open();
  await again.see("b.txt ×");
  t.false(again.shows("a.txt ●"));
});

test("Quit closes one window, and asks only about what no other shows", async (t) => {
  const first = await launch(t, { files: { "a.txt": "", "b.txt": "" }, open: "a.txt" });
  const second = await secondWindow(first, "b.txt", "a.txt");
  first.type("shared");
  second.type("own");
  second.press("Ctrl-Q");
  await second.see("b.txt?");
  second.press("Enter");
  t.is(await second.exit(), 0);
  await first.seeNo("2 windows");
  await first.see("a.txt ●", "shared");
  t.deepEqual(
    ["a.txt", "b.txt"].map((name) => first.project.read(name)),
    ["", "own"],
  );
});

test("a run that one window started can be watched and answered in another", async (t) => {
  const files = { "ask.sh": 'echo "name?"; read name; echo "hello $name"' };
  const [first, second] = await twoWindows(t, files, "ask.sh");
  first.press("F5");
  await first.see("ask.sh - Running", /│name\?/);
  second.command("Show Run");
  await second.see("ask.sh - Running", /│name\?/);
  second.type("Ada\n");
  for (const ide of [first, second]) await ide.see("hello Ada", "ask.sh - Stopped");
});

testWith("gdb")("either window can step the one debugger", async (t) => {
  const files = { "a.c": "int main(void) {\n  int n = 1;\n  n += 41;\n  return n;\n}\n" };
  const [first, second] = await twoWindows(t, files, "a.c:3");
  second.press("F9");
  await first.see(/● +3/);
  first.press("F8");
  await first.see("Paused at a.c:3");
  await second.see(/▶ +3/);
  second.press("F10");
  await first.see("Paused at a.c:4", "n = 42");
  await second.see(/▶ +4/);
});

test("a plugin runs once, and its command, dialog and panel serve the window that asks", async (t) => {
  const plugin = `module.exports = { consumes: ["commands", "tabManager", "layout", "dialogs", "ui"],
    setup({ commands, tabManager, layout, dialogs, ui }) {
      let calls = 0;
      const create = () => new ui.Label("in the panel");
      const panel = layout.addPanel({ name: "mine", side: "right", create });
      commands.addCommand({ name: "mine", title: "My Panel", exec: () => panel.show() });
      commands.addCommand({ name: "which", title: "Which Tab", async exec() {
        await new Promise(setImmediate);
        const body = "call " + ++calls + " on " + tabManager.focussedTab.title;
        dialogs.createDialog({ title: "Which", body, allowClose: true }).show();
      } });
    } };`;
  const options = { files: { "a.txt": "", "b.txt": "" }, open: ["a.txt"] };
  const first = await launchWith(t, { "which.js": plugin }, options);
  const second = await secondWindow(first, "b.txt");
  second.command("My Panel");
  await second.see("in the panel");
  first.command("My Panel");
  await first.see("in the panel");
  await second.seeNo("in the panel");
  second.command("Which Tab");
  await second.see("call 1 on b.txt");
  first.command("Which Tab");
  await first.see("call 2 on a.txt");
});

test("every window says that one of them is shared", async (t) => {
  const [first, second] = await twoWindows(t, { "a.txt": "" }, "a.txt");
  await first.project.cli("share");
  await second.see("Shared");
  await first.see("Another window is shared");
  await first.project.cli("share", "--stop");
  await first.seeNo("is shared");
});

testWith("gdb")("a pause is shown after the window that began the run has closed", async (t) => {
  const source =
    '#include <stdio.h>\nint main(void) {\n  puts("go?");\n  getchar();\n  return 0; // end\n}\n';
  const first = await launch(t, { files: { "a.c": source } });
  const second = await secondWindow(first, "a.c:5");
  second.press("F9", "F8");
  await second.see(/^go\?/m);
  first.command("Show Last Run");
  await first.see(/(^|│)go\?/m);
  second.command("Quit");
  t.is(await second.exit(), 0);
  first.press("Enter");
  await first.see(/▶ +5 +return 0; \/\/ end/);
});
