// Unsaved edits under the conditions of a lab.
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { tempFolder } from "../support/folders.ts";
import { until } from "../support/until.ts";
import { journalsIn, labProject, typeInto, untilJournalled } from "./support.ts";

const FILES = { "a.txt": "old\n" };
const EXPIRES_AT_ONCE = {
  home: { ".config/tty9/settings.json": '{ "version": 1, "session": { "expireMinutes": 0 } }' },
};
const onHost = (t, LAB_HOST) => ({ env: { LAB_HOST, TMPDIR: tempFolder(t) } });

test.serial(
  "a login with another TMPDIR attaches to, lists and ends the one session",
  async (t) => {
    const lab = labProject(t, FILES);
    await typeInto(lab, "a.txt", "mine ", { env: { TMPDIR: tempFolder(t) } });
    await (await lab.open()).see("mine old");
    t.is(lab.sessions().length, 1);
    t.regex((await lab.cli("ls")).stdout, /^\S+lab\tattached.*\n$/);
    t.like(await lab.cli("kill"), { code: 0 });
    await until(() => lab.sessions().length === 0);
    await untilJournalled(lab.env.HOME, "mine");
  },
);

test.serial("logins with different TMPDIRs that start at once make one session", async (t) => {
  const lab = labProject(t, FILES);
  const open = () => lab.open("a.txt", { env: { TMPDIR: tempFolder(t) } });
  const ides = await Promise.all([open(), open(), open()]);
  ides[0].type("mine ");
  for (const ide of ides) await ide.see("mine old");
  await until(() => lab.sessions().length === 1);
});

test.serial("a session is found after its temp folder is cleaned, or removed", async (t) => {
  const lab = labProject(t, FILES);
  const TMPDIR = tempFolder(t);
  await (await typeInto(lab, "a.txt", "mine ", { env: { TMPDIR } })).hangUp();
  const before = lab.sessions();
  for (const name of fs.readdirSync(TMPDIR)) fs.rmSync(`${TMPDIR}/${name}`, { recursive: true });
  t.regex((await lab.cli("ls")).stdout, /lab\tdetached/);
  fs.rmSync(TMPDIR, { recursive: true });
  await (await lab.open()).see("mine old");
  t.deepEqual(lab.sessions(), before);
});

test.serial("tty9 kill ends a session that cannot be reached, and keeps its edits", async (t) => {
  const lab = labProject(t, FILES);
  const TMPDIR = tempFolder(t);
  await typeInto(lab, "a.txt", "mine ", { env: { TMPDIR } });
  fs.chmodSync(path.join(TMPDIR, `tty9-${process.getuid()}`), 0o755);
  t.like(await lab.cli("kill"), { code: 0 });
  await until(() => lab.sessions().length === 0);
  await untilJournalled(lab.env.HOME, "mine");
});

test.serial("edits outlast an expiry with the home full, and then move back to it", async (t) => {
  const lab = labProject(t, FILES, EXPIRES_AT_ONCE);
  const first = await typeInto(lab, "a.txt", "one ");
  await untilJournalled(lab.env.HOME, "one");
  lab.fill(lab.env.HOME);
  first.type("two ");
  await first.see("one two old", "Your home cannot take a copy");
  first.type("three ");
  await first.see("three old");
  await first.hangUp();
  await until(() => lab.sessions().length === 0);

  await (await lab.open([], onHost(t, "lab02"))).see("unsaved edits that only");
  lab.makeRoom();
  const next = await lab.open([], { env: { TMPDIR: tempFolder(t) } });
  await next.see("one two three old", "Restored your unsaved edits");
  await untilJournalled(lab.env.HOME, "three");
  await until(() => journalsIn(lab.root).length === 0);
});

test.serial("with every disk full, neither expiry nor tty9 kill ends the session", async (t) => {
  const lab = labProject(t, FILES, EXPIRES_AT_ONCE);
  lab.fill("/");
  const first = await typeInto(lab, "a.txt", "mine ");
  await first.see("Could not keep a copy");
  await first.hangUp();
  const refused = await lab.cli("kill");
  t.is(refused.code, 1);
  t.regex(refused.stderr, /edits to a.txt cannot be stored: your disk quota is used up/);
  t.is(lab.sessions().length, 1);

  lab.makeRoom();
  await until(() => lab.sessions().length === 0);
  await (await lab.open()).see("mine old");
});

