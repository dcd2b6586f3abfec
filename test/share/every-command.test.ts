// Whatever a guest presses or chooses, the host's files, settings, processes and screen stay.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import test from "ava";
import { applyUpdate } from "../../src/protocol/frame-update.ts";
import { connectAsGuest } from "../../src/share/join.ts";
import { launch } from "../support/ide.ts";
import { until } from "../support/until.ts";
import { actOnGuest, shareFrom } from "./classroom.ts";

/** The manual's key reference, which a test keeps equal to the host's commands, by heading. */
const SECTIONS = fs.readFileSync("docs/keys.md", "utf8").split(/^#+ /m);
const commandsIn = (text) => [...text.matchAll(/`([\w.-]+)` *\|$/gm)].map(([, name]) => name);
const COMMANDS = [...new Set(SECTIONS.flatMap(commandsIn))];
const FOR_GUESTS = [
  ...SECTIONS.filter((it) => /^(Moving|Selecting|Editing|Find|Tabs|Panes)/.test(it)).flatMap(
    commandsIn,
  ),
  ...["navigate", "openfile", "save", "saveall", "chat", "commands", "menubar", "keymapdefault"],
];
const isForGuests = (name) => FOR_GUESTS.includes(name);
const KEYS = ["default", "vim", "emacs"].flatMap((name) =>
  Object.values(JSON.parse(fs.readFileSync(`keymaps/${name}.json`, "utf8"))).flatMap(Object.keys),
);
const FILES = { "a.c": "int main(void) {}\n", "b.c": "int PRIVATE;\n", ".env": "A=1 # PRIVATE\n" };
/** The first leaves, and the others would have the test's own keys misread. */
const NOT_TRIED = ["quit", "keymapvim", "keymapemacs"];

async function classroom(t, keys) {
  const host = await launch(t, { files: FILES, open: "a.c" });
  const channel = await connectAsGuest(await shareFrom(host));
  t.teardown(() => channel.destroy());
  let frame;
  const guest = { seen: "", text: "" };
  channel.on("message", ({ update }) => {
    frame = update ? applyUpdate(frame, update) : frame;
    guest.seen += guest.text = frame.lines.map(({ chars }) => chars.join("")).join("\n");
  });
  guest.press = (...names) => {
    const events = names.map((name) => ({
      type: "key",
      name,
      text: name.length === 1 ? name : undefined,
    }));
    channel.send({ type: "input", events });
  };
  guest.see = (text) =>
    until(
      () => guest.text.includes(text),
      () => `${text} in\n${guest.text}`,
    );
  channel.send({ type: "hello", size: { cols: 100, rows: 30 } });
  await guest.see("int main");
  channel.send({ type: "keys", keys });
  const { folder, env } = host.project;
  const listing = [
    "-type",
    "f",
    "!",
    "-name",
    "a.c",
    "!",
    "-path",
    "*/.local/*",
    "!",
    "-path",
    "*/.cache/*",
  ];
  const snapshot = () => ({
    files: execFileSync("find", [folder, env.HOME, ...listing, "-printf", "%p %T@\n"]).toString(),
    processes: host.project.processes().map(({ command }) => command),
    tabs: host.lines[1].replace("●", "×"),
  });
  return { host, guest, snapshot };
}

test.serial("no key of any keymap lets a follower do anything", async (t) => {
  const { host, guest, snapshot } = await classroom(t, {});
  await host.waitFor("Shared");
  const [before, screen] = [snapshot(), host.lines.slice(0, -1)];
  const pressed = [...new Set(KEYS), "e", "E", "x"].filter(
    (keys) => !/(^| )[hmqs]( |$)|Ctrl-[CD]\b/i.test(keys),
  );
  t.true(pressed.length > 200);
  for (const keys of pressed) guest.press(...keys.split(" "), "Enter", "Escape");
  guest.press("h");
  await host.see("1 hand up");
  t.deepEqual(snapshot(), before);
  t.deepEqual(host.lines.slice(0, 20), screen.slice(0, 20));
  t.false(guest.seen.includes("PRIVATE"));
  t.is(host.project.log(), "");
});

test.serial("no command of the host's does more for an editing guest than edit", async (t) => {
  t.true(COMMANDS.length > 200 && COMMANDS.includes("openterminal"));
  // The guest's own keymap binds a key to each.
  const keyFor = (name) => ["F9", String.fromCodePoint(0x4e00 + COMMANDS.indexOf(name))];
  const bindings = COMMANDS.map((name) => [keyFor(name).join(" "), name]);
  const keymap = JSON.stringify({ global: Object.fromEntries(bindings) });
  const { host, guest, snapshot } = await classroom(t, { keymap });
  await actOnGuest(host, "Let Them Edit");
  await host.click("Let Edit");
  await host.waitFor("can edit");
  const [before, line] = [snapshot(), host.lines[2]];
  guest.press("e");
  await guest.see("Editing with");
  const names = COMMANDS.filter((name) => !NOT_TRIED.includes(name));
  for (const name of names.filter((name) => !isForGuests(name))) {
    guest.press("Escape", ...keyFor(name));
    await guest.see(`There is no command named ${name}.`);
  }
  for (const name of names.filter(isForGuests)) {
    guest.press(...keyFor("navigate"), ..."a.c", "Enter", ...keyFor(name), "Escape", "Escape");
  }
  guest.press("F12");
  await guest.see("Watching");
  await host.see(() => host.lines[2] !== line);
  t.deepEqual(snapshot(), before);
  t.false(guest.seen.includes("PRIVATE"));
  t.is(host.project.log(), "");
});
