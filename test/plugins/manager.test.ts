import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { project } from "../support/ide.ts";
import { testIf } from "../support/programs.ts";
import { HAS_SSHD, startSshd } from "../support/sshd.ts";
import { cloud9, launchWith } from "./support.ts";

/** Says `text` in the status line for as long as it is loaded. */
const badge = (text, start = "module.exports =") => `${start} {
  developer: "Tester",
  consumes: ["layout"],
  setup({ layout }) { layout.addStatusItem({ order: 0, text: () => ${text} }); },
};`;

test("plugins are found, disabled for good, enabled, and reloaded with the files that they import", async (t) => {
  const home = {
    ".config/tty9/plugins/mine/index.js": badge(
      "word",
      'import word from "./word.js";\nexport default',
    ),
    ".config/tty9/plugins/mine/word.js": 'export default "EDITION-1";',
    ".config/tty9/plugins/mine/runners/Greeter.run":
      '{ "cmd": ["echo", "greetings"], "selector": "source.hi" }',
    ".config/tty9/plugins/same.js": badge('"USERS"'),
    "site/tty9/plugins/same.js": badge('"SITES"'),
  };
  const lab = project(t, { "a.hi": "" }, { home });
  let ide = await lab.open("a.hi", { cols: 120 });
  await ide.see("EDITION-1", "USERS");
  ide.press("F5");
  await ide.see("greetings");

  ide.command("Plugins");
  await ide.see(/mine +Tester +loaded +user/, /same\.js +replaced +site/);
  writeFiles(lab.env.HOME, { ".config/tty9/plugins/mine/word.js": 'export default "EDITION-2";' });
  ide.type("r");
  await ide.see("EDITION-2");
  ide.press("Space");
  await ide.see(/mine +Tester +disabled/);
  await ide.seeNo("EDITION");

  await lab.endSessions();
  ide = await lab.open([], { cols: 120 });
  ide.command("Plugins");
  await ide.see(/mine +disabled/, "USERS");
  ide.press("Space");
  await ide.see("EDITION-2");

  await ide.hangUp();
  const extra = tempFolder(t, { "extra.js": badge('"EXTRA"') });
  ide = await lab.open(["--plugin", path.join(extra, "extra.js")], { cols: 120 });
  await ide.see("EXTRA");
  await ide.hangUp();
  ide = await lab.open("--safe-mode", { cols: 120 });
  await ide.see(/extra\.js +Tester +safe mode/);
  t.notRegex(ide.statusLine, /EXTRA|EDITION|USERS/);
});

test("a workspace's plugins run only once it is trusted, which it cannot claim itself", async (t) => {
  const lab = project(t, {
    "a.txt": "",
    ".c9/project.settings": '{ "pluginsTrusted": true, "tty9": { "pluginsTrusted": true } }',
    ".c9/plugins/theirs.js": `require("fs").writeFileSync(__dirname + "/ran", "");${badge('"THEIRS"')}`,
  });
  let ide = await lab.open("a.txt");
  await ide.see("This workspace has 1 plugin");
  ide.type("typed");
  await ide.see("typed");
  ide.command("Trust This Workspace");
  await ide.see("theirs.js");
  ide.press("Enter");
  ide.command("Plugins");
  await ide.see(/theirs\.js +not trusted/);
  t.false(fs.existsSync(lab.path(".c9/plugins/ran")));

  ide.press("Space");
  await ide.click("[ Trust ]");
  await ide.see("THEIRS");
  await lab.endSessions();
  ide = await lab.open("--safe-mode");
  await ide.see("Safe mode");
  t.false(ide.shows("THEIRS"));
  await lab.endSessions();
  ide = await lab.open();
  await ide.see("THEIRS");
  ide.command("Stop Trusting");
  await ide.seeNo("THEIRS");
});

test("each faulty plugin is named with its cause, and the others run", async (t) => {
  const needs = (consumes, provides) =>
    `module.exports = { consumes: ["${consumes}"], provides: ["${provides}"], setup: () => ({}) };`;
  const faults = {
    "syntax.js": ["\nexport default { setup( };", /syntax\.js could not load: .*\(syntax\.js:2\)/],
    "throws.js": [
      "module.exports = {\nsetup() { missing(); } };",
      "missing is not defined (throws.js:2)",
    ],
    "empty.js": ["", "it exports no plugin"],
    "inside.js": [needs("loader", "x"), "loader is not part of the plugin API"],
    "lacks.js": [cloud9("collab", ""), "no loaded plugin provides: collab"],
    "hen.js": [needs("egg", "hen"), "cycle: hen.js → egg.js → hen.js"],
    "egg.js": [needs("hen", "egg"), "cycle: hen.js → egg.js → hen.js"],
    "markup.js": [
      cloud9("ui", "ui.insertMarkup();", "m"),
      "ui.insertMarkup is not supported in tty9 (markup.js:8)",
    ],
    "bad/package.json": ['{ "plugins": ', /package\.json:1: /],
    "silent.js": ["define(() => function () {});", "or call register"],
  };
  const ide = await launchWith(
    t,
    {
      ...Object.fromEntries(Object.entries(faults).map(([name, [text]]) => [name, text])),
      "later.js": cloud9(
        "commands",
        `commands.addCommand({ name: "explode", exec() { console.log("about to"); null.x; } });`,
        "later",
      ),
      "crooked.js": `module.exports = { consumes: ["layout", "ui"], setup({ layout, ui }) {
      const create = () => Object.assign(new ui.Widget(), { layout() { throw new Error("bent"); } });
      void layout.addPanel({ name: "crooked", side: "right", create }).show(); } };`,
    },
    { cols: 200, files: { "a.txt": "" }, open: ["a.txt"] },
  );
  ide.type("unsaved");
  ide.command("explode");
  await ide.see("Plugin later.js failed: Cannot read", "unsaved");
  ide.command("Plugins");
  await ide.see(/later\.js +Tester +threw/, /silent\.js +failed/, /crooked\.js +threw/);
  ide.press("Escape");
  await ide.seeNo("works without it");
  for (const [, cause] of Object.values(faults)) {
    await ide.see(cause);
    ide.press("Down");
  }
  ide.type("l");
  await ide.see("later.js  about to");
});

