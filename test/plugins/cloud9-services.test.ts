import test from "ava";
import { outcome } from "./cloud9-support.ts";
import { cloud9, launchWith } from "./support.ts";

const launchSample = (t, consumes, body, options) =>
  launchWith(t, { "sample.js": cloud9(consumes, body) }, options);

test("the built-in dialogs show with no callbacks, take options early, and hide", async (t) => {
  const ide = await launchSample(
    t,
    "dialog.alert dialog.question",
    `var alert = imports["dialog.alert"], question = imports["dialog.question"];
    alert.show("Title", "No callback", "Body");
    alert.once("hide", () => {
      question.show("Title", "Withdrawn", "");
      question.hide();
      question.show("Title", "Asked", "", (all, data) => console.log("yes", all, data), { yes: "Sure", metadata: 7 });
    });`,
  );
  await ide.see("No callback");
  ide.press("Enter");
  await ide.click("[ Sure ]");
  await ide.see("yes false 7");
});

test("a hotkey needs no Shift, and a Menu pops up in its items' order", async (t) => {
  const ide = await launchSample(
    t,
    "Dialog Menu MenuItem menus",
    `var menu = new Menu({ items: [] }, plugin);
    menus.addItemToMenu(menu, new MenuItem({ caption: "Second" }), 200, plugin);
    menus.addItemToMenu(menu, new MenuItem({ caption: "First", onclick: () => console.log("chosen") }), 100, plugin);
    var dialog = new Dialog("", [], { title: "Keys", modal: true, elements: [
      { type: "button", caption: "No", hotkey: "N", onclick() { dialog.hide(); menu.show(320, 180); } }] });
    dialog.show();`,
  );
  await ide.see("[ No ]");
  ide.type("n");
  await ide.see(/First.*\n.*Second/);
  ide.press("Enter");
  await ide.see("chosen");
});

test("tabManager keeps a given value, and fires each of Cloud9's events", async (t) => {
  const result = await outcome(
    t,
    "tabManager",
    `const heard = new Set();
    for (const name of ["reload", "switchEditor", "tabBeforeReparent", "tabAfterActivateSync"]) {
      tabManager.on(name, (e) => e.tab.path === "/a.txt" && heard.add(name));
    }
    const given = await call(tabManager.open, { path: "/b.txt", value: "given", active: true });
    const tab = await call(tabManager.openFile, "/a.txt", true);
    await call(tabManager.reload, tab);
    tab.attachTo(tab.pane.hsplit(true));
    await call(tabManager.switchEditor, tab, "hex");
    return [given.document.value, ...[...heard].sort()];`,
    { files: { "a.txt": "a", "b.txt": "disk" } },
  );
  t.deepEqual(result, [
    "given",
    "reload",
    "switchEditor",
    "tabAfterActivateSync",
    "tabBeforeReparent",
  ]);
});

test("ace announces editors, which search, take options and serve Ace's modules", async (t) => {
  const result = await outcome(
    t,
    "ace",
    `const { editor } = await new Promise((created) => ace.on("create", created));
    const { session } = editor.ace;
    const count = editor.ace.findAll(/b\\d/g);
    const first = editor.ace.find("B1");
    editor.ace.replaceAll("<$1>", { needle: "b(\\\\d)", regExp: true });
    require("ace/ext/whitespace").trimTrailingSpace(session, true);
    session.setTabSize(2);
    editor.ace.gotoLine(3);
    require("ace/snippets").snippetManager.insertSnippet(editor.ace, "\\t\${1:x}");
    const copy = new (require("ace/document").Document)("1\\n2\\n3");
    copy.removeFullLines(2, 2);
    return [count, first.start, session.getValue(), editor.ace.getSelectedText(), copy.getValue()];`,
    { files: { "a.txt": "a b1  \nb2\t\n" }, open: ["a.txt"] },
  );
  t.deepEqual(result, [2, { row: 0, column: 2 }, "a <1>\n<2>\n  x", "x", "1\n2"]);
});

test("vfs, layout's theme, panels and setAPIKey have their effects", async (t) => {
  const result = await outcome(
    t,
    "vfs layout panels Panel",
    `await call(vfs.rest, "/a.bin", { method: "PUT", body: "AB" });
    await call(vfs.rename, "/b.bin", { from: "/a.bin" });
    const bytes = await call(vfs.rest, "/b.bin", { responseType: "arraybuffer" });
    const themed = new Promise((changed) => layout.on("themeChange", changed));
    layout.resetTheme("flat-light");
    const panel = new Panel("", [], { caption: "Notes" });
    panel.load("notes");
    await new Promise((shown) => { panels.on("showPanelNotes", shown); panels.activate("notes"); });
    const api = plugin.setAPIKey("key");
    for (const level of ["user", "workspace"]) await call(api.setPersistentData, level, { level });
    return [[...new Uint8Array(bytes)], (await call(vfs.stat, "/b.bin")).size, (await themed).theme,
      panels.activePanels, await call(api.getPersistentData, "user"), await call(api.getPersistentData, "workspace")];`,
  );
  t.deepEqual(result, [
    [65, 66],
    2,
    "flat-light",
    ["notes"],
    { level: "user" },
    { level: "workspace" },
  ]);
});

