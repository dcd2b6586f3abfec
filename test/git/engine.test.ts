import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { checkBranchName, listBranches, switchBranch } from "../../src/git/branches.ts";
import { diffChange, discard, moveHunk, stage, unstage } from "../../src/git/changes.ts";
import {
  findConflicts,
  readSides,
  rememberConflict,
  resolveConflicts,
  takeSide,
} from "../../src/git/conflicts.ts";
import { blame, diffCommit, readLog } from "../../src/git/log.ts";
import { pull } from "../../src/git/pull.ts";
import { Repository } from "../../src/git/repository.ts";
import { describeHead, readStatus } from "../../src/git/status.ts";
import { splitLines } from "../../src/text/files/line-diff.ts";
import { tempFolder } from "../support/folders.ts";
import { testAsRoot } from "../support/other-account.ts";
import { testWith } from "../support/programs.ts";
import { gitIn, numbered, repositoryWith } from "./support.ts";

const withGit = testWith("git");
const changesOf = async (repository) => (await readStatus(repository)).changes;
const summaryOf = async (repository) =>
  (await changesOf(repository)).map(({ kind, letter, name }) => `${kind} ${letter} ${name}`);

const ODD_NAMES = ["a b.c", "line\nbreak", "-rf", ":(top)x", "*", "[ab]", "é 日本.c", 'q"\\\t'];

withGit("a file with an odd name is the only one that an action touches", async (t) => {
  const all = (text) => Object.fromEntries([...ODD_NAMES, "a", "x"].map((name) => [name, text]));
  const { git, repository, write, read } = await repositoryWith(t, all(numbered(9)));
  const edited = numbered(9, { 1: "first", 9: "last" });
  write(all(edited));
  const staged = () =>
    Buffer.from(git("diff", "--cached", "--name-only", "-z"), "latin1").toString();
  const changes = await changesOf(repository);
  for (const name of ODD_NAMES) {
    const change = changes.find((each) => each.name === name);
    await stage(repository, change);
    t.is(staged(), `${name}\0`);
    await unstage(repository, change);
    const diff = await diffChange(repository, change);
    await moveHunk(repository, diff, diff.comparison.hunks[1]);
    t.is(git("show", `:0:./${name}`), numbered(9, { 9: "last" }));
    await unstage(repository, change);
    await discard(repository, change);
    t.is(read(name), numbered(9));
    t.deepEqual(
      (await readLog(repository, { limit: 9, name }))[0].changes.map((it) => it.name),
      [name],
    );
    t.is((await blame(repository, name, Buffer.from(edited))).filter(Boolean).length, 7);
  }
  t.deepEqual([staged(), read("a"), read("x")], ["", edited, edited]);
});

withGit(
  "a name that is not UTF-8 is refused with the reason, and staged with the rest",
  async (t) => {
    const { git, repository, folder } = await repositoryWith(t);
    fs.writeFileSync(Buffer.from(`${folder}/caf\xe9`, "latin1"), "x");
    const [change] = await changesOf(repository);
    await t.throwsAsync(stage(repository, change), { message: /not valid UTF-8/ });
    await stage(repository);
    t.is(git("ls-files", "-z"), "caf\xe9\0");
  },
);

withGit("before the first commit, files are listed, staged and unstaged", async (t) => {
  const { repository, write } = await repositoryWith(t);
  write({ "src/a.c": "a\n" });
  t.is(describeHead(await readStatus(repository)), "main");
  t.deepEqual(await summaryOf(repository), ["unstaged ? src/a.c"]);
  await stage(repository);
  t.deepEqual(await summaryOf(repository), ["staged A src/a.c"]);
  await unstage(repository, (await changesOf(repository))[0]);
  t.deepEqual(await summaryOf(repository), ["unstaged ? src/a.c"]);
});

withGit("a linked work tree has its own detached head and changes", async (t) => {
  const { git, workspace, folder } = await repositoryWith(t, { "a.c": "a\n" });
  const other = path.join(tempFolder(t), "other");
  git("worktree", "add", "-q", "--detach", other);
  fs.writeFileSync(path.join(other, "a.c"), "b\n");
  const repository = await Repository.open(workspace, other);
  t.is(repository.commonFolder, path.join(folder, ".git"));
  t.is(
    describeHead(await readStatus(repository)),
    `${git("rev-parse", "--short=7", "HEAD").trim()} (detached)`,
  );
  t.deepEqual(await summaryOf(repository), ["unstaged M a.c"]);
});

