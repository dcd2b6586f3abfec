import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { launch, project } from "../support/ide.ts";

const SETTINGS = ".config/tty9/settings.json";
const KEYMAP = ".config/tty9/keymap.json";

/** The background of each row's last cell, which holds no text. -1 is the terminal's own. */
function edges(ide) {
  const { cols, rows } = ide.terminal;
  return Array.from({ length: rows - 3 }, (_, y) =>
    ide.cellAt({ x: cols - 1, y: y + 2 }).getBgColor(),
  );
}

test.serial("themes paint the whole screen, and Preferences stores a change", async (t) => {
  const ide = await launch(t, { files: { "a.c": "int a;\n" }, open: "a.c" });
  const seen = [-1];
  for (const title of ["Dark Theme", "Light Theme", "High Contrast Theme"]) {
    ide.command(title);
    await ide.see(() => new Set(edges(ide)).size === 1 && !seen.includes(edges(ide)[0]));
    seen.push(edges(ide)[0]);
  }
  ide.command("Preferences");
  await ide.click("high-contrast");
  await ide.click("terminal");
  const file = path.join(ide.project.env.HOME, SETTINGS);
  await ide.see(() => fs.readFileSync(file, "utf8").includes('"theme": "terminal"'));
});

test.serial("the user's keys and chords work, and apply when they are saved", async (t) => {
  const keys = { global: { "Ctrl-K Ctrl-U": "touppercase", "Ctrl-D": null } };
  const home = { [KEYMAP]: JSON.stringify(keys) };
  const ide = await launch(t, { files: { "a.txt": "word\n" }, open: "a.txt", home });
  ide.press("Ctrl-A", "Ctrl-K");
  await ide.see("Ctrl-K and which key?");
  ide.press("Ctrl-U", "Ctrl-D", "Ctrl-Home", "x");
  await ide.see("xWORD");

  ide.command("Open Your Keymap");
  await ide.see("touppercase");
  ide.press("Ctrl-A");
  ide.paste('{ "Editor": { "Alt-Y": "keytester", "Alt-U": "sav", "Bogus-Y": "save" } }');
  ide.press("Ctrl-S");
  await ide.see('"Bogus-Y" is not a key');
  ide.press("Alt-U");
  await ide.see("There is no command named sav");
  ide.press("Alt-Y");
  await ide.see("Key Tester");
  ide.press("Ctrl-Shift-Left");
  await ide.see("Ctrl-Shift-Left");
});

test.serial("a misspelt setting is named, and others' keys are left in peace", async (t) => {
  const plugin = `export default { name: "late", consumes: ["settings"], async setup({ settings }) {
    settings.define({ key: "themes", title: "Themes", section: "Late", default: 1 });
  } };`;
  const user = { them: "dark", themes: 2, absent: { wrap: true }, cloud9: { "@theme": "x" } };
  const home = { [SETTINGS]: JSON.stringify(user), ".config/tty9/plugins/late.mjs": plugin };
  const own = { tty9: { editor: { tab_size: 2 }, keymap: "vim" }, editor: { wrap: true } };
  const files = { ".c9/project.settings": JSON.stringify({ ...own, ace: { "@tabSize": 2 } }) };
  const ide = await project(t, { ...files, "a.txt": "" }, { home }).open("a.txt", { cols: 200 });
  await ide.see("is not a setting");
  ide.command("Recent Messages");
  await ide.see(
    "them is not a setting. Did you mean theme?",
    "editor.tab_size is not a setting. Did you mean editor.tabSize?",
    "a project cannot set keymap",
    'editor.wrap belongs inside "tty9"',
  );
  t.notRegex(ide.text, /themes|absent|@/);
});

test.serial("with every file broken it starts, and hides no complaint", async (t) => {
  const home = { [SETTINGS]: '{ "theme":', [KEYMAP]: '{ "a": 1, "b": 2, "c": 3 }' };
  const lab = project(t, { ".c9/project.settings": "[", "a.txt": "text" }, { home });
  const ide = await lab.open("a.txt", { cols: 120, rows: 40 });
  await ide.see("text", "2 more in Help > Recent Messages");
  ide.command("Recent Messages");
  await ide.see("settings.json:1", "project.settings:1");
  t.is(fs.readFileSync(path.join(lab.env.HOME, SETTINGS), "utf8"), home[SETTINGS]);
  ide.press("Escape");
  ide.command("Help: Keys");
  await ide.see("Step Over");
});
