import test from "ava";
import fc from "fast-check";
import { textWidth } from "../../src/base/graphemes.ts";
import { describeResult } from "../../src/course/tests/describe.ts";
import { findDifference } from "../../src/course/tests/difference.ts";
import { readReport } from "../../src/course/tests/frameworks.ts";
import { inputFromKeys } from "../../src/course/tests/keystrokes.ts";
import { asUnixText } from "../../src/course/tests/text.ts";

const TEXT = { kind: "text", spaces: "trailing" };
const AUTOTEST = { kind: "autotest", ignoreTrailingSpace: true };
const KATTIS = { kind: "kattis" };
const classroom = (method) => ({ kind: "classroom", method });

const differ = (expected, actual, rules = TEXT) =>
  findDifference("output", Buffer.from(expected), Buffer.from(actual), rules);

const describe = (difference, columns = 60) =>
  describeResult({ status: "failed", summary: "Wrong", difference }, { cwd: "/", columns });

test("each format forgives what its own tool does, and no more", (t) => {
  for (const [rules, expected, forgiven, refused] of [
    [TEXT, "a b\nc\n", "a b \r\nc", " a b\nc\n"],
    [{ ...TEXT, spaces: "exact" }, "a\n", "a\r\n", "a"],
    [{ ...TEXT, spaces: "any", tolerance: 0.01 }, "x 100", "x\n100.9", "X 100"],
    [KATTIS, "Yes 1\n", " yES\n\n1", "Yes 1.0"],
    [{ ...KATTIS, caseSensitive: true, spaceSensitive: true }, "a b", "a b", "a  b"],
    [{ ...KATTIS, absolute: 0.1 }, "1000 0.5", "1000.05 0x1p-1", "1001 0.5"],
    [{ ...KATTIS, relative: 0.1 }, "1000 0", "1090 -0", "1000 0.01"],
    [AUTOTEST, "a\nb\n", "a \t\rb\r\n", "a\nb"],
    [AUTOTEST, "", "", "\n"],
    [{ ...AUTOTEST, onlyCharacters: "12" }, "a 1\n2\n", "1!\n?2\n", "1 2\n"],
    [{ ...AUTOTEST, ignoreBlankLines: true, ignoreCase: true }, "a\nb\n", "\nA\n \nb\n", "ab\n"],
    [classroom("exact"), " a\nb", "a\r\nb\n\n", "a \nb"],
    [classroom("included"), "is 4\n", "Sum is 42", "is  4"],
    [classroom("regex"), "^a.c$", "\nabc\n", "^a.c$"],
  ]) {
    t.is(differ(expected, forgiven, rules), undefined, JSON.stringify([rules, forgiven]));
    t.truthy(differ(expected, refused, rules), JSON.stringify([rules, refused]));
  }
});

test("the difference that is shown is the first that counts", (t) => {
  t.is(
    describe(differ("one\ntwo 2\n", "one  \ntwo\u00a02\n")),
    String.raw`Wrong
Line 1   "one  \n"
Expected "two 2\n"
Got      "two\u00a02\n"
             ^
Only characters that cannot be seen differ.
`,
  );
});

test("a missing or a surplus line is shown as such", (t) => {
  t.like(differ("a\nb\n", "a\n"), { line: 1, expected: { text: "b\n" }, actual: undefined });
  t.like(differ("a\n", "a\nb\n"), { line: 1, expected: undefined, actual: { text: "b\n" } });
  t.like(differ("a\n", "a", AUTOTEST), { hint: "The line must end with a newline." });
});

test("a difference far along a line stays in view", (t) => {
  const line = (middle) => `${"x".repeat(5000)}${middle}${"y".repeat(5000)}`;
  const [, expected, actual, pointer] = describe(differ(line("1"), line("2"))).split("\n");
  const at = pointer.indexOf("^");
  t.deepEqual([expected[at], actual[at]], ["1", "2"]);
});

test("two different bytes that are not UTF-8 differ", (t) => {
  t.regex(describe(differ([0xe9], [0xe8])), /"\\xe9"\n.*"\\xe8"/);
});

