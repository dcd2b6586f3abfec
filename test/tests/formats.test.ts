// The files that describe tests: assignment.json, and those of other tools.
import fs from "node:fs";
import ava from "ava";
import fc from "fast-check";
import { UserError } from "../../src/base/errors.ts";
import { parseAssignment, pointsFor } from "../../src/course/assignment.ts";
import { formatDue, latePenalty, parseDue } from "../../src/course/due.ts";
import { readPlan } from "../../src/course/grading/plan.ts";
import { planDebug } from "../../src/course/tests/debug.ts";
import { describeResult } from "../../src/course/tests/describe.ts";
import { parseAutotest } from "../../src/course/tests/formats/autotest-syntax.ts";
import { assignment, lab, statusesOf, usePrivateCache } from "./support.ts";

const test = ava.serial;
usePrivateCache(ava);

const parse = (more) => parseAssignment(assignment(more), "assignment.json");

test("an assignment needs only a version, a title and files", (t) => {
  t.like(parse({ limits: { seconds: 2 } }), {
    files: ["double.c"],
    limits: { seconds: 2, realSeconds: 11, memoryMB: 512 },
    compare: { spaces: "trailing" },
    checks: true,
  });
});

test("a bad assignment is refused by its line and its cause", (t) => {
  for (const [more, message] of [
    [{ version: 2 }, /:2: version 2 needs a newer tty9/],
    [{ version: undefined }, /"version" is missing/],
    [{ title: 7 }, /:3: "title" must be text/],
    [{ files: [] }, /"files" must be a list/],
    [{ files: ["a/../../x.c"] }, /:5: .* is not inside the folder/],
    [{ files: ["/etc/passwd"] }, /is not inside the folder/],
    [{ files: ["*.c"] }, /no pattern/],
    [{ files: ["./tests/1.out"] }, /is the teacher's/],
    [{ limit: {} }, /:7: "limit" is not a key here. Write "limits"/],
    [{ limits: { seconds: "2" } }, /:8: "limits.seconds" must be a number/],
    [{ due: "2030-03-01 23:59" }, /has no time zone. Write it like/],
    [{ due: "2030-03-01 23:59 IST" }, /unknown or ambiguous/],
    [{ due: "2030-02-30 23:59 UTC" }, /not in the calendar/],
    [{ due: "2030-03-31 02:30 Europe/Berlin" }, /clocks go forward/],
    [{ late: { percentPerDay: 10 } }, /needs a deadline/],
    [{ points: { a: -1 } }, /"points.a" must be a number/],
    [{ compare: { tolerance: 0.1, spaces: "exact" } }, /word by word/],
  ]) {
    t.throws(() => parse(more), { instanceOf: UserError, message });
  }
});

test("any JSON in any key is accepted, or refused in a sentence", (t) => {
  const keys = "version title files program limits due late points compare checks flags".split(" ");
  const property = fc.property(fc.constantFrom(...keys), fc.jsonValue(), (key, value) => {
    try {
      return parse({ [key]: value }).version === 1;
    } catch (error) {
      return error instanceof UserError;
    }
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 300 }));
});

test("a deadline is a moment in its own zone, to the end of its minute", (t) => {
  for (const [text, moment] of [
    ["2030-01-15 23:59 Europe/Berlin", "2030-01-15T22:59:59.999Z"],
    ["2030-07-15 23:59 America/New_York", "2030-07-16T03:59:59.999Z"],
    ["2030-10-27 02:30 Europe/Berlin", "2030-10-27T01:30:59.999Z"],
    ["2030-01-15T12:00:00+05:45", "2030-01-15T06:15:00.999Z"],
  ]) {
    t.is(new Date(parseDue(text).at).toISOString(), moment);
  }
  t.is(formatDue(parseDue("2030-03-01 23:59 Asia/Tokyo")), "Fri 2030-03-01 23:59 Asia/Tokyo");
});

test("each day begun costs its share, after the grace", (t) => {
  const policy = { percentPerDay: 10, graceMinutes: 5, maxDays: 2 };
  const after = (minutes) => latePenalty(policy, 0, minutes * 60_000);
  t.deepEqual([-1, 5, 6, 1440, 1441, 2881].map(after), [0, 0, 0.1, 0.1, 0.2, 1]);
});

test("a test's own points come before those of a glob", (t) => {
  const read = parse({ points: { "hidden/big/1": 5, "*": 2, "hidden/*": 3 } });
  const names = ["a", "hidden/big/2", "hidden/big/1"];
  t.deepEqual(
    names.map((name) => pointsFor(read, name)),
    [2, 3, 5],
  );
});

const classroom = (...tests) => ({
  ".github/classroom/autograding.json": JSON.stringify({ tests }),
});

