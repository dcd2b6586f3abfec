// The tests run in order: the first makes the copy that the later ones find.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { VERSION } from "../../src/workspace/ssh/handshake.ts";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { project } from "../support/ide.ts";
import { testIf } from "../support/programs.ts";
import { HAS_SSHD, startSshd } from "../support/sshd.ts";
import { until } from "../support/until.ts";

const isWhole = !Object.entries(process.config.variables).some(
  ([name, value]) => name.startsWith("node_shared") && String(value) === "true",
);
const overSsh = testIf(HAS_SSHD && isWhole, "sshd and a Node from nodejs.org", test.serial);

let server, fakes, PATH, top, copy;
const teardowns = [];

test.before(async () => {
  if (!HAS_SSHD) return;
  const t = { teardown: (each) => teardowns.push(each) };
  // The remote end has this machine's programs, except Node and tty9.
  const programs = tempFolder(t);
  for (const name of fs.readdirSync("/usr/bin")) {
    if (!/^(node|tty9)/.test(name)) fs.symlinkSync(`/usr/bin/${name}`, `${programs}/${name}`);
  }
  fakes = tempFolder(t);
  PATH = `${fakes}:${programs}`;
  server = await startSshd({ PATH });
  writeFiles(server.home, {
    ".profile": `PATH=${PATH}`,
    "lab/a.txt": "first",
    "lab/b.txt": "beta",
  });
  top = path.join(server.home, ".local/share/tty9");
  copy = path.join(top, "program");
});
test.after.always(async () => {
  await server?.stop();
  for (const each of teardowns) each();
});

function connect(t, place = project(t)) {
  const words = [server.location("/~/lab"), "a.txt", "--ssh-command", server.sshCommand()];
  return place.start(words, { cols: 200 });
}

function fake(t, name, script) {
  fs.writeFileSync(`${fakes}/${name}`, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  t.teardown(() => fs.rmSync(`${fakes}/${name}`, { force: true }));
}

/** Makes the copy look like one that an older release left. */
function age(t) {
  const file = `${copy}/VERSION`;
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(/^\S+/, "0.0.1"));
  fs.writeFileSync(`${copy}/obsolete`, "");
  fake(t, "tty9", `printf '\\ntty9-agent {"protocol":1,"version":"0.0.1"}\\n'; read _`);
}

overSsh("a machine with another CPU, or an old libc, gets a reason and no copy", async (t) => {
  fake(t, "getconf", "echo glibc 2.17");
  const old = connect(t);
  await old.see(/cannot be copied there: this one needs glibc 2\.\d+, and that machine has 2\.17/);
  fake(t, "uname", "echo Linux s390x");
  const other = connect(t);
  await other.see(/this one is for Linux \w+, and that machine is Linux s390x/);
  t.false(fs.existsSync(top));
});

overSsh("a machine without tty9 or Node gets a copy, with progress", async (t) => {
  const ide = connect(t);
  await ide.see("Copy tty9 to 127.0.0.1?", "tty9 was not found");
  t.false(fs.existsSync(top));
  ide.press("Enter");
  await ide.see(/Copying tty9 to 127\.0\.0\.1: [1-9]\d?% of \d+ MB/);
  await ide.see("first", "ssh:127.0.0.1");
  t.deepEqual(fs.readdirSync(top), ["program"]);

  ide.command("New Terminal");
  ide.type("command -v node || tty9 b.txt\n");
  await ide.see("beta");
  server.link.cut();
  await ide.see("Link down");
  server.link.mend();
  await ide.see("Connected to 127.0.0.1 again.");
});

overSsh("a copy runs through a link, from any folder, and lists its Node", (t) => {
  const folder = tempFolder(t);
  const moved = path.join(folder, "Zoë's $(tools)");
  fs.renameSync(copy, moved);
  t.teardown(() => fs.renameSync(moved, copy));
  fs.symlinkSync(path.relative(folder, `${moved}/bin/tty9`), `${folder}/t9`);
  const options = { env: { PATH }, encoding: "utf8", stdio: "pipe" };
  const listed = execFileSync(`${folder}/t9`, ["self", "licenses"], options);
  t.regex(listed, new RegExp(`^node +${process.versions.node} +MIT$`, "m"));
  const manual = spawnSync("man", ["-w", "tty9"], { env: { PATH: `${moved}/bin:${PATH}` } });
  if (!manual.error) t.is(String(manual.stdout), `${moved}/share/man/man1/tty9.1\n`);

  fake(t, "getconf", "echo glibc 2.17");
  t.regex(spawnSync(`${folder}/t9`, options).stderr, /needs glibc .* this machine has glibc 2\.17/);
});

overSsh("a copy that is cut off leaves the old one, and nothing else", async (t) => {
  age(t);
  t.teardown(() => server.link.mend());
  const ide = connect(t);
  await ide.see("tty9 0.0.1 on 127.0.0.1 cannot work");
  server.link.throttle(500_000);
  ide.press("Enter");
  await ide.see(/Copying tty9 .* [1-9]\d?%/);
  server.link.cut();
  t.is(await ide.exit(), 1);
  await until(() => fs.readdirSync(top).join() === "program");
  t.true(fs.existsSync(`${copy}/obsolete`));
});

overSsh("an upgrade replaces the copy and any leftovers, and sends no second Node", async (t) => {
  age(t);
  writeFiles(top, { ".new.killed/part": "" });
  const before = server.link.bytes.up;
  const ide = connect(t);
  await ide.see("Copy tty9 to");
  ide.press("Enter");
  await ide.see("first", "ssh:127.0.0.1");
  t.deepEqual(fs.readdirSync(top), ["program"]);
  t.false(fs.existsSync(`${copy}/obsolete`));
  t.true(fs.readFileSync(`${copy}/VERSION`, "utf8").startsWith(`${VERSION} `));
  t.true(server.link.bytes.up - before < fs.statSync(process.execPath).size / 4);
});

overSsh("another version that works may be kept, and the choice is remembered", async (t) => {
  age(t);
  const renumber = `sed -u 's/"version":"[^"]*"/"version":"0.0.9"/; 2q'`;
  // Only the greeting passes through sed, which would hold back the frames after it.
  fake(t, "tty9", `${server.remoteCommand} "$@" | { ${renumber}; cat; }`);
  const place = project(t);
  const ide = connect(t, place);
  await ide.see("127.0.0.1 has tty9 0.0.9.");
  await ide.click("Use 0.0.9");
  await ide.see("first", "ssh:127.0.0.1");
  await place.endSessions();
  await connect(t, place).see("first", "ssh:127.0.0.1");
  t.true(fs.existsSync(`${copy}/obsolete`));
});
