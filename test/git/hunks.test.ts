// GIT_RUNS and GIT_SEED set the size and the seed of the campaign.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import fc from "fast-check";
import { diffChange, moveHunk, withoutHunk } from "../../src/git/changes.ts";
import { readStatus } from "../../src/git/status.ts";
import { diffLines } from "../../src/text/files/line-diff.ts";
import { tempFolder } from "../support/folders.ts";
import { testWith } from "../support/programs.ts";
import { numbered, repositoryWith } from "./support.ts";

const seed = Number(process.env.GIT_SEED ?? 1);
const numRuns = Number(process.env.GIT_RUNS ?? 6);
const bytes = (text) => Buffer.from(text, "latin1");

const line = fc.constantFrom(
  "a",
  "b",
  "c",
  "}",
  "",
  " a",
  "caf\xe9",
  "\xc3\xa9",
  "@@ -1 +1 @@",
  "--- a",
);
const edit = fc.oneof(
  { weight: 3, arbitrary: fc.constant(null) },
  fc.array(line, { maxLength: 2 }),
);
/** Lines, and for each what it becomes. */
const rows = (maxLength) =>
  fc.array(fc.tuple(line, edit), { minLength: 1, maxLength, size: "max" });
const sidesOf = (drawn) => [drawn.map(([old]) => old), drawn.flatMap(([old, now]) => now ?? old)];
const ends = fc.record({ kind: fc.constantFrom("lf", "crlf", "mixed"), last: fc.boolean() });
const RULES = ["", "autocrlf=true", "autocrlf=input", "text", "-text", "text=auto", "eol=crlf"];

function join(lines, { kind, last }) {
  const endOf = (text) => (kind === "crlf" || (kind === "mixed" && text < "b") ? "\r\n" : "\n");
  const text = lines.map((each) => each + endOf(each)).join("");
  return last ? text : text.replace(/\r?\n$/, "");
}

test("the hunks of any two texts turn one into the other", (t) => {
  const holds = ([a, b]) => {
    const result = [...a];
    const hunks = diffLines(a, b);
    for (const { from, to, newFrom, newTo } of hunks.toReversed()) {
      result.splice(from, to - from, ...b.slice(newFrom, newTo));
    }
    const areApart = hunks.every((hunk, n) => n === 0 || hunk.from > hunks[n - 1].to);
    return areApart && result.join("") === b.join("");
  };
  const withEnds = (sides) => sides.map((lines) => lines.map((each) => `${each}\n`));
  fc.assert(fc.property(rows(30).map(sidesOf).map(withEnds), holds), { seed, numRuns: 300 });
  // Too many edits for one pass, so these are aligned by their unique lines first.
  const named = (drawn) =>
    Array.from({ length: 1500 }, (_, n) => {
      const [old, now] = drawn[(n + (n >> 5)) % drawn.length];
      return [n % 3 ? old : `line ${n}`, now];
    });
  const long = rows(200).map(named).map(sidesOf).map(withEnds);
  fc.assert(fc.property(long, holds), { seed, numRuns: 5 });
  t.pass();
});

test("a thousand scattered edits are a thousand hunks", (t) => {
  const before = numbered(10_000).split(/(?<=\n)/);
  const after = before.map((text, n) => (n % 10 === 5 ? "edited\n" : text));
  t.is(diffLines(before, after).length, 1000);
});

