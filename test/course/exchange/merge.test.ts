import { spawnSync } from "node:child_process";
import test from "ava";
import fc from "fast-check";
import { mergeLines } from "../../../src/course/exchange/merge.ts";
import { tempFolder, writeFiles } from "../../support/folders.ts";
import { testWith } from "../../support/programs.ts";

const RUNS = { numRuns: Number(process.env.RUNS ?? 60), seed: Number(process.env.SEED ?? 17) };

function merge(...texts) {
  const merged = mergeLines(...texts.map((text) => Buffer.from(text, "latin1")));
  return merged && { text: merged.bytes.toString("latin1"), conflicts: merged.conflicts };
}

/** What one side does to each line of the base. */
const edits = fc.array(fc.constantFrom(..."kkkkkkkkdri"), { minLength: 14, maxLength: 14 });
function edited(base, actions, who) {
  const change = (line, at) =>
    ({ k: [line], d: [], r: [`${who}${at}\n`], i: [line, `${who}${at}\n`] })[actions[at]];
  return base.flatMap(change).join("");
}

testWith("git")("a merge that is clean is the one that git makes", (t) => {
  const cwd = tempFolder(t);
  const lines = Array.from({ length: 14 }, (_, at) => `line ${at}\n`);
  const property = fc.property(edits, edits, (my, their) => {
    const texts = { base: lines.join(""), mine: edited(lines, my, "m") };
    texts.theirs = edited(lines, their, "t");
    writeFiles(cwd, texts);
    const words = ["merge-file", "-p", "mine", "base", "theirs"];
    const git = spawnSync("git", words, { cwd, encoding: "utf8" });
    const ours = merge(texts.base, texts.mine, texts.theirs);
    t.is(ours.conflicts.length === 0, git.status === 0);
    if (git.status === 0) t.is(ours.text, git.stdout);
  });
  fc.assert(property, RUNS);
});

test("every line that either side wrote is kept, in order, among repeated lines", (t) => {
  const lines = fc.array(fc.constantFrom("}\n", "\n", "x++;\n"), { minLength: 14, maxLength: 14 });
  const property = fc.property(lines, edits, edits, (base, my, their) => {
    const [mine, theirs] = [edited(base, my, "m"), edited(base, their, "t")];
    const { text } = merge(base.join(""), mine, theirs);
    t.deepEqual(text.match(/^m\d+$/gm), mine.match(/^m\d+$/gm));
    t.deepEqual(text.match(/^t\d+$/gm), theirs.match(/^t\d+$/gm));
  });
  fc.assert(property, RUNS);
});

test("a conflict has both versions between markers, each on a line of its own", (t) => {
  t.deepEqual(merge("a\nb", "a\nmine", "a\ntheirs"), {
    text: "a\n<<<<<<< your version\nmine\n=======\ntheirs\n>>>>>>> the teacher's correction\n",
    conflicts: [1],
  });
});

test("a file from Windows keeps its line ends, its mark and its code page", (t) => {
  const merged = merge("a\nb\nc\n", "\xef\xbb\xbfa\r\nb\r\nc \xe9\r\n", "A\nb\nc\n");
  t.deepEqual(merged, { text: "\xef\xbb\xbfA\r\nb\r\nc \xe9\r\n", conflicts: [] });
});

test("a file that is not lines of text is not merged", (t) => {
  t.is(merge("a\n", "a\0\n\0", "b\n"), undefined);
});
