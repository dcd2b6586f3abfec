import fs from "node:fs";
import ava from "ava";
import { runTests } from "../../src/course/tests/index.ts";
import { planDebug } from "../../src/course/tests/debug.ts";
import { openSshWorkspace } from "../../src/workspace/ssh/index.ts";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { project } from "../support/ide.ts";
import { testIf } from "../support/programs.ts";
import { HAS_SSHD, startSshd } from "../support/sshd.ts";
import { assignment, lab, statusesOf, usePrivateCache } from "./support.ts";

const test = ava.serial;
usePrivateCache(ava);

const DOUBLE = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
int twice(int n) { if (n == 99) exit(0); return 2 * n; }
int main(int count, char **words) {
  int n, few[3] = {0};
  if (count > 1) printf("%s [%s]\\n", words[0], words[1]);
  if (!freopen("/dev/stdin", "r", stdin) || wait(0) != -1 || scanf("%d", &n) != 1) return 3;
  if (n == 7) few[n] = 1;
  while (n == 8) pause();
  while (n == 9) puts("again");
  while (n == 10) memset(malloc(1 << 20), 1, 1 << 20), usleep(1000);
  printf("%d\\n", twice(n) + few[0]);
}
`;

const pairs = (all) =>
  Object.fromEntries(
    Object.entries(all).flatMap(([stem, [input, output]]) => [
      [`${stem}.in`, input],
      [`${stem}.out`, output],
    ]),
  );

const testProgram = (body, head = "int twice(int);") =>
  `#include <assert.h>\n#include <stdio.h>\n${head}\nint main(void) {\n${body}\n}\n`;

const SHELL = { "echo.sh": 'read word; echo "$word$1"\n' };

test("each way to fail costs one test, and is named", async (t) => {
  const { run, folder } = await lab(t, {
    "assignment.json": assignment({ limits: { realSeconds: 2, memoryMB: 32, outputKB: 8 } }),
    "double.c": DOUBLE,
    ...pairs({
      "tests/crash": ["7", "14"],
      "tests/wait": ["8", ""],
      "tests/flood": ["9", ""],
      "tests/hoard": ["10", ""],
      "tests/wrong": ["2", "5"],
      "tests/code": ["x", ""],
      "tests/usage": ["", "./double [a b]"],
      "tests/windows": [Buffer.from("\ufeff21\r\n", "utf16le"), "\ufeff42\r\n"],
    }),
    "tests/usage.args": "'a b'\r\n",
    "tests/usage.code": "3\n",
  });
  t.like(await run(), {
    crash: { status: "crashed", summary: "Index out of bounds in main", place: { line: 10 } },
    wait: { status: "timeout" },
    flood: { status: "limit", summary: "Printed more than 8 KB" },
    hoard: { status: "limit", summary: "Used more than 32 MB of memory" },
    wrong: { status: "failed", input: "2", difference: { actual: { text: "4\n" } } },
    code: { status: "failed", summary: "Exited with code 3, not 0" },
    usage: { status: "passed" },
    windows: { status: "passed", share: 1 },
  });
  t.deepEqual(fs.readdirSync(folder).sort(), ["assignment.json", "double.c", "tests"]);
});

test("a teacher's test programs use the solution, whose own main does not clash", async (t) => {
  const { run, folder } = await lab(t, {
    "assignment.json": assignment(),
    "starter/double.c": "#error The starter was built.\n",
    "starter/double.h": "int twice(int);\n",
    "solution/double.c": DOUBLE,
    "tests/test_wrong.c": testProgram("assert(twice(2) == 5);", '#include "double.h"'),
    "tests/test_tap.c": testProgram('printf("1..2\\nok 1\\nnot ok 2 - %d\\n", twice(1));'),
    "hidden/test_exit.c": testProgram("twice(99); assert(0);"),
    // The test's own exit(1) must not switch the guard off.
    "hidden/test_exec.c": testProgram(
      "if (!twice(1)) exit(1); leave(); assert(0);",
      '#include <stdlib.h>\n#include "../leave.h"\nint twice(int);',
    ),
    "starter/leave.h": '#include <unistd.h>\n#define leave() execlp("true", "true", NULL)\n',
    "hidden/test_off.c": `#include "../quick.h"\n${testProgram("assert(0);")}`,
    "starter/quick.h": "#define NDEBUG\n",
    "hidden/test_included.c": testProgram("assert(twice(2) == 4);", '#include "../double.c"'),
  });
  t.like(await run(), {
    test_wrong: { status: "failed", place: { path: `${folder}/tests/test_wrong.c`, line: 4 } },
    test_tap: { status: "failed", summary: "2 failed", share: 0.5 },
    "hidden/test_exit": { summary: "The program exited before the test had finished" },
    "hidden/test_exec": { summary: "The program exited before the test had finished" },
    "hidden/test_off": { summary: "quick.h defines NDEBUG, so assert would check nothing." },
    "hidden/test_included": { status: "passed" },
  });
});

