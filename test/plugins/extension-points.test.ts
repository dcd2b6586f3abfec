import test from "ava";
import { until } from "../support/until.ts";
import { launchWith } from "./support.ts";

/** A plugin whose `body` has each service as a variable, with `file` and `range` to hand. */
function plugin(consumes, body) {
  const names = [...consumes.split(" "), "commands", "notify", "workspace"];
  return `module.exports = { name: "sample", consumes: ${JSON.stringify(names)},
    async setup({ ${names} }) {
      const file = (name) => workspace.info.root + "/" + name;
      const range = (line, from, to) => ({ from: { line, column: from }, to: { line, column: to } });
      const command = (title, exec) => commands.addCommand({ name: title, title, exec });
      ${body}
    } };`;
}

const FILES = { "a.c": "int alpha;\nint beta;\n", "b.c": "\n\nint gamma;\n" };

function start(t, consumes, body, options) {
  const plugins = { "sample.js": plugin(consumes, body) };
  return launchWith(t, plugins, { files: FILES, open: ["a.c"], ...options });
}

test("diagnostics are underlined, follow edits, and lose a fix whose text was touched", async (t) => {
  const ide = await start(
    t,
    "diagnostics",
    `
    const at = range(1, 4, 8);
    const fixes = [{ label: "Rename", edits: [{ ...at, text: "delta" }] }];
    diagnostics.createCollection("one").set(file("a.c"), [{ severity: "error", message: "bad name", range: at, fixes }]);
    diagnostics.createCollection("two").set(file("b.c"), [{ severity: "info", message: "note", range: range(0, 0, 0) }]);
    command("Where", () => notify.info(JSON.stringify(diagnostics.of(file("a.c")).map((it) => [it.owner, it.range.from]))));`,
  );
  await ide.see("1 error, 1 note", /× +2 int beta/, /a\.c +× │/);
  ide.press("Enter");
  await ide.see(/× +3 int beta/);
  const { x, y } = await ide.find("beta");
  t.deepEqual(
    [x - 1, x, x + 3, x + 4].map((x) => Boolean(ide.cellAt({ x, y }).isUnderline())),
    [false, true, true, false],
  );
  ide.press("F4");
  await ide.see("bad name", "Alt-Shift-X Fix");
  ide.command("Where");
  await ide.see('[["one",{"line":2,"column":4}]]');
  ide.press("Home");
  ide.type("un");
  ide.press("F4", "F4");
  await ide.see("3 unint beta", () => ide.statusLine.includes(" 3:7 "));
  ide.type("x");
  await ide.seeNo("Alt-Shift-X Fix");
});

test("documents are read and edited with no tab, and one undo takes the edit back", async (t) => {
  const ide = await start(
    t,
    "documents",
    `
    command("Rename All", async () => {
      const { document } = await documents.open(file("b.c"));
      const text = document.language + document.text.lines;
      await documents.edit([{ path: file("a.c"), ...range(0, 4, 9), text }, { path: file("b.c"), ...range(2, 4, 9), text }], "the rename");
      notify.info("All renamed.");
    });`,
  );
  const onDisk = () => ide.project.read("a.c") + ide.project.read("b.c");
  ide.command("Rename All");
  await ide.see("All renamed.", "a.c ×", () => onDisk() === "int C4;\nint beta;\n\n\nint C4;\n");
  ide.press("Ctrl-Z");
  await ide.see("Undid the rename in 2 files.");
  t.is(onDisk(), FILES["a.c"] + FILES["b.c"]);
});

test("a named lane has a column of its own, beside breakpoints", async (t) => {
  const ide = await start(
    t,
    "documents",
    `
    documents.markLine(file("a.c"), 0, { sign: { lane: "git", text: "+wide" }, note: [{ text: "a note" }] });`,
  );
  ide.press("F9");
  await ide.see("● +  1 int alpha;  a note", "│     2 int beta;");
});

test("providers complete, describe and define, and Go Back returns", async (t) => {
  const ide = await start(
    t,
    "languages",
    `
    languages.addCompletionProvider({ languages: ["c"], async complete() {
      await new Promise(setImmediate);
      return [{ label: "alloca", detail: "function", documentation: "Takes stack.", insert: "alloca(n)" }];
    } });
    languages.addCompletionProvider({ languages: ["Python"], complete: () => [{ label: "all" }] });
    languages.addHoverProvider({ hover: ({ position }) => "column " + position.column });
    languages.addDefinitionProvider({ define: () => [{ path: file("b.c"), line: 2, column: 4 }] });`,
  );
  ide.press("Ctrl-End");
  ide.type("a");
  ide.press("Ctrl-Space");
  await ide.see(/alloca +function +Takes stack\./, /\n.*│ +alpha/);
  t.false(/ all\b/.test(ide.text));
  ide.type("ll");
  ide.press("Enter", "Alt-Shift-H");
  await ide.see("3 alloca(n)", "column 9");
  ide.press("Alt-Shift-J");
  await ide.see("int gamma", () => ide.statusLine.includes(" 3:5 "));
  ide.press("Alt-Shift-B");
  await ide.see("3 alloca(n)", () => ide.statusLine.includes(" 3:10 "));
  t.false(ide.shows("column 9"));
});

