// The expected values come from reading Cloud9's source.
import fs from "node:fs";
import test from "ava";
import { outcome } from "./cloud9-support.ts";
import { stageCloud9 } from "./stage.ts";

const call = (method, ...args) =>
  new Promise((resolve, reject) =>
    method(...args, (error, result) => (error ? reject(error) : resolve(result))),
  );

test.serial("events name the last tab and the last pane", async (t) => {
  const { given } = await stageCloud9(t, "tabManager", { a: "", b: "" });
  const { tabManager } = given;
  const a = await call(tabManager.openFile, "/a", true);
  const heard = [];
  const note = (name) => (e) => void heard.push(`${name} ${e.lastTab?.path} ${e.tab.path}`);
  for (const name of ["beforeSwitch", "afterSwitch"]) a.pane.on(name, note(name));
  tabManager.on("tabAfterActivate", note("activate"));
  const b = await call(tabManager.openFile, "/b", true);
  await call(tabManager.openFile, "/a", true);
  t.deepEqual(heard.splice(0), [
    ...["beforeSwitch /a /b", "afterSwitch /a /b", "activate /a /b"],
    ...["beforeSwitch /b /a", "afterSwitch /b /a", "activate /b /a"],
  ]);

  const [first, second] = [a.pane, a.pane.hsplit(true)];
  const moves = [];
  b.on("beforeReparent", (e) => void moves.push(e.lastPane === first));
  b.on("afterReparent", (e) => void moves.push(e.lastPane === first, e.pane === second));
  tabManager.on("tabAfterReparent", (e) => void moves.push(e.lastPane === first));
  b.attachTo(second);
  t.deepEqual(moves, [true, true, true, true]);
  first.meta.mine = 1;
  t.deepEqual([tabManager.getPanes()[0].meta, second.meta], [{ mine: 1 }, {}]);
});

test.serial("an undo history of edits is saved, restored and cleared", async (t) => {
  const { given } = await stageCloud9(t, "tabManager", { a: "one" });
  const { document } = await call(given.tabManager.openFile, "/a", true);
  const { undoManager: history } = document;
  for (const value of ["one two", "one two three"]) document.value = value;
  history.undo();
  const state = JSON.parse(JSON.stringify(history.getState()));
  t.like(state, { mark: -1, position: 0 });
  history.clearRedo();
  t.deepEqual([history.canUndo(), history.canRedo()], [true, false]);
  history.clearUndo();
  t.deepEqual([history.length, document.changed], [0, true]);

  history.setState(state);
  const after = (move) => (history[move](), `${document.value} ${document.changed}`);
  t.deepEqual(["redo", "undo", "undo"].map(after), [
    "one two three true",
    "one two true",
    "one false",
  ]);
  t.throws(() => history.setState(state), { message: /another text/ });
  history.setState();
  t.is(history.length, 0);
});

test.serial("a plugin's own undo items come back through itemFind", async (t) => {
  const { given } = await stageCloud9(t, "tabManager", { a: "" });
  const { undoManager: history } = (await call(given.tabManager.openFile, "/a", true)).document;
  const done = [];
  const itemFor = (n) => ({
    undo: () => done.push(-n),
    redo: () => done.push(n),
    getState: () => n,
  });
  history.add(itemFor(1));
  history.bookmark();
  history.add(itemFor(2));
  const state = history.getState();
  t.deepEqual(state, { mark: 0, position: 1, stack: [1, 2] });
  history.reset();
  history.on("itemFind", (e) => itemFor(e.state));
  history.setState(state);
  history.undo();
  t.true(history.isAtBookmark());
  history.redo();
  t.deepEqual([done, history.item(0).getState(), history.item(2)], [[-2, 2], 1, null]);
});

