// The list that comes unasked takes no key that is text.
import { setTimeout as pause } from "node:timers/promises";
import test from "ava";
import { until } from "../support/until.ts";
import { settings, shared, withMock } from "./support.ts";

async function start(t, { keymap = "default", ...options } = {}) {
  const ide = await withMock(t, "sound", {
    text: "--\n\n",
    home: settings({ keymap }),
    ...options,
  });
  await ide.waitFor("mock note");
  ide.press("Down");
  if (keymap === "vim") ide.type("i");
  return ide;
}

const usual = shared(start);

async function afresh(t) {
  const ide = await usual(t);
  ide.press("Ctrl-A");
  ide.paste("--\n");
  await ide.waitFor(/1 -- *\n.* 2 *\n.*│ *\n/);
  return ide;
}

for (const keymap of ["default", "vim", "emacs"]) {
  test.serial(`Enter and Tab stay text under a list that came unasked (${keymap})`, async (t) => {
    const ide = await (keymap === "default" ? afresh(t) : start(t, { keymap }));
    for (const [typed, key] of [
      ["ap", "Enter"],
      ["x.", "Enter"],
      ["ap", "Tab"],
    ]) {
      ide.type(typed);
      await ide.see(/apricot +fruit/);
      ide.press(key);
      await ide.seeNo("apricot");
    }
    ide.type("z");
    await ide.see(/2 ap\n.*3 x\.\n.*4 ap +z/);
  });
}

test.serial("Ctrl-Space hands the keys to the list", async (t) => {
  const ide = await afresh(t);
  ide.type("ap");
  await ide.see("apricot", "Down Choose");
  ide.press("Ctrl-Space", "Down", "Enter");
  await ide.see("2 apricot");
});

test.serial("Down enters a list that has been in view", async (t) => {
  const ide = await afresh(t);
  ide.type("ap");
  await ide.see("apricot");
  // The time is the subject here.
  await pause(600);
  ide.press("Down", "Tab");
  await ide.see("2 apple");
});

test.serial("Enter after a whole name is text, though the list was asked for", async (t) => {
  const ide = await afresh(t);
  ide.type("a");
  ide.press("Ctrl-Space");
  await ide.see("apricot");
  ide.type("pple");
  await ide.see("2 apple");
  ide.press("Enter");
  ide.type("z");
  await ide.see(/2 apple\n.*3 z/);
});

test.serial("on a slow link the server is asked only after a pause", async (t) => {
  const ide = await start(t, { env: { TTY9_LINK: "slow" } });
  for (const character of "x.apr") {
    ide.type(character);
    await pause(200);
  }
  await ide.see("apricot");
  await until(() => ide.heard().includes("completion"));
  t.is(ide.heard().match(/completion/g).length, 1);
});