test("tests.txt has Python's literals, a shell's words, and defaults for later tests", (t) => {
  const text = String.raw`_name=ann  # a comment
one arguments=-n 1.5 "a b"'c' stdin=r'\n'
files=x.c
2nd expected_stdout=f"""{_name}\x21
{{}}""" environment_set={"N": 4,
  'M': ["a" "b"]}
one stdin_file=b"\xff"
compiler_args=-Dmain=other x.c
`;
  const [one, second] = parseAutotest(text, "tests.txt");
  t.deepEqual(Object.fromEntries(one.parameters), {
    _name: "ann",
    arguments: ["-n", "1.5", "a bc"],
    stdin: "\\n",
    stdin_file: Buffer.of(0xff),
  });
  t.like(second, { label: "2nd", line: 4 });
  t.is(second.parameters.get("files"), "x.c");
  t.is(second.parameters.get("expected_stdout"), "ann!\n{}");
  t.deepEqual(Object.fromEntries(second.parameters.get("environment_set")), { N: "4", M: ["ab"] });
});

test("any tests.txt is read, or refused by its line", (t) => {
  const piece = fc.constantFrom(..."a1=\"'[]{}:,#\\\n fb-é", '"""', "x=", "\\U00110000");
  const property = fc.property(fc.array(piece, { maxLength: 30, size: "max" }), (pieces) => {
    try {
      return Array.isArray(parseAutotest(pieces.join(""), "tests.txt"));
    } catch (error) {
      return error instanceof UserError && /^tests.txt:\d+: /.test(error.message);
    }
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 2000 }));
});

test("autotest's tests run in a copy, by autotest's rules", async (t) => {
  const { run, find, folder } = await lab(t, {
    "say.c": `#include <stdio.h>
int main(int count, char **words) {
  if (count > 2) fputs("oops", stderr);
  printf("%s\\n", words[1] + 0 * *words[1]);
  return 1;
}
`,
    "autotest/supplied.txt": "data\r\n",
    "autotest/beside.stdout": "b\r\n",
    "autotest/tests.txt": `files=say.c
max_open_files=9
status arguments=a expected_stdout="a \\n"
beside arguments=b
stderr arguments=a b expected_stdout="a\\n"
piped command="say | cat"
file command="say c >made; test -f supplied.txt || echo no" expected_files={"made": "c\\n"}
stale command="true" expected_files={"made": "c\\n"}
filter arguments=ab postprocess_output_command="tr -d b" expected_stdout="a\\n"
python arguments=f"{6 * 7}"
`,
  });
  t.deepEqual(statusesOf(await run()), {
    status: "passed",
    beside: "passed",
    stderr: "failed",
    piped: "crashed",
    file: "passed",
    stale: "failed",
    filter: "passed",
    python: "skipped",
  });
  t.deepEqual(fs.readdirSync(folder).sort(), ["autotest", "say.c"]);
  t.like(await find(), {
    notes: ["In autotest/tests.txt, tty9 ignores max_open_files."],
    support: [{ name: "supplied.txt" }, undefined],
  });
});

test("a misspelt parameter of autotest's, or a path that climbs out, is refused", async (t) => {
  for (const [line, message] of [
    ["1 files=a.c expected_stdot=x", /tests.txt:1: .* Write expected_stdout/],
    ["\n1 stdin=['../secret']", /tests.txt:2: ..\/secret is not inside the folder/],
  ]) {
    await t.throwsAsync((await lab(t, { "tests.txt": line })).find(), { message });
  }
});

test("a Kattis group has its own flags, and its secret tests are hidden", async (t) => {
  const { run, find } = await lab(t, {
    "problem.yaml": "validator_flags: float_tolerance 1e-2\nlimits:\n  time_limit: 1.5\n",
    "data/secret/testdata.yaml": "output_validator_flags: case_sensitive\n",
    "submissions/accepted/a.sh": "echo yes 1.001",
    "data/sample/1.in": "",
    "data/sample/1.ans": "YES\n1\n",
    "data/secret/g/1.in": "",
    "data/secret/g/1.ans": "YES\n1\n",
  });
  t.deepEqual(statusesOf(await run()), { "sample/1": "passed", "secret/g/1": "failed" });
  t.like((await find()).cases, [{ hidden: false, limits: { seconds: 1.5 } }, { hidden: true }]);
});

const VALIDATORS = {
  "output_validators/sum/check.c": `#include <stdio.h>
#include <string.h>
int main(int count, char **words) {
  int sum, a, b;
  char file[99];
  if (count != 5 || strcmp(words[4], "own") || fscanf(fopen(words[1], "r"), "%d", &sum) != 1) return 1;
  if (scanf("%d %d", &a, &b) == 2 && a + b == sum) return 42;
  fputs("Wrong sum", fopen(strcat(strcpy(file, words[3]), "judgemessage.txt"), "w"));
  return 43;
}
`,
};

test("a Kattis problem's own validator judges, and its own failure is not the program's", async (t) => {
  const { run } = await lab(t, {
    ...VALIDATORS,
    "problem.yaml": "validation: custom\nvalidator_flags: own\n",
    "main.sh": "echo 2 3",
    "data/sample/other.in": "5\n",
    "data/sample/other.ans": "1 4\n",
    "data/sample/wrong.in": "6\n",
    "data/sample/wrong.ans": "2 3\n",
    "data/sample/broken.in": "",
    "data/sample/broken.ans": "2 3\n",
  });
  t.like(await run(), {
    "sample/other": { status: "passed" },
    "sample/wrong": { status: "failed", summary: "The validator refused the output: Wrong sum" },
    "sample/broken": { status: "fault" },
  });
});