testIf(
  fs.existsSync("/usr/include/gtest"),
  "googletest",
  test,
)("googletest needs no main, and its results outlive a crash", async (t) => {
  const { run } = await lab(t, {
    "half.cpp": "int half(int *n) { return *n / 2; }\nint main() {}\n",
    "tests/half_test.cpp": `#include <gtest/gtest.h>
int half(int *), four = 4;
TEST(Half, Right) { EXPECT_TRUE(half(&four) == 2); }
TEST(Half, Wrong) { EXPECT_TRUE(half(&four) == 3); }
TEST(Half, Null) { half(nullptr); }
TEST(Half, Never) {}
`,
  });
  t.like((await run()).half_test, {
    status: "crashed",
    share: 0.25,
    place: { line: 0 },
    parts: [{ status: "passed" }, { name: "Half.Wrong", place: { line: 3 } }, { status: "failed" }],
  });
});

test("among several programs, a test's name tells which it runs", async (t) => {
  const { run } = await lab(t, {
    "ex1.sh": "echo one",
    "ex10.sh": "echo ten",
    ...pairs({ "tests/ex1/a": ["", "one"], "tests/ex10-a": ["", "ten"], "tests/other": ["", ""] }),
  });
  const results = await run();
  t.deepEqual(statusesOf(results), { "ex1/a": "passed", "ex10-a": "passed", other: "fault" });
  t.regex(results.other.summary, /any of ex1.sh and ex10.sh/);
});

test("a program that is only named like a test is the one that pairs run", async (t) => {
  const { find } = await lab(t, { "test_scores.c": "int main(void) {}", "tests/1.out": "" });
  t.like((await find()).cases, [{ name: "1", target: { file: "test_scores.c" } }, undefined]);
});

test("a script that gives up is reported by its error, and not by its missing output", async (t) => {
  const { run } = await lab(t, { "main.sh": "echo no file >&2; exit 4", "tests/1.out": "a" });
  t.like((await run())[1], { summary: "Exited with code 4, not 0", stderr: "no file\n" });
});

test("a fingerprint changes with its own test, and with the starter", async (t) => {
  const { find, folder } = await lab(t, {
    "assignment.json": assignment(),
    "starter/double.h": "",
    "tests/test_a.c": testProgram(""),
    ...pairs({ "tests/a": ["1\n", "2\n"], "hidden/b": ["2\n", "4\n"] }),
  });
  async function changedBy(files) {
    const before = (await find()).cases;
    writeFiles(folder, files);
    const { cases } = await find();
    return cases
      .filter((each, at) => each.fingerprint !== before[at].fingerprint)
      .map(({ name }) => name);
  }
  t.deepEqual(await changedBy({ "hidden/b.out": "5\n" }), ["hidden/b"]);
  t.deepEqual(await changedBy({ "tests/test_a.c": testProgram(";") }), ["test_a"]);
  t.deepEqual(
    await changedBy({ "tests/a.in": "1\r\n", "assignment.json": assignment({ points: 3 }) }),
    [],
  );
  t.deepEqual(await changedBy({ "starter/double.h": ";" }), ["a", "hidden/b", "test_a"]);
  t.deepEqual(
    (await find()).support.map(({ name }) => name),
    ["double.h", "tests/test_a.c"],
  );
});

test("tty9 test exits with 0, 1 or 2", async (t) => {
  const place = project(t, {
    ...SHELL,
    ...pairs({ "tests/good": ["a\n", "a\n"], "tests/bad": ["a\n", "b\n"] }),
    "broken/main.c": "int main(void) { return }",
    ...pairs({ "broken/tests/1": ["", ""] }),
  });
  const [all, one, broken, none] = await Promise.all([
    place.cli("test"),
    place.cli("test", "--only", "good", "--json"),
    place.cli("test", "broken"),
    place.cli("test", tempFolder(t)),
  ]);
  t.deepEqual(
    [all, one, broken, none].map(({ code }) => code),
    [1, 0, 2, 2],
  );
  t.regex(all.stdout, /^FAIL bad\n[^]*^ok {3}good\n1 passed, 1 failed\n$/m);
  t.like(JSON.parse(one.stdout), { version: 1, passed: 1, tests: [{ name: "good", score: 1 }] });
  t.regex(broken.stdout, /main\.c:1: expected expression/);
  t.regex(none.stderr, /There are no tests in/);
});

test("stopping a run ends the test's process", async (t) => {
  const { run, workspace } = await lab(t, { "main.sh": "sleep 100", "tests/1.out": "" });
  const signal = AbortSignal.timeout(300);
  await t.throwsAsync(run({ signal }), { any: true });
  t.deepEqual(await workspace.proc.list(), []);
});

testIf(
  HAS_SSHD,
  "sshd",
  test,
)("tests run over ssh, and report as they go", async (t) => {
  const server = await startSshd();
  const folder = tempFolder(t, {
    ...SHELL,
    ...pairs({ "tests/1": ["a", "ab"] }),
    "tests/1.args": "b",
  });
  const { remoteCommand } = server;
  const options = { sshCommand: server.sshCommand(), remoteCommand, ask: async () => undefined };
  const workspace = await openSshWorkspace(server.location(folder), options);
  t.teardown(() => workspace.close().then(() => server.stop()));
  const seen = [];
  await runTests(workspace, folder, { onResult: ({ status }) => void seen.push(status) });
  t.deepEqual(seen, ["passed"]);
  const { stdin, args } = await planDebug(workspace, folder, "1");
  t.true(stdin.startsWith(server.home));
  t.deepEqual([fs.readFileSync(stdin, "utf8"), args], ["a", ["b"]]);
});
