// A guest on another login host: the same files, another /tmp, and a real sshd between them.
import fs from "node:fs";
import os from "node:os";
import test from "ava";
import { Invitation } from "../../src/share/invitation.ts";
import { launch } from "../support/ide.ts";
import { isInstalled, testIf, TTY9 } from "../support/programs.ts";
import { HAS_SSHD, startSshd } from "../support/sshd.ts";
import { shareFrom } from "./classroom.ts";

const ME = os.userInfo().username;

testIf(
  HAS_SSHD && isInstalled("bwrap"),
  "sshd and bwrap",
  test.serial,
)("a guest reaches a share on another host by their own ssh", async (t) => {
  const sshd = await startSshd();
  t.teardown(() => sshd.stop());
  const home = { "site/tty9/settings.json": '{ "share": { "hostName": "127.0.0.1" } }' };
  const host = await launch(t, { files: { "a.c": "int answer;\n" }, open: "a.c", home });
  const address = await shareFrom(host);
  const [code, name] = address.split("@");
  t.is(name, "127.0.0.1");

  const { folder } = await Invitation.of(code);
  t.teardown(() => fs.rmSync(folder, { recursive: true, force: true }));
  const elsewhere = ["bwrap", "--dev-bind", "/", "/", "--tmpfs", folder, process.execPath, TTY9];
  const join = (words, options = {}) => {
    const ssh = `${sshd.sshCommand(options)} -p ${sshd.link.port}`;
    return host.project.start(["join", words, "--ssh-command", ssh], { command: elsewhere });
  };
  await join(code).see("CODE@MACHINE");
  const guest = join(address);
  await guest.see("int answer;", `Watching ${ME}`);
  guest.press("h");
  await host.see(`Shared: ${ME}, 1 hand up`);
  t.false(
    host.project
      .processes()
      .some(
        ({ command }) =>
          command.includes("ssh -") && !command.includes("bwrap") && command.includes(code),
      ),
  );
  await host.project.cli("share", "--stop");
  await guest.see("The host has stopped sharing.");
  t.is(await guest.exit(), 0);

  await join(address).see("On 127.0.0.1: Nobody");
  sshd.link.cut();
  await join(address).see(/Log in to\s+127/s);
});