test("without its validator, another answer is not judged, and no answer fails", async (t) => {
  const { run } = await lab(t, {
    "problem.yaml": "validation: custom\n",
    "main.sh": "cat",
    ...{ "data/sample/other.in": "2 3", "data/sample/other.ans": "1 4" },
    ...{ "data/sample/none.in": "", "data/sample/none.ans": "1 4" },
  });
  t.deepEqual(statusesOf(await run()), { "sample/none": "failed", "sample/other": "skipped" });
});

test("a command that fails shows the end of its output", async (t) => {
  const { run } = await lab(t, classroom({ name: "long", run: "seq 9999; exit 1" }));
  t.regex(describeResult((await run()).long, { cwd: "/" }), /^Output +…\n[^]* 9999\n$/m);
});

test("a file in a legacy code page is refused by its line, where its letters count", async (t) => {
  for (const [name, text] of Object.entries({
    "assignment.json": '{ "version": 1, "files": ["a.c"],\n"title": "Bäume" }',
    "tests.txt": 'files=a.c\n1 expected_stdout="é"',
    ".github/classroom/autograding.json": '{ "tests": [\n{ "run": "a", "output": "é" }] }',
    "tests/1.args": "\né",
  })) {
    const { find } = await lab(t, { "tests/1.out": "", [name]: Buffer.from(text, "latin1") });
    await t.throwsAsync(find(), { message: /:2: this line is not in UTF-8/ }, name);
  }
});

test("Classroom's commands are graded with the pairs and test programs that they may use", async (t) => {
  const { workspace, folder } = await lab(t, {
    "assignment.json": assignment(),
    "starter/double.c": "",
    "tests/1.out": "",
    "tests/test_a.c": "int main(void) {}",
    "hidden/2.out": "",
    "hidden/data": "",
    ...classroom({ name: "make", run: "make test" }),
  });
  const { groups } = await readPlan(workspace, folder);
  const seenBy = (name) =>
    groups.find(({ cases }) => cases[0].name === name).support.map((entry) => entry.name);
  t.deepEqual(seenBy("make"), ["code/double.c", "code/tests/test_a.c", "code/tests/1.out"]);
  t.deepEqual(seenBy("1"), ["code/double.c"]);
});

test("an interactive Kattis problem is skipped, with the reason", async (t) => {
  const files = {
    "problem.yaml": "type: interactive",
    "data/sample/1.in": "",
    "data/sample/1.ans": "",
  };
  t.like((await (await lab(t, files)).run())["sample/1"], {
    status: "skipped",
    summary: "The problem is interactive, which tty9 cannot judge",
  });
});

test("Classroom's tests share a copy of the folder, also when only a later one is asked for", async (t) => {
  const { run, folder } = await lab(t, {
    "keep.txt": "",
    ...classroom(
      { name: "build", setup: "sudo false && echo 42 >built", run: "rm keep.txt", points: 2 },
      { name: "use", run: "cat - built", input: "is ", output: "is 42", points: null },
      { name: "code", run: "echo 42; exit 1", output: "42" },
      { name: "root", run: "sudo true" },
    ),
  });
  t.deepEqual(statusesOf(await run()), {
    build: "passed",
    use: "passed",
    code: "failed",
    root: "skipped",
  });
  t.deepEqual(statusesOf(await run({ only: ["use"] })), { use: "passed" });
  t.deepEqual(fs.readdirSync(folder).sort(), [".github", "keep.txt"]);
});

test("Classroom's workflow is read where there is no autograding.json", async (t) => {
  const { run } = await lab(t, {
    ".github/workflows/classroom.yml": `jobs:
  grade:
    steps:
      - uses: actions/checkout@v4
      - uses: classroom-resources/autograding-io-grader@v1
        with: { test-name: io, command: cat, input: 1.0, expected-output: 1.0, comparison-method: exact }
      - uses: classroom-resources/autograding-python-grader@v1
        name: python
`,
  });
  t.like(Object.values(await run()), [
    { name: "io", status: "passed" },
    { name: "python", status: "skipped" },
  ]);
});

test("a test with a command is debugged if that only starts the program", async (t) => {
  const { workspace, folder } = await lab(t, {
    "main.c": "int main(void) {}",
    ...classroom(
      { name: "plain", run: "make && ./a.out 'a b' c" },
      { name: "piped", run: "./a.out | sort" },
    ),
  });
  const { file, args } = await planDebug(workspace, folder, "plain");
  t.deepEqual([fs.realpathSync(file), args], [`${folder}/main.c`, ["a b", "c"]]);
  await t.throwsAsync(planDebug(workspace, folder, "piped"), { message: /does more than start/ });
});

test("a deadline's hour may have one digit", (t) => {
  t.is(parseDue("2030-03-01 9:00 Asia/Tokyo").at, Date.parse("2030-03-01T00:00:59.999Z"));
});
