import fs from "node:fs";
import { project } from "../support/ide.ts";
import { testWith } from "../support/programs.ts";
import { tempFolder } from "../support/folders.ts";
import { until } from "../support/until.ts";
import { committed, gitIn, numbered, withRemote } from "./support.ts";

const test = testWith("git");
const onBranch = (ide, branch) => () => ide.statusLine.includes(` ${branch}`);
const EDITED = numbered(12, { 2: "second", 11: "eleventh" });

test("the gutter follows unsaved edits, and a change is found, viewed and reverted", async (t) => {
  const crlf = numbered(9).replaceAll("\n", "\r\n").replace("3\r\n", "3\n");
  const place = committed(t, { "a.txt": crlf });
  const ide = await place.open("a.txt:3");
  await ide.see(onBranch(ide, "main"));
  ide.type("x");
  ide.press("Down", "Down", "Down", "Ctrl-D", "Ctrl-End");
  ide.type("new");
  await ide.see(/~ +3 xline 3/, /_ +5 line 5/, /\+ +9 new/);
  ide.press("Alt-}", "Alt-Shift-V");
  await ide.see("-line 3", "+xline 3");
  ide.command("Revert Change");
  await ide.see("Discard your change to 1 line here?");
  ide.press("Enter");
  await ide.see(/ {3}3 line 3/);
  ide.press("Ctrl-Z");
  await ide.see(/~ +3 xline 3/);
  for (let n = 0; n < 3; n++) {
    ide.press("Alt-{");
    ide.command("Revert Change");
    ide.press("Enter");
  }
  await ide.see(/ {3}6 line 6/, / {3}3 line 3/, () => !ide.shows("new"));
  ide.press("Ctrl-S");
  await ide.see("a.txt ×");
  t.is(place.read("a.txt"), crlf);
});

test("a hunk is staged and committed by keys typed blind, and the commit is undone", async (t) => {
  const place = committed(t, { "a.txt": numbered(12) });
  place.write({ "a.txt": EDITED });
  const ide = await place.open("a.txt");
  await ide.see(/a\.txt +M/);
  ide.press("Alt-Shift-C", "Enter", "n", "s", "c");
  await ide.see("This commits what is staged: a.txt.");
  ide.type("#1 Eleventh");
  ide.press("Enter");
  await ide.see(/Committed \w+ to main/);
  t.is(place.git("show", "HEAD:a.txt"), numbered(12, { 11: "eleventh" }));
  ide.command("Amend Last Commit");
  await ide.see("This rewords the last commit", "#1 Eleventh");
  ide.press("Tab");
  ide.type("Why");
  ide.press("Tab", "Enter");
  await until(() => place.git("log", "--format=%B") === "#1 Eleventh\n\nWhy\n\nStart\n\n");
  await ide.seeNo("Committing");
  for (const label of ["amending", "the commit"]) {
    ide.command("Undo in Git");
    await ide.see(`Undo ${label}`);
    ide.press("Enter");
    await ide.see(`Undid ${label}`);
  }
  t.deepEqual(
    [place.git("log", "--format=%s"), place.git("status", "-s")],
    ["Start\n", "MM a.txt\n"],
  );
});

test("a discard asks, keeps unsaved edits for the undo, and shows side by side with room", async (t) => {
  const place = committed(t, { "a.txt": numbered(12) });
  place.write({ "a.txt": EDITED, "new.sh": "echo\n" });
  fs.chmodSync(place.path("new.sh"), 0o750);
  const ide = await place.open("a.txt", { cols: 120, rows: 40 });
  ide.type("unsaved ");
  ide.press("Alt-Shift-C");
  await ide.see(/-line 1 +│ 1 \+unsaved line 1/);
  ide.press("Enter", "n", "d");
  await ide.see("Discard the change at line 11 of a.txt?");
  ide.press("Enter");
  await ide.seeNo("eleventh");
  ide.press("Tab", "d");
  await ide.see("Discard the changes to a.txt?");
  ide.press("Enter", "d");
  await ide.see("Delete new.sh");
  ide.press("Enter");
  await ide.see("No changes.");
  t.is(place.git("status", "-s"), "");
  for (const label of ["deleting new.sh", "discarding the changes", "discarding a change"]) {
    ide.command("Undo in Git");
    ide.press("Enter");
    await ide.see(`Undid ${label}`);
  }
  t.is(place.read("a.txt"), `unsaved ${EDITED}`);
  t.is(fs.statSync(place.path("new.sh")).mode & 0o777, 0o750);
});