test.serial("tty9 kill --force ends a session whose edits cannot be stored", async (t) => {
  const lab = labProject(t, FILES);
  lab.fill("/");
  await typeInto(lab, "a.txt", "mine ");
  t.like(await lab.cli("kill", "--force"), { code: 0 });
  await until(() => lab.sessions().length === 0);
});

test.serial("a kill just after a save brings back the saved text, with no conflict", async (t) => {
  const lab = labProject(t, FILES);
  const first = await typeInto(lab, "a.txt", "one ", { env: { LAB_KILL: "a.txt" } });
  await untilJournalled(lab.env.HOME, "one");
  first.press("2", "Ctrl-S");
  await first.exit();
  t.is(journalsIn(lab.env.HOME).length, 1);

  const ide = await lab.open("a.txt");
  await ide.see("one 2old", "a.txt ×", () => journalsIn(lab.env.HOME).length === 0);
  t.notRegex(ide.text, /changed|recovered|Restored/);
});

test.serial("another host offers the edits, and the first does not bring them back", async (t) => {
  const lab = labProject(t, FILES);
  const [lab01, lab02] = [onHost(t, "lab01"), onHost(t, "lab02")];
  await (await typeInto(lab, "a.txt", "mine ", lab01)).hangUp();
  await untilJournalled(lab.env.HOME, "mine");

  const second = await lab.open([], lab02);
  await second.see("You left unsaved edits to a.txt on lab01.");
  second.press("Enter");
  await second.see("mine old", "a.txt ●");
  second.press("2", "Ctrl-S");
  await until(() => lab.read("a.txt") === "2mine old\n");
  // The session on lab01 has been running all along.
  await lab.endSessions();

  const third = await lab.open("a.txt", lab01);
  await third.see("2mine old", "a.txt ×", () => journalsIn(lab.env.HOME).length === 0);
  t.notRegex(third.text, /changed|recovered|Restored/);
});

test.serial("edits that were discarded on another host do not come back", async (t) => {
  const lab = labProject(t, FILES);
  const lab01 = onHost(t, "lab01");
  await typeInto(lab, "a.txt", "mine ", lab01);
  await lab.endSessions();
  const second = await lab.open([], onHost(t, "lab02"));
  await second.click("Not Now");
  second.command("Restore Edits from Other Hosts");
  await second.click("Discard");
  await second.seeNo("Discard");
  await lab.endSessions();
  await (await lab.open([], lab01)).see("1 old", "a.txt ×");
  t.deepEqual(journalsIn(lab.env.HOME), []);
});

test.serial("a running session offers what was typed elsewhere since it was left", async (t) => {
  const lab = labProject(t, FILES);
  const lab01 = onHost(t, "lab01");
  await (await lab.open([], lab01)).hangUp();
  await typeInto(lab, "a.txt", "mine ", onHost(t, "lab02"));
  await untilJournalled(lab.env.HOME, "mine");
  await (await lab.open([], lab01)).see("You left unsaved edits to a.txt on lab02.");
});

test.serial("edits from another host never cover what was saved since", async (t) => {
  const lab = labProject(t, FILES);
  await typeInto(lab, "a.txt", "mine ", onHost(t, "lab01"));
  await lab.endSessions();
  lab.write({ "a.txt": "newer\n" });

  const ide = await lab.open("a.txt", onHost(t, "lab02"));
  await ide.click("Not Now");
  await ide.see("File > Manage > Restore");
  ide.command("Restore Edits from Other Hosts");
  await ide.see("Not Now");
  ide.press("Enter");
  await ide.see("a.txt (from lab01) ●", "a.txt ×");
  await ide.click("a.txt (from lab01) ●");
  await ide.see("mine old");
  t.is(lab.read("a.txt"), "newer\n");
});
