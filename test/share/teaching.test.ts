// A teacher and their students, each in a terminal of their own.
import fs from "node:fs";
import os from "node:os";
import test from "ava";
import { Invitation } from "../../src/share/invitation.ts";
import { launch } from "../support/ide.ts";
import { otherAccount, testAsRoot } from "../support/other-account.ts";
import { testWith, TTY9 } from "../support/programs.ts";
import { until } from "../support/until.ts";
import { actOnGuest, screensOf, shareFrom } from "./classroom.ts";

const ME = os.userInfo().username;
const LESSON = { files: { "main.c": "int answer;\n" }, open: "main.c" };

test.serial("a guest watches, raises a hand, borrows the keyboard and leaves", async (t) => {
  const host = await launch(t, LESSON);
  host.command("Share");
  await host.waitFor(/tty9 join \S+/);
  const [, code] = /tty9 join (\S+)/.exec(host.text);
  t.is(await shareFrom(host), code);
  host.press("Enter");

  const guest = host.project.start(["join", code], { cols: 100, rows: 30, env: { TERM: "linux" } });
  await guest.see("int answer;", `Watching ${ME}`);
  await host.see(`Shared: ${ME}`);
  t.false(host.project.processes().some(({ command }) => command.includes(code)));
  t.false(fs.readdirSync("/tmp").some((name) => name.includes(code.slice(0, 9))));

  guest.type("xyz");
  guest.press("F5", "h");
  await host.see("1 hand up");
  host.paste("secret ");
  await guest.see("secret int answer;", "Lower hand");

  await actOnGuest(host, "Hand Over");
  await host.see("a shell as you");
  await host.click("Hand Over");
  await guest.see("You have the keyboard");
  guest.press("Ctrl-V");
  guest.type("long ");
  await host.see("secret long int answer;");
  guest.press("Ctrl-A", "Ctrl-C", "Home", "F1");
  await host.waitFor("Guests…");
  host.press("F12");
  await guest.see("Watching");
  t.false((host.output + guest.output).includes("\x1b]52"));

  guest.press("Home", "q");
  t.is(await guest.exit(), 0);
  await host.see("Shared: 0 guests");
});

test.serial("a small window follows the cursor, and the code dies with the share", async (t) => {
  const text = Array.from({ length: 30 }, (_, i) => `line ${i + 1};`).join("\n");
  const host = await launch(t, { files: { "main.c": text }, open: "main.c", cols: 120, rows: 40 });
  const code = await shareFrom(host);
  // The footer names the host, and must have room for its last words.
  const guest = host.project.start("join", { cols: Math.max(70, 63 + ME.length), rows: 12 });
  await guest.waitFor("Join code:");
  guest.type(`${code.toUpperCase()}\n`);
  await guest.see("line 1;");
  guest.press("s");
  await guest.see("line 1;", "File  Edit", "Look around");
  host.press("Ctrl-End");
  await guest.see("line 30;");
  guest.press(...Array(15).fill("Up"));
  await guest.see("line 1;");
  guest.resize(120, 41);
  await guest.see("line 1;", "line 30;");

  const command = ["sh", "-c", 'echo "$CODE" | "$0" "$1" join', process.execPath, TTY9];
  const piped = host.project.start([], { command, env: { CODE: code } });
  await piped.see("Watching");
  const [{ pid }] = host.project.sessions();
  process.kill(pid, "SIGSTOP");
  piped.press("Ctrl-Q");
  t.is(await piped.exit().finally(() => process.kill(pid, "SIGCONT")), 0);

  await host.project.cli("share", "--stop");
  await guest.see("The host has stopped sharing.");
  t.false(fs.existsSync((await Invitation.of(code)).folder));
  await host.project.start(["join", code]).see("Nobody on this machine is sharing");

  const { folder } = await Invitation.of(await shareFrom(host));
  t.true(fs.existsSync(folder));
  await host.project.endSessions("SIGKILL");
  await until(() => !fs.existsSync(folder));
});

testAsRoot("another account joins under its real name, if the host allows it", async (t) => {
  const { group, command } = otherAccount(t);
  const host = await launch(t, LESSON);
  t.regex(await shareFrom(host, "--allow", "no-such-student"), /no account named no-such-student/);
  const code = await shareFrom(host, "--allow", ME);
  const join = () =>
    host.project.start(["join", code], { command, env: { USER: ME, LOGNAME: ME } });
  await join().see("only with certain accounts");

  await shareFrom(host, "--allow", `${ME},@${group}`);
  const guest = join();
  await guest.see("int answer;");
  await host.see("Shared: nobody");
  await actOnGuest(host, "Remove");
  await guest.see("removed you");
  await join().see("removed you");
});

testWith("asciinema", test.serial)("a recorded lesson plays in asciinema", async (t) => {
  const host = await launch(t, LESSON);
  const recordTo = async (name) => {
    host.command("Record Lesson");
    await host.waitFor(".cast");
    host.type(name);
    host.press("Enter");
  };
  await recordTo("main.c");
  await host.see("already exists");
  await recordTo("week 1.cast");
  await host.see("● REC");
  host.type("/* é */");
  await host.waitFor("/* é */int");
  host.command("Stop Recording");
  await host.see("Recorded");

  const { header, screens } = screensOf(host.project.read("week 1.cast"));
  t.like(header, { version: 2, width: 80, height: 24 });
  t.true(screens.at(-1).includes("/* é */int answer;"));

  // The shell stays, since a pty may drop what a program wrote just before it exited.
  const script = "asciinema play --speed=100 'week 1.cast'; printf 'played %s' $?; read done";
  const player = host.project.start(["-c", script], { command: ["sh"] });
  await player.see("/* é */int answer;", "played 0");
});