test("a beginner starts a repository, and is asked for a name and an address", async (t) => {
  const place = project(t, { "a.c": "int a;\n" });
  const ide = await place.open("a.c");
  ide.command("Commit");
  await ide.see("Start a git repository in");
  ide.press("Enter");
  await ide.see("What is your name?");
  ide.type("Zoë O'Neil\n");
  await ide.see("e-mail address?");
  ide.type("zoe@example.org\n");
  await ide.see("this commits every change: a.c (new).");
  ide.type("First\n");
  await ide.see("Committed");
  const log = gitIn(place.folder, place.env)("log", "--format=%an %ae %s", "--name-only");
  t.is(Buffer.from(log, "latin1").toString(), "Zoë O'Neil zoe@example.org First\n\na.c\n");
});

test("a hook's refusal is shown, and the message is offered again", async (t) => {
  const place = committed(t, { "a.txt": "a\n" });
  place.write({ "a.txt": "b\n", ".git/hooks/pre-commit": "#!/bin/sh\necho Tabs found; exit 1\n" });
  fs.chmodSync(place.path(".git/hooks/pre-commit"), 0o755);
  const ide = await place.open("a.txt");
  ide.command("Commit");
  await ide.see("Summary");
  ide.type("My long message\n");
  await ide.see("Tabs found");
  ide.command("Commit");
  await ide.see(/Summary +My long message/);
});

test("what git does in a terminal shows at once, and an idle session starts no git", async (t) => {
  const bin = tempFolder(t);
  const script = `#!/bin/sh\necho "$*" >> ${bin}/log\nPATH='${process.env.PATH}' exec git "$@"\n`;
  fs.writeFileSync(`${bin}/git`, script, { mode: 0o755 });
  const place = committed(t, { "a.txt": "a\n" }, { env: { PATH: `${bin}:${process.env.PATH}` } });
  // Reading a split index touches a file in .git, which must not start another reading.
  place.git("update-index", "--split-index");
  place.write({ "a.txt": "b\n" });
  const ide = await place.open("a.txt");
  await ide.see(/~ +1 b/, /a\.txt +M/);
  place.git("commit", "-qam", "Outside");
  await ide.see(/ {3}1 b/, () => !ide.shows(/a\.txt +M/));
  place.git("checkout", "-qb", "other");
  await ide.see(onBranch(ide, "other"));
  let last = { size: 0, since: 0 };
  await until(() => {
    const { size } = fs.statSync(`${bin}/log`);
    if (size !== last.size) last = { size, since: Date.now() };
    return Date.now() - last.since > 2500;
  });
});

test("unsaved edits are saved before a switch, which then refuses to overwrite them", async (t) => {
  const place = committed(t, { "a.txt": "main\n" });
  const ide = await place.open("a.txt");
  ide.command("Create Branch");
  await ide.see("Its name.");
  ide.type("side\n");
  await ide.see(onBranch(ide, "side"));
  place.git.commit({ "a.txt": "side\n" });
  await ide.see("1 side");
  ide.type("my ");
  ide.command("Switch Branch");
  await ide.see("Switch from side");
  ide.type("main\n");
  await ide.see("Save a.txt first?");
  ide.press("Enter");
  await ide.see("That would overwrite changes that are not committed: a.txt.", "1 my side");
  t.deepEqual(
    [place.read("a.txt"), place.git("branch", "--show-current")],
    ["my side\n", "side\n"],
  );
});

function conflicting(t) {
  const place = committed(t, { "a.txt": numbered(12) });
  const other = withRemote(t, place);
  other.commit({ "a.txt": numbered(12, { 2: "their 2", 11: "their 11" }) }, "Theirs");
  other("push", "-q");
  place.git.commit({ "a.txt": numbered(12, { 2: "my 2", 11: "my 11" }) }, "Mine");
  return { place, other };
}