test("an answer in a Windows code page is named as the cause", (t) => {
  t.regex(differ(Buffer.from("café", "latin1"), "café").hint, /not UTF-8/);
});

test("a flood of spaces is compared at once", (t) => {
  for (const rules of [TEXT, { ...AUTOTEST, ignoreBlankLines: true }, classroom("exact")]) {
    t.truthy(differ("a\n", `a\n${" ".repeat(1e6)}b`, rules));
  }
});

test("no output puts a control character on the terminal, or overruns it", (t) => {
  const text = fc.oneof(fc.fullUnicodeString(), fc.uint8Array({ max: 40, maxLength: 90 }));
  const rules = fc.constantFrom(TEXT, AUTOTEST, KATTIS, classroom("included"));
  const property = fc.property(text, text, rules, (...given) =>
    describe(differ(...given), 40)
      .split("\n")
      .every((line) => !/\p{Cc}/u.test(line) && textWidth(line) <= 40),
  );
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 300 }));
});

test("a file from Windows reads as its Unix twin, and a binary file as it is", (t) => {
  const windows = "é 1\r\n2\r\n";
  const wide = (text) => Buffer.from(text, "utf16le");
  const marked = `\ufeff${windows}`;
  for (const bytes of [windows, marked, wide(marked), wide(marked).swap16(), wide(windows)]) {
    t.is(String(asUnixText(Buffer.from(bytes))), "é 1\n2\n");
  }
  for (const binary of ["\x89PNG\r\n\x1a\n\0", "A\0B\0", "\xff\xfe\x01\0"]) {
    t.is(asUnixText(Buffer.from(binary, "latin1")).toString("latin1"), binary);
  }
});

test("Unity's lines give each test and its place", (t) => {
  const output = "t.c:9:adds:PASS\nt.c:4:pops:FAIL: Expected 1 Was 2\nt.c:7:later:IGNORE\n";
  t.like(readReport(`${output}\n3 Tests 1 Failures 1 Ignored \n`, "/p"), {
    planned: 3,
    cutShort: undefined,
    parts: [
      { name: "adds", status: "passed" },
      { status: "failed", message: "Expected 1 Was 2", place: { path: "/p/t.c", line: 3 } },
      { status: "skipped" },
    ],
  });
  t.truthy(readReport(output, "/p").cutShort);
});

test("TAP's directives, subtests and plan are heeded", (t) => {
  const output =
    "1..4\nok 1 - a\n    not ok 1\nnot ok 2 b # TODO\nnot ok 3 - c\n#  at t.c line 5\n";
  t.like(readReport(output, "/p"), {
    cutShort: "It planned 4 tests, and ran 3",
    parts: [{ status: "passed" }, { status: "skipped" }, { name: "c", place: { line: 4 } }],
  });
  t.is(readReport("1..1\nBail out! no disk\n", "/").cutShort, "Bail out! no disk");
  t.is(readReport("ok\nok, all good\n", "/"), undefined);
});

test("typed keys are edited as a terminal edits them", (t) => {
  const keys = "12\x7f3\rone two\x17x\rjunk\x15😀\x7fend\x04\x04late\r";
  t.is(inputFromKeys(Buffer.from(keys)), "13\none x\nend");
});

test("a text that ends with no newline is not set against the other's next line", (t) => {
  const more = { text: "c\n", column: 0 };
  for (const rules of [TEXT, KATTIS, classroom("exact")]) {
    t.like(differ("a\nb\nc\n", "a\nb", rules), { line: 2, expected: more, actual: undefined });
    t.like(differ("a\nb", "a\nb\n\nc\n", rules), { line: 3, expected: undefined, actual: more });
  }
  t.regex(differ("a\nb\nc\n", "a\nb", AUTOTEST).hint, /must end with a newline/);
});

test("the mark is under a character that differs", (t) => {
  t.is(differ("ab c\n", "ab  \n").actual.column, 3);
  t.is(differ("İİ ab\n", "İİ Ac\n", { ...TEXT, ignoreCase: true }).actual.column, 4);
});

test("a not ok fails a program that prints no plan", (t) => {
  t.like(readReport("not ok - adds\n", "/").parts, [{ name: "adds", status: "failed" }]);
});
