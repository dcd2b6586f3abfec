import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import ava from "ava";
import { parse } from "csv-parse/sync";
import { lazy } from "../../src/base/async.ts";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { otherAccount } from "../support/other-account.ts";
import { skipWithout, TTY9 } from "../support/programs.ts";
import { until } from "../support/until.ts";
import { ASSIGNMENT, classOf, doubler, GRADE, testIsolated as test } from "./support.ts";

const statuses = (place, name) =>
  place.json(`${name}/record.json`).tests.map(({ status }) => status);
const changedAt = (place, file) => fs.statSync(place.path(`results/${file}`)).ino;
const buildOf = (place, name) =>
  `${name}/${fs.readdirSync(place.path(`results/${name}`)).find((each) => each.startsWith(".build-"))}`;

/** A PATH on which this script comes before the real bubblewrap. */
function withBwrap(t, script) {
  const folder = tempFolder(t, {
    bwrap: `#!/bin/sh\n${script}\nPATH=\${0%/*}/..:/usr/bin:/bin exec bwrap "$@"\n`,
  });
  fs.chmodSync(path.join(folder, "bwrap"), 0o755);
  return { env: { PATH: `${folder}:${process.env.PATH}` } };
}

const teardowns = [];
ava.after.always(async () => {
  for (const each of teardowns.reverse()) await each();
});

/** One class, graded once, for the tests that change none of its files. */
const gradedClass = lazy(async () => {
  const keeps =
    'FILE *f = fopen("/tmp/seen", "a"); fprintf(f, "%d\\n", n); fclose(f); return system("cat /tmp/seen");';
  const place = classOf({ teardown: (each) => teardowns.push(each) }, {});
  const answer = place.path("double/hidden/big.out");
  const students = {
    crash: doubler("int *p = NULL; if (n == 1) *p = 1;"),
    flood: doubler('while (n == 1) puts("y");'),
    loop: doubler("while (n == 1) continue;"),
    wreck: doubler('if (n == 1) return !system("rm -rf ../*");'),
    include: doubler(`if (n > 2) n = (\n#include "${answer}"\n) / 2;`),
    line: `#line 1 "${answer}"\noops`,
    search: doubler(`return system("cat ${answer} $(find /tmp -name '*.out')");`),
    keeps: doubler(keeps),
    late: doubler("if (n == 1) n++;"),
  };
  for (const [name, text] of Object.entries(students)) {
    place.write({ [`class/${name}/double.c`]: text });
  }
  const late = { submitted: "2027-03-02T00:00:00Z", penalty: 0.1 };
  place.write({
    "class/collected.json": JSON.stringify({ version: 1, students: { late } }),
    "class/absent/notes.txt": "",
  });
  return { place, ...(await place.grade("--jobs", "4")) };
});

test("with many jobs, several processes share the class", async (t) => {
  const { code, stdout, stderr } = await gradedClass();
  t.is(code, 0);
  t.regex(stderr, /Graded 10 of 10\n$/);
  t.regex(stdout, /Nobody passed one\./);
});

test("a loop, a flood, a crash or a wrecked folder costs only that test", async (t) => {
  const { place } = await gradedClass();
  const expected = { crash: "crashed", flood: "limit", loop: "timeout", wreck: "failed" };
  for (const [name, status] of Object.entries(expected)) {
    t.deepEqual(statuses(place, name).sort(), [status, "passed", "passed"].sort(), name);
    t.is(place.scores()[name], "2");
  }
});

test("results.json is Gradescope's, and only the teacher can enter the results", async (t) => {
  const { place } = await gradedClass();
  const { score, tests } = place.json("crash/results.json");
  t.is(score, 2);
  t.like(
    tests.find(({ name }) => name === "one"),
    { score: 0, max_score: 1, status: "failed", visibility: "visible" },
  );
  t.like(
    tests.find(({ name }) => name === "hidden/big"),
    { score: 1, status: "passed", visibility: "hidden" },
  );
  t.is(fs.statSync(place.path("results")).mode & 0o777, 0o700);
});

test("no expected output can be read, at compile time or at run time", async (t) => {
  const { place } = await gradedClass();
  t.like(place.scores(), { include: "0", line: "0", search: "0" });
  for (const name of ["include", "line", "search"]) {
    t.notRegex(place.read(`results/${name}/feedback.json`), /62674/);
  }
});

test("a late penalty is taken and explained, and the starter earns nothing", async (t) => {
  const { place, stdout } = await gradedClass();
  t.regex(stdout, /absent: double\.c was not handed in/);
  t.like(place.scores(), { late: "1.8", absent: "0" });
  t.deepEqual(place.json("late/feedback.json").notes, ["Late: 10% off, which is 0.2."]);
});

