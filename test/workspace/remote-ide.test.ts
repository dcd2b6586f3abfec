// The built program, with its workspace across a real sshd.
import ava from "ava";
import { tempFolder } from "../support/folders.ts";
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

async function start(t, { file, ssh, remoteCommand }) {
  const server = await startSshd();
  t.teardown(() => server.stop());
  const root = tempFolder(t, { "main.c": PROGRAM });
  const ide = project(t).start([
    ...[server.location(root), file],
    ...["--ssh-command", server.sshCommand(ssh)],
    ...["--remote-command", remoteCommand ?? server.remoteCommand],
  ]);
  return { ide, root, link: server.link };
}

test("edits, saves, runs and debugs over ssh, across cuts", async (t) => {
  const { ide, root, link } = await start(t, { file: "main.c:6" });
  const cut = () => (link.cut(), ide.see("Link down"));
  const mend = () => (link.mend(), ide.seeNo("Link down"));
  await ide.see("twice %d", "ssh:127.0.0.1");

  await cut();
  ide.type("n++;");
  ide.press("Ctrl-S");
  await ide.see("n++;");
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
});

test("ssh's questions are dialogs, and a missing far end is explained", async (t) => {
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
