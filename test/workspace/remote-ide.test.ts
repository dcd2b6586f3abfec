// The built program, with its workspace across a real sshd.
import ava from "ava";
import { cloud9 } from "../plugins/support.ts";
import { NO_SITE_SETTINGS, tempFolder } from "../support/folders.ts";
import { project } from "../support/ide.ts";
import { isInstalled, testIf } from "../support/programs.ts";
import { HAS_SSHD, PASSPHRASE, startSshd } from "../support/sshd.ts";
import { until } from "../support/until.ts";
import { read } from "./helpers.ts";

const test = testIf(HAS_SSHD && isInstalled("gdb"), "sshd and gdb", ava.serial);

const PROGRAM = `#include <stdio.h>
int main(void) {
    int n = 0;
    printf("Number%c ", '?');
    scanf("%d", &n);
    printf("twice %d\\n", 2 * n);
    return 0;
}
`;

async function start(t, { file, files, home, ssh, remoteCommand }) {
  const server = await startSshd();
  t.teardown(() => server.stop());
  const root = tempFolder(t, { "main.c": PROGRAM, ...files });
  const ide = project(t, {}, { home }).start(
    [
      ...[server.location(root), file],
      ...["--ssh-command", server.sshCommand(ssh)],
      ...["--remote-command", remoteCommand ?? server.remoteCommand],
    ],
    { cols: 110 },
  );
  return { ide, root, link: server.link };
}

test("unsaved text is checked, and a definition is found, over ssh", async (t) => {
  const files = { "main.c": '#include "a.h"\nint n = SIZE;\n', "a.h": "#define SIZE 1\n" };
  const { ide } = await start(t, { file: "main.c:2:10", files, home: NO_SITE_SETTINGS });
  await ide.see("int n = SIZE");
  ide.press("Alt-Shift-J");
  await ide.see("#define SIZE");
  ide.press("Ctrl-D");
  await ide.see("1 error");
});

test("edits, saves, runs and debugs over ssh, across cuts", async (t) => {
  const { ide, root, link } = await start(t, { file: "main.c:6" });
  const cut = () => (link.cut(), ide.see("Link down"));
  const mend = () => (link.mend(), ide.seeNo("Link down"));
  await ide.see("twice %d", "ssh:127.0.0.1");

  await cut();
  ide.type("n++;");
  ide.press("Ctrl-S");
  await ide.see("n++;", "Waiting for 127.0.0.1 to save main.c");
  t.is(read(root, "main.c"), PROGRAM);
  await mend();
  await until(() => read(root, "main.c").includes("n++;"));

  ide.press("F5");
  await ide.see("Number?");
  await cut();
  ide.type("20\n");
  await mend();
  await ide.see("twice 42");

  ide.press("F6", "F9");
  await ide.see(/● +6 /);
  ide.press("F8");
  await ide.seeNo("twice 42");
  await ide.see("Number?");
  ide.type("4\n");
  await ide.see("Paused at main.c:6", "n = 4");
  await cut();
  ide.press("F10");
  await mend();
  await ide.see("Paused at main.c:7", "n = 5", "twice 10");
  ide.press("Shift-F10");
  await ide.see("Paused at main.c:6", "n = 4");
  ide.command("Show Memory Diagram");
  await ide.see(/│ n +4/);
});

test("the remote end's runners, problems and terminals work, and its silence holds nobody up", async (t) => {
  const files = {
    "bad.c": "int main(void) { return missing; }",
    "notes.txt": "",
    ".c9/project.settings": '{"tty9": {"editor": {"tabSize": 7}}}',
    ".c9/runners/Notes.run": '{"cmd": ["echo", "ran", "$file_name"], "selector": "source.txt"}',
  };
  const listener = `const heard = [];
    for (const name of ["disconnect", "connect"]) c9.on(name, () => heard.push(name), plugin);
    commands.addCommand({ name: "recall", exec: () => imports["dialog.info"].show("heard " + heard) }, plugin);`;
  const home = { ".config/tty9/plugins/listener.js": cloud9("c9 commands dialog.info", listener) };
  const { ide, root, link } = await start(t, { file: "bad.c", files, home });
  await ide.see("return missing", "7 spaces");
  ide.press("F5");
  await ide.see("is not declared", "1 error");
  ide.press("Alt-T");
  ide.send("tty9 notes.txt\r");
  await ide.see("notes.txt ×");
  ide.press("F5");
  await ide.see("ran notes.txt", "exited");

  ide.press("F6");
  link.throttle(25);
  ide.type("one");
  ide.press("Ctrl-S");
  await ide.see("No answer from 127.0.0.1", "Waiting for 127.0.0.1");
  link.cut();
  await ide.see("Link down");
  ide.type(" two");
  ide.press("Ctrl-Q");
  await ide.see("Save changes to notes.txt?");
  ide.press("Enter");
  await ide.seeNo("Save changes");
  link.mend();
  await until(() => read(root, "notes.txt") === "one two");
  // The Quit of some time ago is forgotten.
  await ide.see("notes.txt ×");
  ide.type(" three");
  await ide.see("one two three");
  ide.press("Ctrl-S");
  await until(() => read(root, "notes.txt") === "one two three");
  ide.command("recall");
  await ide.see("heard disconnect,connect");
});

test("ssh's questions are dialogs, and a missing remote end is explained", async (t) => {
  const ssh = { key: "locked", knownHosts: `${tempFolder(t)}/known` };
  const { ide } = await start(t, { file: "main.c", ssh, remoteCommand: "/no/tty9" });
  await ide.see("fingerprint", "yes/no");
  ide.type("yes\n");
  await ide.see("passphrase");
  ide.type(PASSPHRASE);
  ide.press("Enter");
  t.is(await ide.exit(), 1);
  await ide.see("tty9 was not found on 127.0.0.1");
  t.false(ide.output.includes(PASSPHRASE));
});