test.serial("stat and readdir tell of links", async (t) => {
  const { given, workspace } = await stageCloud9(t, "fs", { "dir/a": "abc" });
  for (const [to, name] of [
    ["dir/a", "good"],
    ["none", "broken"],
  ]) {
    fs.symlinkSync(to, `${workspace.info.root}/${name}`);
  }
  const linkStat = { name: "a", fullPath: "/dir/a", size: 3 };
  t.like(await call(given.fs.stat, "/good"), { name: "good", link: "dir/a", linkStat });
  t.like(await call(given.fs.stat, "/dir/a"), { link: undefined });
  const listed = Object.fromEntries((await call(given.fs.readdir, "/")).map((it) => [it.name, it]));
  t.like(listed, { good: { linkStat }, broken: { link: "none" }, dir: { link: undefined } });
  t.regex(listed.broken.linkErr, /ENOENT/);
});

test.serial("a process's chunks serve as strings and as Buffers", async (t) => {
  const { given } = await stageCloud9(t, "proc");
  // The second half of the é comes only after the first has been read.
  const args = ["-c", String.raw`printf 'a b \303'; read line; printf '\251\n'`];
  async function chunksOf(options) {
    const { stdin, stdout } = await call(given.proc.spawn, "sh", { args, ...options });
    const chunks = [];
    stdout.on("data", (chunk) => chunks.push(chunk) === 1 && stdin.write("\n"));
    await new Promise((ended) => stdout.on("end", ended));
    return chunks;
  }
  const [first, second] = await chunksOf();
  t.deepEqual([first.split(" "), second.trim(), first + second], [["a", "b", ""], "é", "a b é\n"]);
  t.is(Buffer.concat([first, second]).toString("hex"), "61206220c3a90a");
  t.deepEqual(await chunksOf({ stdoutEncoding: "utf8" }), ["a b ", "é\n"]);
});

test.serial("a Form orders headings, and rows under them, by position", async (t) => {
  const { given } = await stageCloud9(t, "Form");
  const row = (name, position) => ({ type: "textbox", name, position });
  const form = new given.Form({
    form: { Late: { position: 200, D: row("d", 1) }, Early: [row("c"), row("a", 10)] },
  });
  form.add({ First: { position: 100, E: row("e") }, Early: { B: row("b", 20) } });
  t.deepEqual(Object.keys(form.toJson()), ["e", "d", "a", "b", "c"]);
});

test.serial("a menu item becomes a submenu, in its place, once it has items", async (t) => {
  const { given, menus } = await stageCloud9(t, "menus apf");
  let clicks = 0;
  const add = (path, order, options) =>
    given.menus.addItemByPath(path, new given.apf.item(options), order, given.plugin);
  add("File/Templates", 1);
  add("File/Templates/C", 200, { onclick: () => clicks++ });
  const entries = menus.entriesAt("File");
  t.deepEqual(
    entries.filter(({ label }) => label === "Templates"),
    [entries[0]],
  );
  entries[0].submenu()[0].run();
  t.is(clicks, 1);
});

test.serial("a plugin's own undo command can use Ace's", async (t) => {
  const { given } = await stageCloud9(t, "commands tabManager", { a: "one" });
  const { document } = await call(given.tabManager.openFile, "/a", true);
  given.commands.addCommand({ name: "undo", exec: ({ ace }) => ace.execCommand("undo") });
  document.value = "two";
  given.commands.exec("undo");
  t.is(document.value, "one");
});

test("every event of a run gives the process that run returned", async (t) => {
  const heard = await outcome(
    t,
    "run",
    `const heard = [];
    for (const name of ["create", "starting", "started", "stopped"]) {
      run.on(name, (e) => void heard.push(name + " " + processes.indexOf(e.process)));
    }
    const processes = ["one", "two"].map((name) => run.run({ cmd: ["true"] }, {}, name));
    await Promise.all(processes.map((each) => new Promise((done) => each.on("stopped", done))));
    await new Promise(setImmediate);
    return heard.sort();`,
  );
  const names = ["create", "started", "starting", "stopped"];
  t.deepEqual(
    heard,
    names.flatMap((name) => [`${name} 0`, `${name} 1`]),
  );
});