test("a slow provider's answer is shown, unless the user has moved on", async (t) => {
  const ide = await start(
    t,
    "languages",
    `
    const slowly = (answer) => ({ signal }) => new Promise((resolve) => {
      const watcher = require("fs").watch(file("b.c"), () => {
        watcher.close();
        resolve(answer);
        if (signal.aborted) setImmediate(() => notify.info("answered too late"));
      });
      signal.onabort = () => notify.info("unwanted");
    });
    languages.addCompletionProvider({ complete: slowly([{ label: "zebra" }]) });
    languages.addHoverProvider({ hover: slowly("a striped horse") });
    languages.addDefinitionProvider({ define: slowly([{ path: file("b.c"), line: 2 }]) });`,
  );
  const answer = () => ide.project.write({ "b.c": FILES["b.c"] });
  ide.press("Ctrl-End");
  ide.type("z");
  ide.press("Ctrl-Space");
  await ide.see("Waiting for an answer");
  ide.type("e");
  await ide.see(/3 ze\b/, "unwanted");
  await ide.see(() => ide.shows("zebra") || answer());
  ide.press("Ctrl-Space", "Alt-Shift-H");
  await ide.see("3 zebra");
  await ide.see("Waiting for an answer");
  answer();
  await ide.see("a striped horse");
  ide.press("Alt-Shift-J", "Home");
  await ide.see("unwanted", () => ide.statusLine.includes(" 3:1 "));
  answer();
  await ide.see("answered too late");
  ide.type("!");
  await ide.see("3 !zebra");
});

test("a fix is not made in a file that changed while it was not open", async (t) => {
  const ide = await start(
    t,
    "diagnostics",
    `
    const fixes = [{ label: "Rename", edits: [{ path: file("b.c"), ...range(2, 4, 9), text: "delta" }] }];
    diagnostics.createCollection("one").set(file("a.c"), [{ severity: "error", message: "bad name", range: range(0, 0, 3), fixes }]);`,
  );
  await ide.see("Alt-Shift-X Fix");
  ide.project.write({ "b.c": "\n\nstatic long gamma;\n" });
  ide.press("Alt-Shift-X");
  // The banner leaves the problem's message in view.
  await ide.see("nothing was fixed", "× bad name");
  t.is(ide.project.read("b.c"), "\n\nstatic long gamma;\n");
});

test("edits are made exactly where they say, or are refused", async (t) => {
  const ide = await start(
    t,
    "documents",
    `
    const edit = (name, ...ranges) => documents.edit(ranges.map((it) => ({ path: file(name), ...it, text: "" })));
    command("Overlap", () => edit("a.c", range(0, 2, 6), range(0, 0, 3)));
    command("Beyond", () => edit("a.c", range(7, 0, 1)));
    command("Dotted", () => edit("./a.c", range(0, 0, 1)));
    command("Accent", () => edit("b.c", range(0, 4, 5), range(0, 0, 1)));`,
    { files: { ...FILES, "b.c": "cafe\u0301!\r\n" }, cols: 200 },
  );
  ide.command("Overlap");
  await ide.see("sample.js failed: documents.edit: edits[0] overlaps edits[1]");
  ide.command("Beyond");
  await ide.see("a.c has no line 8.");
  ide.command("Dotted");
  await ide.see("edits[0].path must be a path with no ., .. or // in it", "a.c ×");
  ide.command("Accent");
  await ide.see(() => ide.project.read("b.c") === "afe!\r\n");
});

test("keys and pastes for a popup's widget do not edit the text behind it", async (t) => {
  const ide = await start(
    t,
    "textEditors ui",
    `
    const button = new ui.Button("Press", () => notify.info("pressed"));
    command("Pop Up", () => (textEditors.focused.showPopup(button), button.focus()));`,
  );
  ide.command("Pop Up");
  await ide.see("[ Press ]");
  ide.press("Delete");
  ide.paste("pasted");
  ide.press("Enter");
  await ide.see("pressed", "1 int alpha;", "a.c ×");
});

