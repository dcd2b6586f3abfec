import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import fc from "fast-check";
import { mergeLines } from "../../../src/course/exchange/merge.ts";
import { tempFolder, writeFiles } from "../../support/folders.ts";
import { testWith } from "../../support/programs.ts";
import { classroom, person } from "./support.ts";

const STARTER = { "sum.c": "// Ad them\n\nint sum() {\n  TODO\n}\n", "old.h": "1\n", notes: "n\n" };

test.serial("a copy is closed to other accounts", async (t) => {
  const ann = await (await classroom(t)).student();
  t.is(fs.statSync(ann.folder).mode & 0o777, 0o700);
});

test.serial("a correction merges into work that was begun", async (t) => {
  const { student, publish } = await classroom(t, { starter: STARTER });
  const ann = await student();
  const begun = STARTER["sum.c"].replace("TODO", "return 3;");
  await ann.write("sum.c", begun);
  await ann.write("notes", "my notes\n");
  await publish({ "sum.c": STARTER["sum.c"].replace("Ad", "Add"), "tests/new.in": "2\n" });
  t.regex(await ann.status(), /It has been corrected/);

  const { lines, warnings } = await ann.get();
  t.is(ann.read("sum.c"), "// Add them\n\nint sum() {\n  return 3;\n}\n");
  t.is(ann.read("tests/new.in"), "2\n");
  t.is(ann.read("notes"), "my notes\n");
  t.false(fs.existsSync(path.join(ann.folder, "old.h")));
  t.deepEqual(warnings, []);
  const [, backup] = /before the merge: (.*)/.exec(lines.join("\n"));
  t.is(fs.readFileSync(path.join(backup, "sum.c"), "utf8"), begun);
  t.regex((await ann.get()).lines[0], /already up to date/);
});

test.serial(
  "a student who missed a correction merges from the version that they have",
  async (t) => {
    const { student, publish } = await classroom(t, { starter: { "sum.c": "1\n\n\nTODO\n" } });
    const ann = await student();
    await ann.write("sum.c", "1\n\n\nmine\n");
    await publish({ "sum.c": "2\n\n\nTODO\n" });
    await publish({ "sum.c": "3\n\n\nTODO\n" });
    await ann.get();
    t.is(ann.read("sum.c"), "3\n\n\nmine\n");
  },
);

test.serial("a conflict is named by get, and again by submit", async (t) => {
  const { student, publish } = await classroom(t);
  const ann = await student();
  await ann.write("sum.c", "mine\n");
  await publish({ "sum.c": "theirs\n" });
  t.regex((await ann.get()).warnings[0], /^sum\.c:1: you and your teacher changed the same lines/);
  t.regex(ann.read("sum.c"), /mine\n=======\ntheirs/);
  t.regex((await ann.step("previewSubmit", ann.folder)).warnings[0], /still has the <<<<<<< lines/);
});

test.serial("what cannot be merged stays, with the teacher's version beside it", async (t) => {
  const { student, publish } = await classroom(t, { starter: { "sum.c": "1\n", "a.h": "1\n" } });
  const ann = await student();
  const utf16 = Buffer.from("\ufeffmine\n", "utf16le");
  await ann.write("sum.c", utf16);
  fs.writeFileSync(ann.at("elsewhere"), "1\n");
  fs.rmSync(path.join(ann.folder, "a.h"));
  fs.symlinkSync(ann.at("elsewhere"), path.join(ann.folder, "a.h"));
  await publish({ "sum.c": "2\n", "a.h": "2\n" });
  t.is((await ann.get()).warnings.length, 2);
  t.deepEqual(fs.readFileSync(path.join(ann.folder, "sum.c")), utf16);
  t.deepEqual(["sum.c.new", "a.h.new", "a.h"].map(ann.read), ["2\n", "2\n", "1\n"]);
});

test.serial("work that was begun before get is kept", async (t) => {
  const { course } = await classroom(t);
  const ann = person(t);
  writeFiles(ann.home, { "sum/sum.c": "mine\n" });
  await ann.step("getAssignment", { course, name: "sum", cwd: ann.home });
  t.is(fs.readFileSync(ann.at("sum/sum.c"), "utf8"), "mine\n");
  t.is(fs.readFileSync(ann.at("sum/sum.c.new"), "utf8"), "TODO\n");
});

test.serial("get inside the copy updates it, and makes no second one", async (t) => {
  const { course, student } = await classroom(t);
  const ann = await student();
  const { folder } = await ann.step("getAssignment", { course, name: "sum", cwd: ann.folder });
  t.is(folder, ann.folder);
});

test.serial("a handout's path cannot climb out of the copy", async (t) => {
  const { student, publish } = await classroom(t);
  const ann = await student();
  for (const name of ["../.profile", "/tmp/x", ".git/config", "a//b"]) {
    await publish({ [name]: "x" });
    await t.throwsAsync(ann.get(), { message: /is not allowed/ });
  }
  t.false(fs.existsSync(ann.at(".profile")));
});

test.serial("a wrong name is answered with the names that there are", async (t) => {
  const { course } = await classroom(t);
  const ann = person(t);
  const error = await t.throwsAsync(
    ann.step("getAssignment", { course, name: "../x", cwd: ann.home }),
  );
  t.is(`${error.message} ${error.hint}`, "cs101 has no assignment named ../x. It has: sum.");
});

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

/** One shell runs all the merges, since each process that this one starts is costly. */
const GIT_MERGES = `for at; do git merge-file -p mine$at base theirs$at; printf '\\0%s\\0' $?; done`;

testWith("git")("a merge that is clean is the one that git makes", (t) => {
  const lines = Array.from({ length: 14 }, (_, at) => `line ${at}\n`);
  const base = lines.join("");
  const cwd = tempFolder(t, { base });
  const cases = fc.sample(fc.tuple(edits, edits), RUNS).map(([my, their], at) => {
    const [mine, theirs] = [edited(lines, my, "m"), edited(lines, their, "t")];
    writeFiles(cwd, { [`mine${at}`]: mine, [`theirs${at}`]: theirs });
    return merge(base, mine, theirs);
  });
  const words = ["-c", GIT_MERGES, "sh", ...Object.keys(cases)];
  const answers = String(execFileSync("sh", words, { cwd, maxBuffer: Infinity })).split("\0");
  cases.forEach(({ text, conflicts }, at) => {
    const isClean = answers[2 * at + 1] === "0";
    t.is(conflicts.length === 0, isClean);
    if (isClean) t.is(text, answers[2 * at]);
  });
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