test("a hidden input reaches the student only with --show-hidden", async (t) => {
  const { place } = await gradedClass();
  t.notRegex(place.read("results/keeps/feedback.json"), /31337|62674/);
  t.regex(place.read("results/keeps/results.json"), /31337/);
  await place.grade("--show-hidden");
  t.regex(place.read("results/keeps/feedback.json"), /31337/);
});

test("a hidden test program is out of a visible one's sight, and _exit(0) passes neither", async (t) => {
  const check = (n) =>
    `#include <assert.h>\nint twice(int);\nint main(void) { assert(twice(${n}) == ${2 * n}); }\n`;
  const right = "int twice(int n) { return 2 * n; }\n";
  const place = classOf(
    t,
    {},
    {
      "unit/assignment.json": '{ "version": 1, "title": "Unit", "files": ["twice.c"] }',
      "unit/solution/twice.c": right,
      "unit/tests/test_small.c": check(1),
      "unit/hidden/test_large.c": check(31337),
      "class/exits/twice.c": "#include <unistd.h>\nint twice(int n) { _exit(0); }\n",
      "class/peeks/twice.c":
        '#include <stdlib.h>\nint twice(int n) { return system("cat */*.c >&2"); }\n',
    },
  );
  const comments = [{ file: "hidden/test_large.c", line: 2, text: "Here", code: check(31337) }];
  place.write({ "results/peeks/review.json": JSON.stringify({ version: 1, comments }) });
  t.notRegex((await place.cli(...GRADE.with(1, "unit"))).stderr, /solution/);
  t.deepEqual(place.scores(), { exits: "0", peeks: "0" });
  t.regex(place.read("results/peeks/feedback.json"), /twice\(1\)/);
  t.notRegex(place.read("results/peeks/feedback.json"), /31337/);
});

test("a regrade runs only what changed, and keeps the teacher's review", async (t) => {
  const place = classOf(t, { ada: doubler(), bob: doubler("if (n == 2) n++;") });
  await place.grade();
  const comments = [{ file: "double.c", line: 7, text: "Why?", code: "" }];
  const review = JSON.stringify({
    version: 1,
    marks: [{ test: "renamed", score: 1 }],
    adjustment: { points: -0.5, reason: "style" },
    comments,
  });
  place.write({ "results/ada/review.json": review, "class/bob/double.c": doubler() });
  const [record, build] = ["ada/record.json", buildOf(place, "ada")].map((file) =>
    changedAt(place, file),
  );
  t.regex((await place.grade()).stdout, /Your 1 for renamed is not counted[^]*\(1 unchanged\)/);
  t.is(changedAt(place, "ada/record.json"), record);
  t.deepEqual(place.scores(), { ada: "2.5", bob: "3" });

  place.write({ "double/tests/two.out": "5\n" });
  t.regex((await place.grade()).stderr, /The solution itself fails two/);
  t.deepEqual(place.scores(), { ada: "1.5", bob: "2" });
  t.is(changedAt(place, buildOf(place, "ada")), build);
  t.deepEqual(place.json("ada/feedback.json").comments, comments);
  t.is(place.read("results/ada/review.json"), review);
});

test("grading that is interrupted goes on where it stopped", async (t) => {
  const limits = { seconds: 100 };
  const place = classOf(
    t,
    { ada: doubler(), bob: doubler("pause();") },
    {
      "double/assignment.json": JSON.stringify({
        version: 1,
        title: "Double",
        files: ["double.c"],
        limits,
      }),
    },
  );
  const child = spawn(process.execPath, [TTY9, ...GRADE, "--jobs", "1"], {
    cwd: place.folder,
    env: place.env,
  });
  await until(() => fs.existsSync(place.path("results/bob")));
  child.kill("SIGINT");
  t.deepEqual(await once(child, "exit"), [130, null]);
  t.deepEqual(place.scores(), { ada: "3", bob: "" });
  place.write({ "class/bob/double.c": doubler() });
  t.regex((await place.grade()).stdout, /Graded 2 of 2 submissions \(1 unchanged\)/);
});

test("a sandbox that fails leaves the student without a mark, and not with 0", async (t) => {
  const marks = tempFolder(t);
  // The first three calls are for its help, a probe and the solution.
  const breaks = `cd ${marks}; echo >> calls; [ $(wc -l < calls) -gt 3 ] && [ ! -e mended ] && echo "bwrap: no space" >&2 && exit 1`;
  const place = classOf(t, { ada: doubler() }, {}, withBwrap(t, breaks));
  const { code, stdout } = await place.grade();
  t.is(code, 1);
  t.regex(stdout, /Not graded.*\n {2}ada: The sandbox ended: bwrap: no space/);
  t.deepEqual(place.scores(), { ada: "" });
  t.false(fs.existsSync(place.path("results/ada/feedback.json")));
  writeFiles(marks, { mended: "" });
  t.is((await place.grade()).code, 0);
  t.deepEqual(place.scores(), { ada: "3" });
});

