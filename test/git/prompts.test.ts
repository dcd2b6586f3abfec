// The questions of git and ssh reach the user. All servers are this test's own, on loopback.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { tempFolder } from "../support/folders.ts";
import { project } from "../support/ide.ts";
import { isInstalled, testIf, testWith } from "../support/programs.ts";
import { HAS_SSHD, PASSPHRASE, startSshd } from "../support/sshd.ts";
import { committed, gitIn, withRemote } from "./support.ts";

testWith("git")("a pull over HTTP asks for a name, and for a password that it hides", async (t) => {
  const place = committed(t, { "a.txt": "old\n" });
  const other = withRemote(t, place);
  other.commit({ "a.txt": "pulled\n" });
  other("push", "-q");
  gitIn(other.bare, place.env)("update-server-info");
  const server = http.createServer(({ url, headers }, response) => {
    if (headers.authorization !== `Basic ${btoa("ada:s3cret $x")}`) {
      return response.writeHead(401, { "WWW-Authenticate": "Basic" }).end();
    }
    const file = path.join(other.bare, url.split("?")[0]);
    if (fs.existsSync(file)) response.end(fs.readFileSync(file));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => server.close());
  place.git("remote", "set-url", "origin", `http://127.0.0.1:${server.address().port}/`);

  const ide = await place.open("a.txt");
  ide.command("Git Pull");
  await ide.see("Username for");
  ide.press("Escape");
  await ide.see("Pulling was cancelled.");
  ide.command("Git Pull");
  await ide.see("Username for");
  ide.type("ada\n");
  await ide.see("Password for");
  ide.type("s3cret $x\n");
  await ide.see("Pulled into main.", "1 pulled");
  t.false(ide.output.includes("s3cret"));
});

testIf(HAS_SSHD && isInstalled("git"), "sshd and git")(
  "in an ssh:// workspace, a hunk is committed, and the push asks about the host and the key",
  async (t) => {
    const sshd = await startSshd();
    t.teardown(() => sshd.stop());
    const far = committed(t, { "a.txt": "old\n" });
    const bare = tempFolder(t);
    far.git("init", "-q", "--bare", bare);
    far.git("config", "user.name", "Ada");
    far.git("config", "user.email", "ada@example.org");
    const knownHosts = path.join(tempFolder(t), "known");
    far.git("config", "core.sshCommand", sshd.sshCommand({ key: "locked", knownHosts }));

    const { remoteCommand } = sshd;
    const words = ["--ssh-command", sshd.sshCommand(), "--remote-command", remoteCommand];
    const ide = await project(t).open([...words, sshd.location(far.folder)]);
    await ide.see(() => ide.statusLine.includes("main"));
    ide.press("Ctrl-P");
    ide.type("a.txt\n");
    await ide.see("1 old");
    ide.type("not ");
    await ide.see(/~ +1 not old/);
    ide.press("Alt-Shift-C");
    await ide.see("+not old");
    ide.press("Enter", "s");
    await ide.see(/ staged +M a\.txt/, "u Unstage");
    ide.press("c");
    await ide.see("Summary");
    ide.type("Far\n");
    await ide.see("Committed");
    ide.command("Git Push");
    await ide.see("no remote yet");
    ide.type(`${bare}/mistyped\n`);
    await ide.see("does not appear");
    ide.command("Git Push");
    await ide.see("no remote yet");
    ide.type(`ssh://127.0.0.1:${sshd.port}${bare}\n`);
    await ide.see("authenticity of host");
    ide.type("yes\n");
    await ide.see("Enter passphrase");
    ide.type(`${PASSPHRASE}\n`);
    await ide.see("Pushed main.");
    t.is(gitIn(bare, far.env)("show", "main:a.txt"), "not old\n");
  },
);
