// Guests who edit.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "ava";
import { Typing } from "../../src/share/pair/typing.ts";
import { tempFolder } from "../support/folders.ts";
import { launch } from "../support/ide.ts";
import { otherAccounts, testAsRoot } from "../support/other-account.ts";
import { until } from "../support/until.ts";
import { actOnGuest, joinAs, letEdit } from "./classroom.ts";

const ME = os.userInfo().username;

testAsRoot(
  "two students edit with a teacher, each with their own keys, cursor and undo",
  async (t) => {
    const [ann, ben] = otherAccounts(t, ["daemon", "games"]);
    ann.shell(`mkdir -p .config/tty9; echo '{"keymap":"vim"}' > .config/tty9/settings.json
    echo 'inoremap jk <Esc>' > .vimrc`);
    const host = await launch(t, { files: { "a.txt": "one\ntwo\nthree\n" }, open: "a.txt" });
    const [vim, plain] = [
      await joinAs(host, { account: ann }),
      await joinAs(host, { account: ben }),
    ];
    plain.press("h");
    await host.waitFor("1 hand up");
    vim.press("h");
    await host.waitFor("2 hands up");
    host.command("Guests");
    await host.see(/games +hand raised.*\n.*daemon +hand raised/);
    host.press("Escape");
    await host.seeNo("hand raised");

    await letEdit(host, vim, "daemon");
    await letEdit(host, plain, "games");
    await Promise.all([vim.waitFor("1:1"), plain.waitFor("1:1")]);
    vim.type("jA-vimjk");
    plain.press("Down", "Down", "End");
    plain.type("-plain");
    host.type("host-");
    await host.see("host-one", /two-vim +daemon/, /three-plain +games/, "2 guests can edit");
    await plain.see(new RegExp(`host-one +${ME}`), /two-vim +daemon/);

    host.press("Ctrl-Z");
    await plain.see(/1 one/, "two-vim", "three-plain");
    host.press("Ctrl-Y");
    vim.type("u");
    await host.see("host-one", /two +daemon/, "three-plain");
    plain.press("Ctrl-S");
    await until(() => host.project.read("a.txt") === "host-one\ntwo\nthree-plain\n");
    host.press("F12");
    await plain.see("You can no longer edit");
    plain.type("xyz");
    plain.press("h");
    await host.see("1 hand up");
    t.false(host.shows("xyz"));
    t.is(host.project.log(), "");
  },
);

test.serial(
  "what a guest leaves unsaved in another file waits in a tab of the host's",
  async (t) => {
    const host = await launch(t, { files: { "a.txt": "", "b.txt": "bee\n" }, open: "a.txt" });
    const guest = await joinAs(host);
    await letEdit(host, guest);
    guest.press("Ctrl-O");
    guest.type("b.txt\n");
    await guest.waitFor("bee");
    guest.type("busy ");
    await host.waitFor("b.txt ●");
    fs.rmSync(host.project.path("b.txt"));
    guest.press("Ctrl-S");
    await guest.see("b.txt is gone");
    await actOnGuest(host, "Remove");
    await guest.see("removed you");
    host.command("Save All");
    await until(() => fs.existsSync(host.project.path("b.txt")));
    t.is(host.project.read("b.txt"), "busy bee\n");
  },
);

test.serial("an editing guest's Vim reaches no other file, and no program", async (t) => {
  const outside = tempFolder(t, { "private.txt": "PRIVATE", "linked.txt": "PRIVATE" });
  const files = {
    "a.txt": "",
    ".env": "A=1 # PRIVATE",
    ".c9/runners/x.run": "PRIVATE",
    "tls.key": "PRIVATE",
  };
  const host = await launch(t, { files, open: "a.txt" });
  const { project } = host;
  fs.symlinkSync(outside, project.path("out"));
  fs.symlinkSync(".c9/runners/x.run", project.path("inward"));
  fs.linkSync(path.join(outside, "linked.txt"), project.path("hard"));
  const HOME = tempFolder(t, { ".config/tty9/settings.json": '{ "keymap": "vim" }' });
  const guest = await joinAs(host, { env: { HOME }, cols: 120 });
  await letEdit(host, guest);
  await guest.waitFor("1:1");

  const refuses = async (line, message) => {
    guest.type(`:${line}\n`);
    await guest.see(message);
    guest.press("Escape");
    await guest.seeNo(message);
  };
  const names = [`${outside}/private.txt`, "out/private.txt", "inward", "hard", "../x", "new.txt"];
  for (const name of [...names, ".env", ".c9/runners/x.run", "tls.key"]) {
    await refuses(`e ${name}`, "You cannot open");
  }
  for (const line of ["r .env", "w! made", "saveas made", "r !touch made", "%!touch made"]) {
    await refuses(line, /[Oo]nly the host/);
  }
  for (const line of ["!touch made", "make x", "terminal touch made"]) {
    await refuses(line, /cannot open|no editor/);
  }
  t.false(guest.output.includes("PRIVATE"));
  t.false(fs.existsSync(project.path("made")));
  t.is(project.log(), "");
});

test("what a guest types on after their editing ends is no command, until they stop", (t) => {
  const [typing, q] = [new Typing(), { type: "key", name: "q", text: "q" }];
  typing.note(q, 0);
  const ignored = [900, 1800, 3000, 3100].map((time) => typing.goesOnWith(q, time));
  t.deepEqual(ignored, [true, true, false, false]);
});
