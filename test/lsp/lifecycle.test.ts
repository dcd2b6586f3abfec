// A server's start and end, and what a bad one cannot do. The server is a mock.
import test from "ava";
import { until } from "../support/until.ts";
import { served, settings, shared, trust, withMock, writeUntil } from "./support.ts";

test("a server stops when idle, keeps its problems, and starts again at an edit", async (t) => {
  const home = settings({ languageServers: { idleMinutes: 0.02 } });
  const ide = await withMock(t, "sound", { home });
  await until(() => ide.heard().includes("shutdown\nexit") && ide.servers().length === 0);
  await ide.see("mock note");
  ide.type("x");
  await until(() => ide.heard().match(/^initialize$/gm).length === 2);
});

test("the site's off holds against the user's on", async (t) => {
  const home = {
    ...settings({ languageServers: { enabled: true } }),
    "site/tty9/settings.json": '{ "languageServers": { "enabled": false } }',
  };
  const ide = await withMock(t, "sound", { home });
  ide.command("Which Language Server");
  await ide.see("turned off");
  t.is(ide.heard(), "");
});

test("a server that runs a project's code waits for trust, and ends with it", async (t) => {
  const ide = await withMock(t, "sound", { server: { runsProjectCode: undefined } });
  await ide.see("mock may run this project's code");
  t.is(ide.heard(), "");
  await trust(ide);
  await ide.see("mock note");
  ide.command("Stop Trusting");
  await ide.seeNo("mock note");
  await until(() => ide.servers().length === 0);
});

test("a mistake in the servers' file is named", async (t) => {
  const data = '{ "servers": { "mine": { "languages": ["Lua"], "command": "mine" } } }';
  const lab = served(t, { "a.lua": "" }, { home: { ".config/tty9/language-servers.json": data } });
  const ide = await lab.open("a.lua", { cols: 200 });
  await ide.see("language-servers.json: mine.command must be a list of words");
});

const mute = shared((t) => withMock(t, "mute"));

test.serial("keys go on at once after questions that get no answer", async (t) => {
  const ide = await mute(t);
  await ide.see("mock note");
  // Each would hold the keys for three seconds, if it held them as a plugin's provider does.
  ide.press("End", ...Array(12).fill("Alt-Shift-H"), "Ctrl-Space");
  ide.type("!");
  await ide.see("old one!");
  await until(() => ide.heard().includes("textDocument/hover"));
});

test.serial("a server that ignores its shutdown still ends when the terminal goes", async (t) => {
  const ide = await mute(t);
  await ide.see(() => ide.heard().includes("didOpen"));
  await ide.hangUp();
  await until(() => ide.servers().length === 0);
  t.is(ide.project.sessions().length, 1);
});

for (const [mode, reason] of [
  ["floods", "it sent output without end"],
  ["stderr", "it sent output without end"],
  ["garbage", "its output is not the language server protocol"],
]) {
  test(`a server that babbles (${mode}) is stopped, and the user told`, async (t) => {
    const ide = await withMock(t, mode);
    await ide.see(`mock has stopped: ${reason}`);
    await until(() => ide.servers().length === 0);
    t.is(ide.project.log(), "");
  });
}

test("a server that keeps dying is given up", async (t) => {
  const ide = await withMock(t, "dies");
  for (const outcome of ["It starts again", "It starts again", "Restart Language"]) {
    ide.press("Alt-Shift-H");
    await ide.see(`mock has stopped: it exited with code 3. ${outcome}`);
    ide.press("Escape");
    await ide.seeNo("mock has stopped");
  }
  t.is(ide.heard().match(/hover/g).length, 3);
});

test("a rename that comes after an edit changes nothing", async (t) => {
  const ide = await withMock(t, "slow");
  ide.command("Rename Symbol");
  ide.type("new\n");
  await until(() => ide.heard().includes("textDocument/rename"));
  ide.type("b");
  await ide.see("nothing was renamed");
  ide.release();
  ide.press("Alt-Shift-H");
  await ide.see("fact 1.", "bold one");
});

test("a slow format holds up neither the keys nor the save", async (t) => {
  const ide = await withMock(t, "slow", { home: settings({ editor: { formatOnSave: true } }) });
  await ide.see("mock note");
  ide.type("a");
  ide.press("Ctrl-S");
  ide.type("b");
  await ide.see("abold one");
  ide.release();
  await ide.see("is saved as it is");
  await until(() => ide.project.read("a.lua") === "abold one\n");
});

test("a server cannot edit a file unasked", async (t) => {
  const ide = await withMock(t, "meddles");
  await until(() => ide.heard().includes("applied: false"));
  await ide.see("old one");
});

const sound = shared((t) => withMock(t, "sound"));

test.serial("a long description says that it is cut, and turns by the page", async (t) => {
  const ide = await sound(t);
  ide.press("Alt-Shift-H");
  await ide.see("fact 13.", "17 more lines");
  ide.press("PageDown", "PageDown");
  await ide.see("fact 30.", "the end");
  ide.press("Escape");
  await ide.seeNo("fact 30.");
});

test.serial("a server is told of a file that another program makes", async (t) => {
  const ide = await sound(t);
  await ide.see("mock note");
  await writeUntil(ide, { "b.lua": "" }, () => ide.heard().includes("didChangeWatchedFiles"));
});

test.serial("a language with no parser of ours takes its outline from the server", async (t) => {
  const ide = await sound(t);
  await ide.see("mock note");
  ide.press("Alt-R");
  await ide.see(/orchard +type +1/);
});