test("an item in the tree's menu opens an editor made of ui's widgets", async (t) => {
  const ide = await launchSample(
    t,
    "tree menus ui tabManager editors Editor",
    `editors.register("hex", "Mine", function () {
      var editor = new Editor("", [], []), label = new ui.label(), size = new ui.spinner({ defaultValue: 16 });
      var button = new ui.button({ caption: "Set", onclick: () => label.setAttribute("caption", "Size " + size.value) });
      editor.on("draw", (e) => e.tab.appendChild(new ui.bar({ childNodes: [label, size, button] })));
      editor.on("documentLoad", (e) => label.setAttribute("caption", "Showing " + e.doc.lastState.path));
      return editor;
    }, []);
    var onclick = () => tabManager.open({ editorType: "hex", focus: true, document: { path: tree.selectedNode.path } });
    tree.getElement("mnuCtxTree", (menu) => {
      menus.addItemToMenu(menu, new ui.item({ caption: "Inspect", match: "file", onclick }), 100, plugin);
      menus.addItemToMenu(menu, new ui.item({ caption: "For folders", match: "folder" }), 200, plugin);
    });`,
    { files: { "data.bin": "" } },
  );
  await ide.click("data.bin", { button: 2 });
  await ide.see("Inspect");
  t.false(ide.shows("For folders"));
  await ide.click("Inspect");
  await ide.see("Showing /data.bin");
  await ide.click("[ Set ]");
  await ide.see("Size 16");
});

test("a toolbar's button is in Tools, and what has no effect is in the log", async (t) => {
  const ide = await launchSample(
    t,
    "layout ui tabManager",
    `var bar = layout.findParent({ name: "save" }), label = bar.appendChild(new ui.label({ caption: "Idle" }));
    ui.insertByIndex(bar, new ui.button({ caption: "Deploy", onclick: () => label.setCaption("Deployed") }), 1, plugin);
    ui.setStyleRule(".a", "color", "red");
    tabManager.on("paneResize", () => {});`,
  );
  await ide.click("Tools");
  await ide.click("Deploy");
  await ide.see(() => ide.statusLine.includes("Deployed"));
  ide.command("Plugin Log");
  await ide.see("ui.setStyleRule has no effect", "The event paneResize of tabManager never fires");
});

test("a package loads with a wrong name in its package.json, or with none", async (t) => {
  const greeting = (name) =>
    cloud9(
      "layout",
      `layout.getElement("x").appendChild(new imports.ui.label({ caption: "${name}" }));`,
      name,
    ).replace('"layout"', '"layout","ui"');
  const ide = await launchWith(t, {
    "wrong/package.json": '{ "plugins": { "old.name": {} } }',
    "wrong/renamed.js": greeting("Renamed"),
    "wrong/renamed": "\x7fELF",
    "wrong/renamed_test.js": greeting("Tested"),
    "bare/main.js": greeting("Bare"),
  });
  await ide.see("Renamed", "Bare");
  t.false(ide.shows("Tested"));
});

test("a refusal names every service, or every module, that is missing", async (t) => {
  const ide = await launchWith(
    t,
    {
      "a.js": cloud9("preview clipboard collab", "", "a"),
      "b.js":
        'define((require) => [require("ace/tooltip"), require("ace/range"), require("ace/anchor")]);',
    },
    { cols: 160 },
  );
  ide.command("Plugin Log");
  await ide.see("preview, Cloud9's clipboard, collab", "ace/tooltip, ace/anchor");
});

test("a marker has the colour that the plugin's CSS gives its class", async (t) => {
  const ide = await launchSample(
    t,
    "ace ui",
    `ui.insertCss(".hot { background-color: #f00; }", plugin);
    var { Range } = require("ace/range");
    ace.on("create", (e) => e.editor.ace.session.addMarker(new Range(0, 5, 0, 8), "hot"));`,
    { files: { "a.txt": "cold hot\n" }, open: ["a.txt"] },
  );
  const at = await ide.find("hot");
  await ide.see(() => ide.cellAt(at).getBgColor() === 196);
});
