// What public packages expect of Cloud9's loader, menus and language worker.
import path from "node:path";
import test from "ava";
import { tempFolder } from "../support/folders.ts";
import { stageCloud9 } from "./stage.ts";
import { cloud9 } from "./support.ts";

const call = (method, ...args) =>
  new Promise((resolve, reject) =>
    method(...args, (error, result) => (error ? reject(error) : resolve(result))),
  );

/** `given` has the services, and the `require` of a package called `p` that has `own`. */
async function stagePackage(t, consumes, own, files) {
  const ui = await stageCloud9(t, "c9", files);
  const index = cloud9(consumes, "globalThis.given = { ...imports, require };", "p");
  const folder = path.join(tempFolder(t, { "p/index.js": index, ...own }), "p");
  await ui.manager.add([{ name: "p", path: folder, origin: "--plugin" }]);
  return { ...ui, given: globalThis.given };
}

const handler = (body) => `define(function (require, exports, module) {
  var handler = module.exports = Object.create(require("plugins/c9.ide.language/base_handler"));
  handler.handlesLanguage = () => true;
  ${body}
});`;

test.serial("a wrapped library finds no exports, as in a page", async (t) => {
  const library = `define(["require", "exports", "module"], function (_r, _e, module) {
    module.exports = { found: typeof exports };
  });`;
  const { given } = await stagePackage(t, "c9", { "p/library.js": library });
  t.is(given.require("./library").found, "undefined");
  const { loadModule } = given.require("ace/config");
  const loaded = await new Promise((resolve) => loadModule("plugins/p/library", resolve));
  t.is(loaded, given.require("./library"));
});

test.serial("a service that is provided again reaches the next package", async (t) => {
  const { manager } = await stageCloud9(t, "c9");
  const folder = tempFolder(t, {
    "a.js": cloud9("c9", "plugin.isMine = true;", "format"),
    "b.js": cloud9("format", "globalThis.given = format;", "b"),
  });
  const sourceOf = (name) => ({ name, path: path.join(folder, name), origin: "--plugin" });
  await manager.add(["a.js", "b.js"].map(sourceOf));
  t.true(globalThis.given.isMine);
});

test.serial("a handler can fetch its package's files", async (t) => {
  const { given } = await stagePackage(t, "c9", { "p/words.json": "[1]" });
  const { fetchText, fetchTextSync } = given.require("plugins/c9.ide.language/complete_util");
  t.deepEqual(
    [fetchTextSync("plugins/p/words.json"), fetchTextSync("plugins/p/no")],
    ["[1]", false],
  );
  t.is(await call(fetchText, "plugins/p/words.json"), "[1]");
});

test.serial("a completion replaces the identifier that its language, or it, defines", async (t) => {
  const own = {
    "p/names.js": handler("handler.getIdentifierRegex = () => /[a-z-]/;"),
    "p/words.js": handler(`handler.complete = (doc, ast, pos, { identifierPrefix, line }, done) =>
      done(null, [line.includes("#")
        ? { name: "x#yz", identifierRegex: /[a-z#]/ }
        : { name: identifierPrefix + "_" + handler.$getIdentifierRegex().test("-") }]);`),
  };
  const { given, type, press, shows } = await stagePackage(t, "language tabManager", own, {
    "a.txt": "",
  });
  for (const name of ["names", "words"]) {
    await call(given.language.registerLanguageHandler, `plugins/p/${name}`);
  }
  const tab = await call(given.tabManager.openFile, "/a.txt", true);
  for (const [typed, completed] of [
    ["a-b", "a-b_true"],
    [" x#y", "x#yz"],
  ]) {
    await type(typed);
    await press("Ctrl-Space");
    await shows(completed);
    if (!tab.document.value.includes(completed)) await press("Enter");
  }
  t.is(tab.document.value, "a-b_true x#yz");
});

test.serial("a menu's children are one live list, however they were added", async (t) => {
  const ui = await stageCloud9(t, "menus ui");
  const { menus, ui: classes } = ui.given;
  const menu = menus.addItemByPath("File/Mine/", new classes.menu(), 500);
  const divider = menus.addItemByPath("File/Mine/~", new classes.divider(), 1e6);
  const clear = menus.addItemByPath("File/Mine/Clear", new classes.item(), 2e6);
  const nodes = menu.childNodes;
  const [one, two] = ["One", "Two"].map((caption) =>
    menu.insertBefore(new classes.item({ caption }), menu.firstChild),
  );
  const labels = () => ui.menus.entriesAt("File/Mine").flatMap((entry) => entry.label ?? []);
  t.deepEqual(labels(), ["Two", "One", "Clear"]);
  t.true(divider.previousSibling === one && menu.selectNodes("item").at(-1) === clear);
  one.destroy();
  two.parentNode.removeChild(two);
  menu.removeChild(clear);
  t.deepEqual([labels(), nodes.map((node) => node.localName)], [[], ["divider"]]);
});

test.serial("a tab's state opens it again", async (t) => {
  const { tabManager } = (await stageCloud9(t, "tabManager", { "a.txt": "alpha" })).given;
  const tab = await call(tabManager.openFile, "/a.txt", true);
  const state = JSON.parse(JSON.stringify(tab.getState(true)));
  await new Promise((closed) => (tabManager.on("tabDestroy", closed), tab.close()));
  const again = await call(tabManager.open, state);
  t.deepEqual([again === tab, again.path, again.document.value], [false, "/a.txt", "alpha"]);
});

test.serial("diffAndReplace leaves the cursor on its text", async (t) => {
  const { tabManager } = (await stageCloud9(t, "tabManager", { a: "a=1\nkeep\nb=2" })).given;
  const { ace } = (await call(tabManager.openFile, "/a", true)).editor;
  ace.moveCursorTo(1, 2);
  const range = { start: { row: 0, column: 0 }, end: { row: 3, column: 0 } };
  t.deepEqual(ace.session.diffAndReplace(range, "a = 1\nkeep\nb = 2"), { row: 2, column: 5 });
  t.is(ace.getValue(), "a = 1\nkeep\nb = 2");
  t.deepEqual(ace.getCursorPosition(), { row: 1, column: 2 });
});

test.serial("an animation ends at once", async (t) => {
  const { anims } = (await stageCloud9(t, "anims tooltip")).given;
  await t.notThrowsAsync(call(anims.animate, {}, { duration: 100 }));
});
