import test from "ava";
import fc from "fast-check";
import { textWidth } from "../../src/base/graphemes.ts";
import { blessed } from "../../widgets/blessed/index.ts";
import { Button } from "../../widgets/button.ts";
import { DialogBox } from "../../widgets/dialog-box.ts";
import { Label } from "../../widgets/label.ts";
import { Page } from "../../widgets/page.ts";
import { Stack } from "../../widgets/stack.ts";
import { Widget } from "../../widgets/widget.ts";
import { ours, turn } from "./support.ts";

function dialogWith(...widgets) {
  const desk = ours();
  const dialog = new DialogBox();
  dialog.body.setChildren(widgets);
  dialog.open(desk.screen);
  desk.frame();
  return { ...desk, dialog };
}

test.serial("the first stock widget installs no handler on the process", (t) => {
  const handlers = () =>
    ["exit", "uncaughtException", "SIGINT", "SIGTERM"].map((name) => process.listenerCount(name));
  const before = handlers();
  dialogWith(blessed.box({ content: "x" }));
  t.deepEqual(handlers(), before);
});

test("a widget is a Blessed element, and a subclass may use any of Blessed's names", (t) => {
  const names = new Set(["node", "scrollable", "lpos", "childBase"]);
  const sample = blessed.box();
  for (const name of Object.getOwnPropertyNames(sample)) names.add(name);
  for (const name in sample) names.add(name);
  const released = [
    "parent",
    "children",
    "width",
    "height",
    "visible",
    "focused",
    "focus",
    "remove",
  ];
  const free = [...names].filter((name) => !released.includes(name));
  const widget = new (class extends Widget {})();
  t.true(widget instanceof blessed.Element);
  t.deepEqual(
    free.filter((name) => widget[name] !== undefined),
    [],
  );
  for (const name of free) widget[name] = "mine";

  const desk = ours();
  desk.add(widget, { left: 2, top: 1, width: "50%" });
  widget.add(blessed.list({ items: ["one", "two"], keys: true })).focus();
  widget.add(new Label("end"), { right: 0, bottom: 0, width: 3, height: 1 });
  t.true(desk.press("Down"));
  t.deepEqual(desk.lines().filter(Boolean), ["  one", "  two", `${" ".repeat(19)}end`]);
  widget.remove();
  t.is(widget.parent, undefined);
  t.true(free.every((name) => widget[name] === "mine"));
});

test("stock widgets and ours are one tree, upwards and downwards", (t) => {
  const desk = ours();
  const stack = desk.add(new Stack([]));
  const form = stack.add(blessed.form({ height: 3 }));
  const box = blessed.checkbox({ parent: form, height: 1, keys: true });
  const given = blessed.box({ parent: stack, height: 1 });
  const walk = (node) => [node, ...node.children.flatMap(walk)];
  const nodes = walk(desk.screen);
  t.true([form, box, given].every((each) => nodes.includes(each)));
  t.true(nodes.every((node) => node.children.every((child) => child.parent === node)));
  t.true(nodes.every((node) => node instanceof blessed.Element));
  const above = box.collectAncestors();
  t.true([form, form.parent, stack, desk.screen].every((each, index) => above[index] === each));

  const button = desk.add(new Button("OK", () => {}));
  button.focus();
  let reachesStack;
  box.on("focus", () => (reachesStack = box.hasAncestor(stack)));
  box.focus();
  t.deepEqual([reachesStack, box.focused, stack.hasFocus], [true, true, true]);
  button.focus();
  t.deepEqual([box.focused, stack.hasFocus], [false, false]);

  const other = desk.add(new Widget());
  other.add(form);
  t.deepEqual([box.hasAncestor(stack), box.hasAncestor(other)], [false, true]);
  form.detach();
  t.deepEqual([box.hasAncestor(other), walk(other).length], [false, 1]);
});

test("Blessed reads none of its names from an ancestor of ours", (t) => {
  const desk = ours();
  const own = { type: "form", hidden: true, detached: true, scrollable: true, _events: 1 };
  const parent = desk.add(Object.assign(new Widget(), own));
  const box = blessed.box({ parent });
  const radios = [0, 1].map((top) => blessed.radiobutton({ parent: box, top, text: `r${top}` }));
  for (const radio of radios) radio.check();
  radios[0].focus();
  t.deepEqual(desk.lines().slice(0, 2), ["( ) r0", "(*) r1"]);
  t.true(radios[0].focused);
});

