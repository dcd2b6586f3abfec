import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { cloud9, EXAMPLES, launchLoaded, launchWith } from "./support.ts";

function openMakefile(t, text) {
  const open = ["Makefile", "--plugin", path.join(EXAMPLES, "make-variables")];
  return launchLoaded(t, { files: { Makefile: text }, open, cols: 100 });
}

/** A package whose handler for C has `body`. */
function handlerWith(body) {
  const register = `language.registerLanguageHandler("plugins/p/handler", (error, handler) => {
    handler.on("pong", (text) => console.log("heard", text));
    handler.emit("ping", "hello");
  }, plugin);`;
  return {
    "p/index.js": cloud9("language", register),
    "p/handler.js": `define(function (require, exports, module) {
      var util = require("plugins/c9.ide.language/worker_util");
      var handler = module.exports = Object.create(require("plugins/c9.ide.language/base_handler"));
      handler.handlesLanguage = (language) => language === "c_cpp";
      ${body}
    });`,
  };
}

test("the example's handler marks a fault, and its quick fix mends it", async (t) => {
  const ide = await openMakefile(t, "X = $FLAGS\n");
  await ide.see("FLAGS needs parentheses");
  ide.command("Quick Fix");
  await ide.see("X = $(FLAGS)");
  await ide.seeNo("needs parentheses");
});

test("the example's handler completes, describes, finds and formats a variable", async (t) => {
  const ide = await openMakefile(t, "FLAGS=-Wall\n");
  ide.press("Down");
  ide.type("X = $(");
  await ide.see(/FLAGS +-Wall/);
  ide.press("Ctrl-Space", "Enter");
  await ide.see("X = $(FLAGS");
  ide.command("Describe Symbol");
  await ide.see("Set on line 1");
  ide.command("Go to Definition");
  await ide.see(() => ide.lines[ide.cursor.y].includes("FLAGS=-Wall"));
  ide.command("Format Code");
  await ide.see("FLAGS = -Wall");
});

test("a handler's completion is shown though it takes six seconds", async (t) => {
  const slow = `handler.complete = (doc, ast, pos, options, callback) =>
    void setTimeout(callback, 6000, null, [{ name: "tortoise" }, { name: "torpor" }]);`;
  const ide = await launchWith(t, handlerWith(slow), { files: { "a.c": "" }, open: ["a.c"] });
  ide.type("tor");
  ide.press("Ctrl-Space");
  await ide.see("tortoise");
});

test("a package's snippet expands on Tab, and Tab goes through its stops", async (t) => {
  const ide = await openMakefile(t, "");
  for (const word of ["rule", "app", "app.c"]) {
    ide.type(word);
    ide.press("Tab");
  }
  ide.type("cc");
  ide.press("Ctrl-S");
  await ide.see(() => ide.project.read("Makefile").trimEnd() === "app: app.c\n\tcc");
});

test("execAnalysis gives a program the unsaved text in each mode, and leaves no file", async (t) => {
  const plugin = handlerWith(`handler.analyze = function (text, ast, callback) {
    var run = (mode, args) => new Promise((done) =>
      util.execAnalysis("cat", { mode, args }, (error, out) => done(out.trim())));
    Promise.all([run(), run("tempfile", ["$FILE"]), run("local-tempfile", ["$FILE"])]).then((all) =>
      callback([{ pos: { sl: 0 }, type: "error", message: handler.path + " " + all.join("+") }]));
  };`);
  const ide = await launchWith(t, plugin, { files: { "a.c": "b\n" }, open: ["a.c"] });
  ide.type("a");
  await ide.see("/a.c ab+ab+ab");
  t.deepEqual(fs.readdirSync(ide.project.folder), ["a.c"]);
});

test("a handler talks to its plugin, and a completion places the cursor", async (t) => {
  const plugin = handlerWith(`
    handler.init = function (done) {
      var emitter = handler.getEmitter();
      emitter.on("ping", (text) => emitter.emit("pong", text + " back"));
      done();
    };
    handler.complete = (doc, ast, pos, options, callback) =>
      callback(null, [{ name: "strlen()", replaceText: "strlen(^^)" }, { name: "strcat()" }]);`);
  const ide = await launchWith(t, plugin, { files: { "a.c": "" }, open: ["a.c"] });
  await ide.see("heard hello back");
  ide.type("str");
  ide.press("Ctrl-Space");
  await ide.click("strlen()");
  ide.type("name");
  await ide.see("strlen(name)");
});

test("a package's mode names a language and colours it", async (t) => {
  const mode = `/* caption: Toy; extensions: .toy */
    define(function (require, exports) {
      var Base = require("ace/mode/text_highlight_rules").TextHighlightRules;
      function Rules() {
        var words = this.createKeywordMapper({ keyword: "let" }, "identifier");
        this.$rules = { start: [{ regex: /\\w+/, token: words },
          { regex: "<", token: "string", push: [{ regex: ">", token: "string", next: "pop" }, { defaultToken: "string" }] }] };
      }
      require("ace/lib/oop").inherits(Rules, Base);
      exports.Mode = function () { this.HighlightRules = Rules; };
    });`;
  const files = { "a.toy": "let plain <one\ntwo> after\n" };
  const ide = await launchWith(t, { "toy/modes/toy.js": mode }, { files, open: ["a.toy"] });
  await ide.see(() => ide.statusLine.includes("Toy"));
  const places = await Promise.all(
    ["let plain", "plain", "two", "after"].map((it) => ide.find(it)),
  );
  await ide.see(() => {
    const [keyword, plain, string, after] = places.map((at) => ide.cellAt(at).getFgColor());
    return new Set([keyword, plain, string]).size === 3 && after === plain;
  });
});

test("a linter that is not installed is named in the log, and unloading clears its marks", async (t) => {
  const plugin = handlerWith(`handler.analyze = (text, ast, options, callback) =>
    util.execAnalysis("no-such-linter", () => callback(null, [{ pos: { sl: 0 }, level: "error", message: "Bad" }]));`);
  const ide = await launchWith(t, plugin, { files: { "a.c": "b\n" }, open: ["a.c"] });
  await ide.see("1 error");
  ide.command("Plugin Log");
  await ide.see("no-such-linter did not run");
  ide.command("Plugins");
  await ide.click("Tester");
  ide.press("Space");
  await ide.seeNo("1 error");
});
