// Opening a repository, and looking at all of it, runs nothing that it names and writes nothing.
import fs from "node:fs";
import path from "node:path";
import { diffChange } from "../../src/git/changes.ts";
import { diffCommit, readLog } from "../../src/git/log.ts";
import { Repository } from "../../src/git/repository.ts";
import { readStatus } from "../../src/git/status.ts";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { testWith } from "../support/programs.ts";
import { committed, gitIn, repositoryWith } from "./support.ts";

const withGit = testWith("git");
const HOOKS = ["post-index-change", "reference-transaction", "post-checkout", "pre-auto-gc"];
const FILES = {
  ".gitattributes": "a.c filter=one diff=text\nb.c filter=Two.x diff=outside\n",
  "a.c": "old a\n",
  "b.c": "old b\n",
  "same.c": "same\n",
};

/** `program(name)` makes a script that leaves its name in `ran()`. */
function witness(t) {
  const folder = tempFolder(t);
  const log = path.join(folder, "log");
  function program(name, file = path.join(folder, name)) {
    fs.writeFileSync(file, `#!/bin/sh\necho ${name} >> ${log}\nexit 1\n`, { mode: 0o755 });
    return file;
  }
  const ran = () =>
    fs.existsSync(log) ? [...new Set(fs.readFileSync(log, "utf8").trim().split("\n"))] : [];
  return { program, ran };
}

/** Names a program in each setting that takes one. `prefix` tells a submodule's from the others. */
function setEverything(git, folder, { program }, prefix) {
  const gitFolder = git("rev-parse", "--absolute-git-dir").trim();
  const tree = git("rev-parse", "HEAD^{tree}").trim();
  const who = "Ada <ada@example.org> 1700000000 +0000";
  const signature = "gpgsig -----BEGIN PGP SIGNATURE-----\n \n x\n -----END PGP SIGNATURE-----";
  const parent = git("rev-parse", "HEAD").trim();
  const signed = `tree ${tree}\nparent ${parent}\nauthor ${who}\ncommitter ${who}\n${signature}\n\nSigned\n`;
  writeFiles(gitFolder, { signed });
  git(
    "update-ref",
    "HEAD",
    git("hash-object", "-w", "-t", "commit", path.join(gitFolder, "signed")).trim(),
  );

  fs.mkdirSync(path.join(gitFolder, "hooks"), { recursive: true });
  for (const hook of HOOKS) program(prefix + hook, path.join(gitFolder, "hooks", hook));
  const keys = `core.fsmonitor core.pager pager.status pager.log gpg.program diff.external filter.one.clean
    filter.one.smudge filter.Two.x.process diff.text.textconv diff.outside.command core.sshCommand`;
  // An included file counts as much as the main one.
  const set = (file, settings) => {
    const script =
      'file=$1; shift; while [ $# != 0 ]; do git config -f "$file" "$1" "$2"; shift 2; done';
    git.script(script, path.join(gitFolder, file), ...settings);
  };
  set(
    "included",
    keys.split(/\s+/).flatMap((key) => [key, program(prefix + key)]),
  );
  const settings = `log.showSignature true status.submoduleSummary true core.untrackedCache true
    diff.submodule diff submodule.lib.ignore none include.path included`;
  set("config", settings.split(/\s+/));
  // With their sizes unchanged, git has to read the files, and would like to refresh the index.
  writeFiles(folder, { "a.c": "new a\n", "b.c": "new b\n" });
  for (const name of Object.keys(FILES)) fs.utimesSync(path.join(folder, name), 1, 1);
}

function snapshot(folder) {
  return ["", ...fs.readdirSync(folder, { recursive: true }).sort()].map((name) => {
    const { size, mtimeMs, ctimeMs } = fs.lstatSync(path.join(folder, name));
    return `${name} ${size} ${mtimeMs} ${ctimeMs}`;
  });
}