test("a solution that fails only in the sandbox stops the grading", async (t) => {
  const data = tempFolder(t, { table: "" });
  const needs = doubler(`if (access("${data}/table", R_OK)) return 1;`);
  const place = classOf(t, { ada: needs }, { "double/solution/double.c": needs });
  t.regex((await place.grade()).stderr, /fails \S+ only in the sandbox, so nobody was graded/);
  t.deepEqual(place.scores(), { ada: "" });
  await place.grade("--expose", data);
  t.deepEqual(place.scores(), { ada: "3" });
});

test("a class in which nobody's work builds gets no zeros, and a new --expose regrades", async (t) => {
  const library = tempFolder(t, { "course.h": "" });
  const needs = `#include "${library}/course.h"\n${doubler()}`;
  const place = classOf(t, { ada: needs, bob: needs, cy: needs });
  fs.rmSync(place.path("double/solution"), { recursive: true });
  t.regex((await place.grade()).stderr, /Nobody's work builds here.*course\.h/);
  t.deepEqual(place.scores(), { ada: "", bob: "", cy: "" });
  for (const name of ["bob", "cy"]) fs.rmSync(place.path(`class/${name}`), { recursive: true });
  t.regex(
    (await place.grade()).stderr,
    /leaves out 2 students whom only the last run had: bob, cy/,
  );
  await place.grade("--expose", library);
  t.deepEqual(place.scores(), { ada: "3" });
});

ava.serial("without isolation it goes on only by a flag", async (t) => {
  const refuses = 'echo "bwrap: setting up uid map: Permission denied" >&2; exit 1';
  const place = classOf(t, { ada: doubler() }, {}, withBwrap(t, refuses));
  const { code, stderr } = await place.grade();
  t.is(code, 1);
  t.regex(stderr, /cannot be isolated here: .*--unisolated/);
  t.deepEqual(place.scores(), { ada: "" });
  t.regex((await place.grade("--unisolated")).stderr, /Not isolated/);
  t.deepEqual(place.scores(), { ada: "3" });
});

test("the CSVs have the columns of Canvas and Moodle, and no name is a formula", async (t) => {
  const place = classOf(
    t,
    {},
    {
      "class/=1+1/x": "",
      'class/O"Neil, Zoë_55_assignsubmission_file_/x': "",
      "class/smithjo_4711_9_x.txt": "",
    },
  );
  fs.mkdirSync(place.path("results"));
  await place.grade();
  t.is(fs.statSync(place.path("results")).mode & 0o007, 0);
  const rows = (name) => parse(place.read(`results/${name}`), { bom: true });
  t.deepEqual(rows("grades.csv"), [
    ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Double"],
    ["'=1+1", "", "", "'=1+1", "", "0"],
    ['O"Neil, Zoë', "", "", "", "", "0"],
    ["smithjo", "4711", "", "", "", "0"],
  ]);
  const modified = rows("moodle-worksheet.csv")[1][3];
  t.true(Math.abs(Date.parse(modified) - Date.now()) < 600_000);
  t.deepEqual(rows("moodle-worksheet.csv"), [
    ["Identifier", "Full name", "Grade", "Last modified (grade)"],
    ["Participant 55", 'O"Neil, Zoë', "0", modified],
  ]);
});

ava.serial("bad arguments are refused by name", async (t) => {
  const place = classOf(t, { ada: doubler() }, { "empty/.keep": "" });
  for (const [words, message] of [
    [GRADE.slice(0, 3), /--out is missing/],
    [GRADE.with(2, "nowhere"), /Could not read nowhere: it does not exist/],
    [GRADE.with(2, "empty"), /empty holds no submissions/],
    [GRADE.with(1, "empty"), /has no tests to grade with/],
    [GRADE.with(4, "class"), /class holds what is to be graded/],
  ]) {
    t.regex((await place.cli(...words)).stderr, message);
  }
});

const testAsOther = process.getuid() === 0 ? test : skipWithout("root");

testAsOther("a teacher needs no root, and a file that they cannot read is no zero", (t) => {
  const teacher = otherAccount(t);
  const forks = doubler(
    "if (n == 1) for (int i = 0; i < 300; i++) if (fork() == 0) pause(); if (n == 1) pause();",
  );
  writeFiles(teacher.home, {
    ...ASSIGNMENT,
    "class/ada/double.c": forks,
    "class/bob/double.c": doubler(),
  });
  fs.chmodSync(path.join(teacher.home, "class/bob/double.c"), 0o600);
  const { status, stdout } = teacher.run(GRADE);
  t.is(status, 1);
  t.regex(stdout, /bob: Could not read .*double\.c: you do not have permission/);
  t.regex(teacher.shell("cat results/grades.csv").stdout, /^ada,.*,2\nbob,.*,\n/m);
  t.regex(teacher.shell("cat results/ada/feedback.json").stdout, /more than \d+ processes/);
});