test("a pull's conflicts are resolved one by one in Show Changes, then pushed", async (t) => {
  const { place, other } = conflicting(t);
  const ide = await place.open("a.txt");
  await ide.see(onBranch(ide, "main ↑1"));
  ide.command("Git Push");
  await ide.see("so nothing was pushed. Pull, then");
  ide.command("Git Pull");
  await ide.see("changed the same lines, in 1 file", /! +2 <<<<<<</, "(merge)");
  ide.press("Escape", "Alt-Shift-C", "Enter");
  await ide.see("-my 2", "+their 2");
  ide.press("t");
  await ide.seeNo("-my 2");
  ide.command("Abort Merge");
  ide.press("Enter");
  await ide.see("The merge was aborted.");
  ide.command("Undo in Git");
  ide.press("Enter");
  await ide.see("Undid aborting", "-my 11");
  ide.press("Enter", "b");
  await ide.see("All conflicts are resolved.");
  ide.press("c");
  await ide.see("This finishes the merge.", "Merge branch");
  ide.press("Enter");
  await ide.see("Committed");
  ide.command("Git Push");
  await ide.see("Pushed main.");
  other("pull", "-q");
  t.is(other("show", "HEAD:a.txt"), numbered(12, { 2: "their 2", 11: "my 11\ntheir 11" }));
  t.is(other("log", "-1", "--format=%p").split(" ").length, 2);
});

test("in the editor, Mine is the user's own side in a rebase too", async (t) => {
  const { place } = conflicting(t);
  place.git("config", "pull.rebase", "true");
  const ide = await place.open("a.txt");
  ide.command("Git Pull");
  await ide.see("(rebase)", /! +2 <<<<<<</);
  for (const total of [2, 1]) {
    ide.press("Alt-Shift-V");
    await ide.see(`Conflict 1 of ${total}`, /Keep Mine +my/);
    ide.press("Enter");
  }
  await ide.see("mark it as resolved?");
  ide.press("Enter");
  await ide.see("Commit finishes the rebase.");
  t.is(place.read("a.txt"), numbered(12, { 2: "my 2", 11: "my 11" }));
  ide.command("Commit");
  ide.press("Enter");
  await ide.see("The rebase is finished.");
  t.is(place.git("log", "--format=%s"), "Mine\nTheirs\nStart\n");
});

test("blame names each line's commit in the file's newest repository, and Enter shows it", async (t) => {
  const place = committed(t, { "lab/a.txt": numbered(3) });
  const ide = await place.open("lab/a.txt:2");
  await ide.see(onBranch(ide, "main"));
  const git = gitIn(place.path("lab"), place.env);
  git.commit({});
  git.commit({ "a.txt": numbered(3, { 2: "two" }) }, "Spell it out");
  await ide.see("2 two");
  ide.command("Git Blame");
  await ide.see(new RegExp(`${git("rev-parse", "--short=7", "HEAD").trim()} [\\d-]+ Ada +│ two`));
  ide.press("Enter");
  await ide.see("Spell it out", "-line 2", "+two");
  ide.press("Alt-W", "Alt-W");
  await ide.seeNo("Blame: a.txt");
});

test("commits on a detached head get a branch before a remote's branch is checked out", async (t) => {
  const place = committed(t, { "a.txt": "main\n" });
  const other = withRemote(t, place);
  other.commit({ "a.txt": "topic\n" });
  other("push", "-q", "origin", "HEAD:topic");
  place.git("fetch", "-q");
  place.git("checkout", "-q", "--detach");
  place.git.commit({ "a.txt": "adrift\n" }, "Adrift");
  const ide = await place.open("a.txt");
  await ide.see("(detached)");
  ide.command("Switch Branch");
  await ide.see("origin/topic");
  ide.type("topic\n");
  await ide.see("Your last commits are on no branch");
  ide.type("rescued\n");
  await ide.see("Switched to topic.", "1 topic");
  t.is(place.git("log", "-1", "--format=%s", "rescued"), "Adrift\n");
  t.is(place.git("rev-parse", "--abbrev-ref", "@{upstream}"), "origin/topic\n");
});