test("no content puts a control in a cell, or moves a border", (t) => {
  const piece = fc.constantFrom(
    ...["\x1b[2J", "\x1b]0;x\x07", "\x1b", "\x1b[31m", "\x9b", "\r", "\n", "\t", "\0", "\x03"],
    ...[
      "日",
      "😀",
      "👩‍💻",
      "🇫🇷",
      "e\u0301",
      "\u0301",
      "\ud83d",
      "\u202e",
      "\uf8ff",
      "a",
      " ",
      "{bold}",
    ],
  );
  const text = fc.array(piece, { maxLength: 30, size: "max" }).map((parts) => parts.join(""));
  const frame = () => ({ width: 14, height: 4, border: "line" });
  const makers = [
    (content) => blessed.box({ ...frame(), content }),
    (content) => blessed.list({ ...frame(), items: [content] }),
    (value) => blessed.textbox({ ...frame(), value }),
    (content) => blessed.progressbar({ ...frame(), content: content.slice(0, 12) }),
  ];
  const property = fc.property(text, fc.constantFrom(...makers), (content, make) => {
    const desk = ours();
    desk.add(make(content));
    const rows = desk.frame().lines.slice(1, 3);
    return rows.every(
      ({ chars }) =>
        chars[13] === "│" &&
        !/[\p{Cc}\p{Cs}\u202e]/u.test(chars.join("")) &&
        chars.every((char, x) => textWidth(char) === (char && chars[x + 1] === "" ? 2 : +!!char)),
    );
  });
  const { SEED = 1, RUNS = 150 } = process.env;
  t.notThrows(() => fc.assert(property, { seed: +SEED, numRuns: +RUNS }));
});

test("a table keeps its columns under emoji, accents, numbers and line breaks", (t) => {
  const desk = ours();
  const rows = ["Name", "👩‍💻😀", "e\u0301te\u0301", "a\nb"].map((name, n) => [name, n]);
  desk.add(blessed.listtable({ rows, align: "left", border: "line", width: 16, height: 6 }));
  t.deepEqual(desk.lines().slice(1, 5), [
    "│Name    │0    │",
    "│👩‍💻😀    │1    │",
    "│e\u0301te\u0301     │2    │",
    "│a␊b     │3    │",
  ]);
});

test("a wide character at the end of a line wraps whole, and reads back as it was", (t) => {
  const desk = ours();
  const box = desk.add(blessed.box({ width: 14, content: "abcdefghijklm😀n" }));
  t.deepEqual(desk.lines().slice(0, 2), ["abcdefghijklm", "😀n"]);
  t.is(box.getContent(), "abcdefghijklm😀n");
});

test("a text box shows the end of wide text", (t) => {
  const desk = ours();
  desk.add(blessed.textbox({ width: 8, height: 1 })).setValue("一二三四五六");
  t.is(desk.lines()[0], "四五六");
});

