// A follower's own window.
import os from "node:os";
import test from "ava";
import { launch } from "../support/ide.ts";
import { testWith } from "../support/programs.ts";
import { clipboardOf, joinAs } from "./classroom.ts";

const ME = os.userInfo().username;
const LINES = Array.from({ length: 100 }, (_, i) => `int line${i + 1};\n`).join("");
const LIST = `#include <stdio.h>
#include <stdlib.h>
struct node { int value; struct node *next; };
int main(void) {
    struct node *head = calloc(1, sizeof *head);
    int total = 42;
    puts("A line of output");
${"\n".repeat(25)}    head->value = total;
    return 0;
}
`;

testWith("gdb", test.serial)(
  "a small follower of a large host sees the paused line, the locals, the console and the diagram",
  async (t) => {
    const host = await launch(t, { files: { "a.c": LIST }, open: "a.c:33", cols: 120, rows: 40 });
    const guest = await joinAs(host);
    host.press("F9", "F8");
    await guest.see(/▶ +33 +head->value = total;/, "total = 42", "A line of output");
    host.press("F10");
    host.command("Show Memory Diagram");
    await guest.see(/▶ +34 +return 0;/, "Diagram", /value +42/);
  },
);

test.serial("a follower reads ahead in the host's files, and one key returns", async (t) => {
  const files = { "a.c": LINES, "b.h": "int inHeader;\n", "closed.c": "" };
  const host = await launch(t, { files, open: ["b.h", "a.c"] });
  await host.click("a.c ×");
  const guest = await joinAs(host);
  guest.press("PageDown", "PageDown");
  await guest.see("line50;", "Esc Follow");
  host.type("/* one */");
  host.press("Enter");
  await host.see("/* one */");
  await guest.see(/51 int line50;/);
  guest.press("Tab");
  await guest.see("inHeader");
  guest.press("Tab");
  await guest.see("/* one */");
  t.false(guest.shows("closed.c"));
  guest.press("End", "Escape");
  await guest.see("/* one */", "Watching");
  host.press("Ctrl-F");
  host.type("sought");
  await guest.see(/Find.* sought/);
});

test.serial("a follower copies lines by their own keys", async (t) => {
  const host = await launch(t, { files: { "a.c": LINES }, open: "a.c" });
  const guest = await joinAs(host);
  host.press("Ctrl-A", "Ctrl-C", "Ctrl-Home");
  await host.waitFor(() => clipboardOf(host) === LINES);
  t.is(clipboardOf(guest), undefined);
  guest.press("Home", "Down", "Space", "Down", "Ctrl-C");
  await guest.see("Copied", () => clipboardOf(guest) === "int line2;\nint line3;\n");
});

test.serial("a follower sees the host's dialogs, and tabs that are no text", async (t) => {
  const host = await launch(t, { files: { "a.bin": "\0\x01zebra" }, open: "a.bin", cols: 120 });
  const guest = await joinAs(host, { cols: 100 });
  await guest.see("00 01 7a");
  host.command("Show Problems");
  await guest.see("─ Problems ─", "No problems");
  t.is(guest.lines.filter((line) => line.includes("No problems")).length, 1);
  host.press("F1");
  host.type("Pause Sh");
  await guest.see("Commands", "Pause Sharing");
});

test.serial("a message points at a line, which the reader can go to", async (t) => {
  const host = await launch(t, { files: { "a.c": LINES }, open: "a.c" });
  const guest = await joinAs(host);
  guest.press("End", "Up", "m");
  guest.type("why {bold}this?");
  guest.press("Enter");
  await host.see(`${ME} (a.c:100): why {bold}this?`);
  host.command("Chat");
  await host.waitFor("Point at line");
  host.press("Up", "Enter");
  await host.see("line100;", "100:1");
  host.command("Chat");
  await host.waitFor("Point at line");
  host.type("because");
  host.press("Enter");
  await guest.see(`${ME}: because`);
});

test.serial("a site can forbid sharing, whatever the user sets", async (t) => {
  const home = {
    "site/tty9/settings.json": '{ "share": { "enabled": false } }',
    ".config/tty9/settings.json": '{ "share": { "enabled": true } }',
  };
  const host = await launch(t, { home });
  t.regex((await host.project.cli("share")).stderr, /turned off on this machine/);
});