test("a popup takes a stock widget, and one that cannot be measured stops nothing", async (t) => {
  const ide = await start(
    t,
    "textEditors ui",
    `
    const list = ui.blessed.list({ items: ["apple", "pear"], keys: true });
    list.on("select", (item) => notify.info("chose " + item.getContent()));
    command("Pop List", () => (textEditors.focused.showPopup(list), list.focus()));
    command("Pop Fault", () => textEditors.focused.showPopup(Object.assign(new ui.Widget(), { heightFor: () => null.oops })));`,
  );
  ide.command("Pop List");
  await ide.see("apple", "pear");
  ide.press("Down", "Enter");
  await ide.see("chose pear");
  ide.command("Pop Fault");
  await ide.see("Plugin sample.js failed");
  ide.type("x");
  await ide.see("1 xint alpha;");
});

test("Format Code in a tab that is no file leaves the file behind it alone", async (t) => {
  const ide = await start(
    t,
    "tabManager format",
    `
    format.addFormatter({ title: "Upper", languages: ["C"], format: (text) => text.toUpperCase() });
    await tabManager.open({ title: "Report", value: "first", readOnly: true, language: "C", focus: true });`,
  );
  await ide.see("1 first");
  ide.command("Format Code");
  await ide.see("This tab is read-only.", "a.c ×");
});

test("a dialog has room for a stock box whose height is a percentage", async (t) => {
  const ide = await start(
    t,
    "dialogs ui",
    `
    const dialog = dialogs.createDialog({ title: "Half" });
    dialog.content.add(ui.blessed.box({ top: "center", height: "50%", border: "line", content: "Hello" }));
    dialog.show();`,
  );
  await ide.see("│Hello");
});

test("a read-only tab refuses edits, and follows its plugin's", async (t) => {
  const ide = await start(
    t,
    "tabManager",
    `
    const tab = await tabManager.open({ title: "Report", value: "first", readOnly: true, language: "Python", focus: true });
    command("Refresh Report", () => (tab.document.value = "second"));`,
  );
  await ide.see("1 first", "Python");
  ide.type("x");
  await ide.see("This tab is read-only.");
  ide.command("Refresh Report");
  await ide.see("1 second", "Report ×");
});

test("panels on one side have a switcher, and a covered one comes back", async (t) => {
  const ide = await start(
    t,
    "layout ui",
    `
    const panel = layout.addPanel({ name: "notes", side: "left", create: () => new ui.Button("my notes", () => panel.hide()) });
    command("Show Notes", () => panel.focus());`,
  );
  ide.command("Show Notes");
  await ide.see("Files Notes", "my notes");
  ide.press("Alt-.");
  await ide.see("Files Notes", "b.c");
  await ide.click("Notes");
  await ide.click("my notes");
  await ide.seeNo("Files Notes");
  await ide.see("b.c");
});

test("the tree shows a plugin's badge and menu entry, and tells it of the selection", async (t) => {
  const ide = await start(
    t,
    "fileTree",
    `
    fileTree.decorate(file("b.c"), { badge: "M", look: "warning" });
    fileTree.addMenuEntries(({ path }) => [{ label: "Stage", run: () => notify.info("staged " + (path === fileTree.selected.path)) }]);
    fileTree.on("select", ({ path, kind }) => notify.info(kind + " " + path.slice(-3)));`,
  );
  await ide.see(/b\.c +M │/);
  await ide.click("b.c", { button: 2 });
  await ide.see("file b.c");
  await ide.click("Stage");
  await ide.see("staged true");
});

test("a run gives its output as it comes, and its result", async (t) => {
  const files = { "go.sh": "printf '\\033[31mred\\033[0m\\n'; exit 3" };
  const ide = await start(
    t,
    "run",
    `
    run.on("create", async ({ process }) => {
      let heard = "";
      process.on("output", (text) => (heard += text));
      const { code, output, buildFailed } = await process.result;
      notify.info(JSON.stringify([code, output, buildFailed, heard.includes("[31mred")]));
    });`,
    { files, open: ["go.sh"] },
  );
  ide.press("F5");
  await ide.see('[3,"red\\n",false,true]');
});

test("stored state comes back in the next session, and a status item redraws unasked", async (t) => {
  const ide = await start(
    t,
    "storage layout",
    `
    let shown;
    layout.addStatusItem({ order: 1, text: () => shown });
    storage.set("starts", (storage.get("starts") ?? 0) + 1);
    require("fs").watch(file(""), () => (shown = "start " + storage.get("starts")));`,
  );
  ide.project.write({ ".hidden/a": "" });
  await ide.see("start 1");
  await ide.project.endSessions();
  const again = await ide.project.open(["--plugin", `${ide.pluginFolder}/sample.js`]);
  await until(() => (ide.project.write({ "a.c": FILES["a.c"] }), again.shows("start 2")));
});