test("unloading leaves no command, menu, listener, dialog, timer or process, in either form", async (t) => {
  const remote = JSON.stringify("module.exports = (vfs, options, register) => register(null, {});");
  const ide = await launchWith(
    t,
    {
      "old.js": cloud9(
        "commands menus ui proc ext save Dialog settings fs",
        `
      commands.addCommand({ name: "oldcommand", exec() {} });
      menus.addItemByPath("Oldmenu/Item", new ui.item({}), 100);
      save.on("beforeSave", () => false);
      setInterval(() => globalThis.ticks++, 1);
      proc.spawn("sleep", { args: ["7001"] }, () => {});
      proc.execFile("sleep", { args: ["7002"] }, () => {});
      ext.loadRemotePlugin("old", { code: ${remote} }, () => console.log("loaded"));
      var dialog = new Dialog("", [], { title: "Olddialog", top: 540 });
      commands.addCommand({ name: "olddialog", exec: dialog.show });
      plugin.on("unload", () => { globalThis.ticks = 0; globalThis.heard = "unload"; });`,
      ),
      "new.js": `module.exports = {
      consumes: ["commands", "save", "workspace", "ext"],
      async setup({ commands, save, workspace, ext }) {
        commands.addCommand({ name: "newcommand", menu: ["Newmenu", 1], exec() {} });
        save.on("beforeSave", () => false);
        await workspace.proc.pty("sleep", ["7003"], { cols: 9, rows: 9 });
        await ext.loadRemotePlugin("new", { code: ${remote} });
      } };`,
      "probe.js": `module.exports = { consumes: ["commands", "notify"], setup({ commands, notify }) {
      commands.addCommand({ name: "probe", exec: () => notify.info(
        "left: " + commands.all.filter(({ name }) => /^(old|newcommand)/.test(name)).length + " commands, " + ticks + " ticks, heard " + heard) });
    } };`,
    },
    { files: { "a.txt": "" }, open: ["a.txt"] },
  );
  const helpers = () =>
    ide.project.processes().filter(({ command }) => /sleep 700|--agent plugins/.test(command));
  await ide.see("Oldmenu", "Newmenu", () => helpers().length === 4);
  ide.type("kept");
  ide.command("Plugins");
  await ide.see(/new\.js +loaded/);
  ide.command("olddialog");
  await ide.see("Olddialog");
  await ide.click("[ Disable ]");
  await ide.see(/old\.js +Tester +disabled/);
  await ide.click("new.js");
  ide.press("Space");
  await ide.see(
    () => helpers().length === 0,
    () => !/Oldmenu|Newmenu|Olddialog/.test(ide.text),
  );
  ide.press("Ctrl-S");
  await ide.see(() => ide.project.read("a.txt") === "kept");
  ide.command("probe");
  await ide.see("left: 0 commands, 0 ticks, heard unload");
});

test("a plugin that others use is not disabled, and reloading it reloads them", async (t) => {
  const provider = (word) =>
    cloud9("util", `plugin.freezePublicAPI({ word: "${word}" });`, "words");
  const ide = await launchWith(t, {
    "provider.js": provider("FIRST"),
    "user.js": `module.exports = { consumes: ["words", "layout"], setup({ words, layout }) {
      layout.addStatusItem({ order: 0, text: () => words.word }); } };`,
  });
  ide.command("Plugins");
  ide.press("Space");
  await ide.see("provider.js is in use by user.js", "FIRST");
  writeFiles(ide.pluginFolder, { "provider.js": "(" });
  ide.type("r");
  await ide.see(/user\.js +failed/);
  writeFiles(ide.pluginFolder, { "provider.js": provider("SECOND") });
  ide.type("r");
  await ide.see("SECOND");
});

testIf(HAS_SSHD, "sshd")(
  "a trusted workspace across ssh has its plugins brought over",
  async (t) => {
    const server = await startSshd();
    t.teardown(() => server.stop());
    const root = tempFolder(t, {
      "word.txt": "FAR-AWAY",
      ".c9/plugins/far/lib/path.txt": "/word.txt",
      ".c9/plugins/far/index.js": cloud9(
        "fs dialog.info",
        `
      fs.readFile(require("text!./lib/path.txt"), (error, text) => imports["dialog.info"].show(text));`,
      ),
    });
    const ide = await project(t).open([
      server.location(root),
      ...["--ssh-command", server.sshCommand(), "--remote-command", server.remoteCommand],
    ]);
    await ide.see("This workspace has 1 plugin");
    ide.command("Trust This Workspace");
    await ide.click("[ Trust ]");
    await ide.see("FAR-AWAY");
  },
);