test("each kind of change asks for a frame, and then nothing ticks", async (t) => {
  class Counter extends blessed.Box {
    count = 0;
    render() {
      this.setContent(`count ${this.count}`);
      return super.render();
    }
  }
  const [bar, log, counter] = [blessed.progressbar({ pch: "#" }), blessed.log(), new Counter()];
  const list = blessed.list({ items: ["a"], hidden: true });
  const { screen, add } = ours();
  add(new Stack([bar, counter, list, log]));
  const nextFrame = () => new Promise((done) => screen.events.once("frame", done));
  await nextFrame();
  for (const [change, shown] of [
    [() => bar.setProgress(10), /^#### /],
    [() => counter.count++, /count 1/],
    [() => list.show(), /\na /],
    [() => list.addItem("added"), /added/],
    [() => (bar.pch = "="), /^==== /],
    [() => log.log("logged"), /logged/],
  ]) {
    change();
    t.regex((await nextFrame()).lines.map(({ chars }) => chars.join("")).join("\n"), shown);
  }
  await turn();
  screen.arrange();
  let requests = 0;
  screen.requestFrame = () => requests++;
  screen.arrange();
  screen.render();
  await turn();
  t.is(requests, 0);
});

test("a log that was filled before it was shown ends at its last line", async (t) => {
  const log = blessed.log({ height: 2 });
  for (const line of "abcde") log.log(line);
  await turn();
  const desk = ours();
  desk.add(log);
  t.deepEqual(desk.lines().slice(0, 2), ["d", "e"]);
});

test("a text box gets the keys that were typed ahead, each once", async (t) => {
  const box = blessed.textbox({ inputOnFocus: true });
  const other = new Button("OK", () => {});
  const { press, screen } = dialogWith(box, other);
  other.focus();
  box.focus();
  press("a");
  await turn();
  press("b");
  screen.focusedWidget.onPaste("c\nd\x1b");
  t.is(box.getValue(), "abc d");
});

test("a text box starts no editor", (t) => {
  const box = blessed.textbox({ keys: true });
  const { press } = dialogWith(box);
  for (const key of ["e", "x", "Ctrl-E", "y"]) press(key);
  t.is(box.getValue(), "xy");
  t.throws(() => box.screen.spawn("vi"), { message: /tty9 owns the terminal/ });
  t.throws(() => blessed.screen(), { message: /tty9 owns the terminal/ });
});

test("F1, F6, Ctrl-Q and a second Escape pass a widget that holds on to every key", (t) => {
  const box = blessed.textbox({ inputOnFocus: true });
  box.key(["f1", "f6", "C-q", "escape"], () => box.readInput());
  const { press, dialog } = dialogWith(box);
  t.deepEqual(["F1", "F6", "Ctrl-Q"].map(press), [false, false, false]);
  press("Escape");
  t.true(dialog.isOpen);
  press("Escape");
  t.false(dialog.isOpen);
});

test("a widget that renders after every key leaves the shortcuts alone", (t) => {
  const box = blessed.box();
  box.on("keypress", () => box.screen.render());
  box.key("C-k", () => {});
  const { press } = dialogWith(box);
  t.deepEqual(["x", "Ctrl-K", "Ctrl-S", "F5"].map(press), [true, true, false, false]);
});

test("Tab goes through stock widgets and ours, nested in each other", (t) => {
  const form = blessed.form({ keys: true, border: "line", height: 5 });
  const [one, two] = [0, 1].map((top) => blessed.checkbox({ parent: form, top, height: 1 }));
  const button = new Button("Ours", () => {});
  blessed.box({ parent: form, top: 2, height: 1 }).append(button);
  const list = blessed.list({ items: ["last"], keys: true });
  const desk = ours();
  const page = desk.add(new Page(new Stack([form, list])));
  t.regex(desk.lines()[3], /^│\[ Ours \]/);
  page.focus();
  const all = [one, two, button, list];
  const order = [...all, ...all].map(() => {
    desk.frame();
    const focused = all.filter((each) => each.focused);
    desk.press("Tab");
    return focused.map((each) => all.indexOf(each));
  });
  t.deepEqual(order, [[0], [1], [2], [3], [0], [1], [2], [3]]);
});

test("stock widgets side by side leave each other's cells and clicks alone", (t) => {
  const desk = ours();
  const parent = desk.add(new Widget());
  const make = (left) => blessed.list({ parent, left, width: 5, items: ["a", "b"], mouse: true });
  const lists = [make(0), make(6)];
  t.is(desk.lines()[1], "b     b");
  desk.click(0, 1);
  t.deepEqual(
    lists.map(({ selected, focused }) => [selected, focused]),
    [
      [1, true],
      [0, false],
    ],
  );
  lists[1].destroy();
  t.is(desk.lines()[1], "b");
  t.is(parent.children.length, 1);
});

test("two windows each keep their own stock widget's focus", (t) => {
  const boxes = [0, 1].map(() => blessed.textbox({ inputOnFocus: true }));
  const windows = boxes.map((box) => dialogWith(box));
  for (const n of [0, 1, 0]) windows[n].press(String(n));
  t.deepEqual(
    boxes.map((box) => box.getValue()),
    ["00", "1"],
  );
});