test("a mistake names its plugin and its part, and breaks nothing", async (t) => {
  const ide = await start(
    t,
    "textEditors languages layout",
    `
    command("Bad Mark", () => textEditors.markLine(file("a.c"), 0, { sign: { text: "x", column: 2 } }));
    languages.addCompletionProvider({ complete: () => [{ name: "no label" }] });
    layout.addStatusItem({ order: 1, text: () => null.oops });`,
    { cols: 200 },
  );
  await ide.see("Plugin sample.js failed: Cannot read properties of null", "F1 Commands");
  ide.command("Bad Mark");
  await ide.see(
    "sample.js failed: textEditors.markLine: decoration.sign.column must be 0 or 1, not 2",
  );
  ide.type("be");
  ide.press("Ctrl-Space");
  await ide.see(
    "sample.js failed: the result of complete[0].label must be a string, not undefined",
  );
  await ide.see("1 betaint alpha");
});

test("a faulty list of highlights or menu entries names its plugin, and counts as empty", async (t) => {
  const ide = await start(
    t,
    "textEditors menus",
    `
    command("Shine", () => textEditors.focused.addHighlights(() => [null]));
    menus.addEntries("Tools", 300, () => [{ caption: "no label" }]);`,
    { cols: 200 },
  );
  ide.command("Shine");
  await ide.see("sample.js failed: the result of source[0] must be an object", "int alpha");
  await ide.click("Tools");
  await ide.see("sample.js failed: the result of entries[0].label must be", "Preferences");
});

test("a faulty panel, toggle or close guard names its plugin, and stops nothing", async (t) => {
  const ide = await start(
    t,
    "layout tabManager",
    `
    command("Panel", () => layout.addPanel({ name: "p", side: "right", create: () => "text" }).show());
    commands.addCommand({ name: "t", title: "Toggle", menu: ["Tools", 300], isChecked: () => null.a, exec() {} });
    tabManager.guardClose(() => null.b);`,
    { cols: 200 },
  );
  ide.command("Panel");
  await ide.see("sample.js failed: the result of create must be a widget");
  await ide.click("Tools");
  await ide.see("sample.js failed: Cannot read properties of null (reading 'a')", "Toggle");
  ide.press("Escape");
  await ide.seeNo("Toggle");
  ide.press("Alt-W");
  await ide.see("(reading 'b')");
  await ide.seeNo("int alpha");
});

test("Save in a tab that is no file says so, and leaves the file behind it alone", async (t) => {
  const body = `command("Report", () => tabManager.open({ title: "Report", value: "sums", focus: true }));`;
  const ide = await start(t, "tabManager", body);
  ide.type("edit");
  ide.command("Report");
  await ide.see("sums");
  ide.press("Ctrl-S");
  await ide.see("Report is not a file, so it cannot be saved.");
  t.notRegex(ide.project.read("a.c"), /edit/);
});

test("Escape twice, or Ctrl-Q, leaves a modal dialog that takes every key", async (t) => {
  const ide = await start(
    t,
    "dialogs ui",
    `
    const dialog = dialogs.createDialog({ title: "Trap", body: "no way out", modal: true });
    dialog.content.add(Object.assign(new ui.Widget(), { focusable: true, onKey: () => true }));
    command("Enter Trap", () => dialog.show());`,
  );
  for (const keys of [["Escape", "Escape"], ["Ctrl-Q"]]) {
    ide.command("Enter Trap");
    await ide.see("no way out");
    ide.press(...keys);
    await ide.seeNo("no way out");
  }
});

test("a plugin that takes a bound key is reported", async (t) => {
  const ide = await start(
    t,
    "layout",
    `commands.addCommand({ name: "w", title: "Words", key: "Alt-K", exec() {} });`,
  );
  await ide.see("sample.js: Words takes Alt-K from Find Previous.");
});

test("plugins keep a service of their own whose name tty9 has taken since", async (t) => {
  const ide = await launchWith(t, {
    "user.js": plugin(
      "storage documents windows",
      "notify.info(storage.mine + documents.mine + windows.mine);",
    ),
    "giver.js": `module.exports = { provides: ["storage", "documents", "windows"],
      setup: () => ({ storage: { mine: "S" }, documents: { mine: "D" }, windows: { mine: "W!" } }) };`,
  });
  await ide.see("SDW!");
});

test("TypeScript loads as it is, and its faults have their lines", async (t) => {
  const ide = await launchWith(
    t,
    {
      "typed/index.ts": `import { definePlugin } from "tty9";\nimport { Mood, say } from "./say.js";
      export default definePlugin({ name: "typed", consumes: ["notify"], setup: ({ notify }) => void notify.info(say(Mood.Glad)) });`,
      "typed/say.ts":
        "export enum Mood { Glad }\nexport const say = (mood: Mood): string => `I am ${Mood[mood]}`;",
      "broken.ts": "type A = 1;\n\nconst a: = 1;",
    },
    { cols: 200 },
  );
  await ide.see("I am Glad", "(broken.ts:3)");
});