withGit("a submodule that has moved shows its two commits, and is staged whole", async (t) => {
  const inner = await repositoryWith(t, { "lib.c": "a\n" });
  const { git, repository, folder, env } = await repositoryWith(t, { "a.c": "a\n" });
  git("-c", "protocol.file.allow=always", "submodule", "add", "-q", inner.folder, "lib");
  git.commit({});
  const lib = gitIn(path.join(folder, "lib"), env);
  lib.commit({ "lib.c": "b\n" });
  const [change] = await changesOf(repository);
  const { comparison, indivisible } = await diffChange(repository, change);
  t.deepEqual(comparison.after.lines, [`Submodule at ${lib("rev-parse", "HEAD")}`]);
  t.truthy(indivisible);
  await stage(repository, change);
  t.is(git("status", "--short"), "M  lib\n");
});

withGit("a deleted file is not restored over a folder that has taken its place", async (t) => {
  const { repository, folder, write, read } = await repositoryWith(t, { a: "old\n" });
  fs.rmSync(path.join(folder, "a"));
  write({ "a/work.c": "precious\n" });
  const deleted = (await changesOf(repository)).find(({ letter }) => letter === "D");
  await t.throwsAsync(discard(repository, deleted), {
    message: /Something else is in the place of a/,
  });
  t.is(read("a/work.c"), "precious\n");
});

withGit("the log follows a rename, and a merge shows what it brought", async (t) => {
  const { git, repository } = await repositoryWith(t, { "old.c": numbered(9) });
  git("mv", "old.c", "new.c");
  git.commit({}, "Rename\n\n:not a record\n");
  git.script(`git checkout -qb side; echo s > side.c; git add .; git commit -qm Side
    git checkout -q main; git merge -q --no-ff side`);
  const log = await readLog(repository, { limit: 9 });
  t.is(log.map(({ id }) => `${id}\n`).join(""), git("rev-list", "HEAD"));
  t.deepEqual(
    (await diffCommit(repository, log[0])).map(({ name }) => name),
    ["side.c"],
  );
  const ofFile = await readLog(repository, { limit: 9, name: "new.c" });
  t.deepEqual(
    ofFile.map(({ message, changes: [{ name }] }) => [message, name]),
    [
      ["Rename\n\n:not a record", "new.c"],
      ["Start", "old.c"],
    ],
  );
});

withGit("switching branches spares an ignored file, and names what is in the way", async (t) => {
  const { git, repository, write, read } = await repositoryWith(t, { "a.c": "a\n" });
  git("checkout", "-q", "-b", "side");
  git.commit({ "notes.txt": "theirs\n" });
  git("checkout", "-q", "main");
  write({ ".git/info/exclude": "notes.txt\n", "notes.txt": "mine\n" });
  const side = (await listBranches(repository)).find(({ name }) => name === "side");
  await t.throwsAsync(switchBranch(repository, side), { message: /not committed: notes\.txt/ });
  t.is(read("notes.txt"), "mine\n");
  for (const name of ["side", "-f", "a b", "HEAD", ""]) {
    t.truthy(await checkBranchName(repository, name));
  }
  t.falsy(await checkBranchName(repository, "fix/é"));
});

withGit("conflicts are resolved as git merge-file resolves them, in each style", (t) => {
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const folder = tempFolder(t, {
    base: crlf(numbered(20, { 10: "=======" })),
    ours: crlf(numbered(20, { 2: "ours", 10: "=======", 18: "ours\ntoo" })),
    theirs: crlf(numbered(20, { 2: "theirs", 10: "=======", 18: "" })),
  });
  const merge = (...options) => {
    const script = 'git merge-file -p "$@" ours base theirs; true';
    return execFileSync("sh", ["-c", script, "sh", ...options], { cwd: folder });
  };
  for (const style of [[], ["--diff3"], ["--marker-size=12"]]) {
    const marked = merge(...style);
    t.is(findConflicts(splitLines(String(marked))).length, 2);
    t.deepEqual(resolveConflicts(marked, ["ours"]), merge("--ours"));
    t.deepEqual(
      resolveConflicts(resolveConflicts(marked, ["theirs"], { only: 1 }), ["theirs"], { only: 0 }),
      merge("--theirs"),
    );
    t.deepEqual(resolveConflicts(marked, ["ours", "theirs"]), merge("--union"));
  }
});

withGit("a file that one side deleted is resolved either way, and unresolved again", async (t) => {
  const { git, repository, read, folder } = await repositoryWith(t, { "a.c": "a\n" });
  git.script("git checkout -qb side; git rm -q a.c; git commit -qm Gone; git checkout -q main");
  git.commit({ "a.c": "mine\n" });
  t.throws(() => git("merge", "side"));
  const unresolve = await rememberConflict(repository, "a.c");
  await takeSide(repository, "a.c", "theirs");
  t.false(fs.existsSync(path.join(folder, "a.c")));
  await unresolve();
  t.is(git("status", "--short"), "UD a.c\n");
  await takeSide(repository, "a.c", "ours");
  t.deepEqual([git("status", "--short"), read("a.c")], ["", "mine\n"]);
});