withGit(
  "opening and browsing a repository runs none of its programs, and writes nothing",
  async (t) => {
    const place = committed(t, FILES, { env: { PATH: `.:${process.env.PATH}` } });
    const { git, folder } = place;
    const seen = witness(t);
    git(
      "-c",
      "protocol.file.allow=always",
      "submodule",
      "add",
      "-q",
      committed(t, FILES).folder,
      "lib",
    );
    git.commit({}, "Add lib");
    const lib = gitIn(place.path("lib"), { ...place.env, PATH: process.env.PATH });
    setEverything(lib, place.path("lib"), seen, "lib:");
    setEverything(git, folder, seen, "");
    seen.program("git-in-the-folder", place.path("git"));
    const before = snapshot(folder);

    const ide = await place.open(["lib/a.c", "a.c"], { cols: 120, rows: 40 });
    await ide.see(/a\.c +M/, /b\.c +M/, /lib +M/, () => ide.statusLine.includes("main"));
    for (const file of ["a.c", "lib/a.c"]) {
      ide.press("Ctrl-P");
      ide.type(`${file}\n`);
      await ide.waitFor(() => ide.statusLine.includes("Ctrl-S"));
      ide.command("Show Changes");
      await ide.see(file === "a.c" ? "Changes ×" : "Changes: lib", "-old a", "+new a");
      ide.command("Git Log");
      await ide.see("Signed");
      ide.press("End");
      await ide.see("+old b");
      ide.command("Git History of File");
      await ide.see("Log: a.c", "+old a");
      ide.command("Git Blame");
      await ide.see(/Not committed +│ new a/);
    }
    await place.endSessions();
    t.deepEqual(seen.ran(), []);
    t.deepEqual(snapshot(folder), before);

    // Plain git does run them, so the repository is a fair test.
    for (const command of ["status", "log -1", "blame a.c", "diff b.c", "diff same.c a.c"]) {
      try {
        git(...command.split(" "));
      } catch {
        // The programs fail.
      }
    }
    const expected =
      "core.fsmonitor filter.one.clean filter.Two.x.process gpg.program diff.text.textconv";
    t.deepEqual(
      expected.split(" ").filter((name) => !seen.ran().includes(name)),
      [],
    );
  },
);

withGit("a partial clone is not completed by the command that it names", async (t) => {
  const { git, repository, folder, write } = await repositoryWith(t, { "a.c": "a\n" });
  const seen = witness(t);
  const id = git("rev-parse", ":a.c").trim();
  fs.rmSync(path.join(folder, ".git/objects", id.slice(0, 2), id.slice(2)));
  git("remote", "add", "origin", folder);
  git("config", "remote.origin.promisor", "true");
  git("config", "remote.origin.uploadpack", seen.program("uploadpack"));
  write({ "a.c": "b\n" });
  await t.throwsAsync(diffChange(repository, (await readStatus(repository)).changes[0]));
  await t.throwsAsync(diffCommit(repository, (await readLog(repository, { limit: 1 }))[0]));
  t.deepEqual(seen.ran(), []);
  t.throws(() => git("cat-file", "blob", id));
  t.deepEqual(seen.ran(), ["uploadpack"]);
});

withGit("a filter whose name cannot be given to git is refused, not run", async (t) => {
  const { repository, write, folder } = await repositoryWith(t, { "a.c": "a\n" });
  const seen = witness(t);
  for (const name of ["a=b", "caf\xe9"]) {
    const config = `[filter "${name}"]\nclean = ${seen.program("clean")}\n`;
    const latin1 = (text) => Buffer.from(text, "latin1");
    write({ ".git/config": latin1(config), ".gitattributes": latin1(`* filter=${name}\n`) });
    fs.utimesSync(path.join(folder, "a.c"), 1, 1);
    await t.throwsAsync(readStatus(repository), { message: /cannot turn off/ });
  }
  t.deepEqual(seen.ran(), []);
});

withGit("a repository cannot claim another folder as its work tree", async (t) => {
  const { git, workspace, folder } = await repositoryWith(t);
  git("config", "core.worktree", tempFolder(t));
  await t.throwsAsync(Repository.open(workspace, folder), { message: /is for another folder/ });
});