testWith("git")("hunks are staged, unstaged and discarded as git would", async (t) => {
  t.timeout(numRuns * 20_000);
  const { git, repository, write, read, folder } = await repositoryWith(t, { "f.txt": "" });
  const patch = path.join(tempFolder(t), "patch");
  const indexed = () => git("cat-file", "blob", ":f.txt");
  const diffOf = async (kind) => {
    const change = (await readStatus(repository)).changes.find((each) => each.kind === kind);
    return change && diffChange(repository, change);
  };
  /** Takes hunks in a drawn order, until there is none. */
  async function eachHunk(kind, picks, act) {
    for (let diff, n = 0; (diff = await diffOf(kind))?.comparison; n++) {
      assert.ok(n < 20, "The hunks come to an end");
      const { hunks } = diff.comparison;
      await act(diff, hunks[picks[n % picks.length] % hunks.length]);
    }
  }
  /** What `git apply` makes of the index, given one hunk with the whole file as context. */
  function appliedByGit({ before, after }, { from, to, newFrom, newTo }) {
    const marked = (sign, lines) =>
      lines.map((it) => sign + it + (it.endsWith("\n") ? "" : "\n\\ No newline at end of file\n"));
    const range = (length) => `${length ? 1 : 0},${length}`;
    const { length } = before.lines;
    const text = [
      `--- a/f.txt\n+++ b/f.txt\n`,
      `@@ -${range(length)} +${range(length - (to - from) + (newTo - newFrom))} @@\n`,
      ...marked(" ", before.lines.slice(0, from)),
      ...marked("-", before.lines.slice(from, to)),
      ...marked("+", after.lines.slice(newFrom, newTo)),
      ...marked(" ", before.lines.slice(to)),
    ];
    fs.writeFileSync(patch, bytes(text.join("")));
    return byGit("apply", "--cached", "--whitespace=nowarn", patch);
  }
  function byGit(...args) {
    const script = `cp .git/index .git/scratch; export GIT_INDEX_FILE=.git/scratch
      git "$@"; git cat-file blob :f.txt`;
    return git.script(script, ...args);
  }

  const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 4 });
  const property = async (drawn, oldEnds, newEnds, rule, order) => {
    const [before, after] = sidesOf(drawn);
    const [old, current] = [join(before, oldEnds), join(after, newEnds)];
    write({ ".git/info/attributes": "", ".git/config": "", "f.txt": bytes(old) });
    git.script("git add --renormalize .; git commit -q --allow-empty -m Old");
    const isConfig = rule.startsWith("autocrlf");
    write(
      isConfig ? { ".git/config": `[core]\n${rule}\n` } : { ".git/info/attributes": `* ${rule}\n` },
    );
    write({ "f.txt": bytes(current) });
    // Git goes by size and time, and this test is quicker than some disks' clocks.
    fs.utimesSync(path.join(folder, "f.txt"), 1, 1);
    const added = byGit("add", "f.txt");

    let isFirst = true;
    await eachHunk("unstaged", order, async (diff, hunk) => {
      const wanted = isFirst ? appliedByGit(diff.comparison, hunk) : undefined;
      await moveHunk(repository, diff, hunk);
      if (isFirst) assert.equal(indexed(), wanted);
      isFirst = false;
    });
    // Under `auto`, what git adds depends on whether the index has a CRLF, which staging can end.
    const isSteady = !/auto/.test(rule) || !old.includes("\r\n");
    assert.equal(indexed(), isSteady ? added : byGit("add", "f.txt"));
    await eachHunk("staged", order, (diff, hunk) => moveHunk(repository, diff, hunk));
    assert.equal(indexed(), old);
    assert.equal(read("f.txt"), current);

    // Git would turn such a CRLF into LF, so that no file equals the index.
    if (/^(text|eol=crlf)$/.test(rule) && old.includes("\r\n")) return;
    await eachHunk("unstaged", order, (diff, hunk) => write({ "f.txt": withoutHunk(diff, hunk) }));
    assert.equal(byGit("add", "f.txt"), old);
  };
  const drawn = [rows(9), ends, ends, fc.constantFrom(...RULES), picks];
  await fc.assert(fc.asyncProperty(...drawn, property), { seed, numRuns });
  t.pass();
});

testWith("git")("a discarded hunk comes back with the file's CRLF under autocrlf", async (t) => {
  const { git, repository, write } = await repositoryWith(t, { "a.c": "a\nb\nc\nd\n" });
  git("config", "core.autocrlf", "true");
  write({ "a.c": "a\r\nB\r\nc\r\nd\r\ne\r\n" });
  const diff = await diffChange(repository, (await readStatus(repository)).changes[0]);
  t.is(diff.comparison.hunks.length, 2);
  t.is(String(withoutHunk(diff, diff.comparison.hunks[0])), "a\r\nb\r\nc\r\nd\r\ne\r\n");
});

testWith("git")("a hunk is not staged over an index that has changed since", async (t) => {
  const { git, repository, write } = await repositoryWith(t, { "a.c": "a\n" });
  write({ "a.c": "b\n" });
  const diff = await diffChange(repository, (await readStatus(repository)).changes[0]);
  write({ "a.c": "newer\n" });
  git("add", "a.c");
  await t.throwsAsync(moveHunk(repository, diff, diff.comparison.hunks[0]), {
    message: /has changed since/,
  });
  t.is(git("show", ":a.c"), "newer\n");
});