withGit("after a stash, Mine is the stashed work, byte for byte", async (t) => {
  const all = (text) => ({ "a.c": `same\n${text}`, "b.bin": `\0${text}` });
  const { git, repository, write, read } = await repositoryWith(t, all("old"));
  write(all("mine"));
  git("stash", "-q");
  git.commit(all("theirs\n"));
  t.throws(() => git("stash", "pop"));
  const marked = read("a.c");
  const { mine, theirs, unended } = await readSides(
    repository,
    "a.c",
    undefined,
    splitLines(marked),
  );
  const keeping = (...sides) => String(resolveConflicts(Buffer.from(marked), sides, { unended }));
  t.deepEqual(
    [keeping(mine), keeping(theirs), keeping(mine, theirs)],
    ["same\nmine", "same\ntheirs\n", "same\nmine\ntheirs\n"],
  );
  await takeSide(repository, "b.bin", (await readSides(repository, "b.bin", undefined, [])).mine);
  t.is(read("b.bin"), "\0mine");
});

test("text that looks like a marker does not cut a conflict in the wrong place", (t) => {
  const conflict = (ours) => `<<<<<<< HEAD\n${ours}=======\ntheirs\n>>>>>>> side\n`;
  const keepOurs = (text) => String(resolveConflicts(Buffer.from(text), ["ours"]));
  t.throws(() => keepOurs(conflict("License\n=======\nMIT\n")), { message: /more than one ====/ });
  t.is(keepOurs(`<<<<<<<<<<\n${conflict("ours\n")}`), "<<<<<<<<<<\nours\n");
});

test("a conflict in UTF-16 is resolved in UTF-16", (t) => {
  const wide = (text) => Buffer.from(`\ufeffa\n${text}`, "utf16le");
  t.deepEqual(resolveConflicts(wide("<<<<<<<\né\n=======\nb\n>>>>>>>\n"), ["ours"]), wide("é\n"));
});

withGit("a side's deletion does not take a folder with work in it", async (t) => {
  const { git, repository, write, read } = await repositoryWith(t);
  write({ "lib/work.c": "precious\n" });
  git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},lib`);
  await t.throwsAsync(takeSide(repository, "lib", "theirs"), { message: /in the place of lib/ });
  t.is(read("lib/work.c"), "precious\n");
});

withGit("staging all takes no file that the status hides", async (t) => {
  const { git, repository, write } = await repositoryWith(t, { "a.c": "a\n" });
  git("config", "status.showUntrackedFiles", "no");
  write({ "a.c": "b\n", secret: "x" });
  await stage(repository);
  t.is(git("status", "-s", "-uall"), "M  a.c\n?? secret\n");
});

withGit("a pull finds a branch that has no upstream, and spares ignored files", async (t) => {
  const { git, repository, write, read, folder } = await repositoryWith(t, { "a.c": "a\n" });
  const far = path.join(tempFolder(t), "far");
  git("clone", "-q", ".", far);
  gitIn(far, repository.workspace.info.env).commit({ ":notes": "theirs\n", "out/a": "theirs\n" });
  git("remote", "add", "origin", far);
  write({ ".git/info/exclude": ":notes\nout\n", ":notes": "mine\n", out: "mine\n" });
  await t.throwsAsync(pull(repository, "main", {}), { message: /ignores here: out, :notes\./ });
  t.deepEqual([read(":notes"), read("out")], ["mine\n", "mine\n"]);
  for (const name of [":notes", "out"]) fs.rmSync(path.join(folder, name));
  await pull(repository, "main", {});
  t.is(git("status", "-sb"), "## main...origin/main\n");
  git("config", "branch.main.merge", "refs/heads/gone");
  await t.throwsAsync(pull(repository, "main", {}), { message: /no remote branch/ });
});

withGit("with no git installed, the error says so", async (t) => {
  const { workspace, folder } = await repositoryWith(t);
  workspace.info.env.PATH = tempFolder(t);
  await t.throwsAsync(Repository.open(workspace, folder), { message: "git is not installed." });
});

testAsRoot("another account's repository is refused, with the way to trust it", async (t) => {
  const { workspace, folder } = await repositoryWith(t, { "a.c": "a\n" });
  execFileSync("chown", ["-R", "nobody", folder]);
  const { message, hint } = await t.throwsAsync(Repository.open(workspace, folder));
  t.regex(message, /belongs to another account/);
  t.true(hint.endsWith(`safe.directory ${folder}`));
});
