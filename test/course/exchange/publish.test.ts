import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { publish } from "../../../src/course/exchange/publish.ts";
import { openLocalWorkspace } from "../../../src/workspace/local/index.ts";
import { privateEnv, writeFiles } from "../../support/folders.ts";
import { classroom } from "./support.ts";

const EXAMPLES = path.resolve(import.meta.dirname, "../../../examples/assignments");
const SOLUTION = "#!/bin/sh\ntr A-Z a-z\n";
/** An assignment for the shell, which is quick to prove. */
const ECHO = {
  "assignment.json": JSON.stringify({ version: 1, title: "Echo", files: ["echo.sh"] }),
  "starter/echo.sh": "#!/bin/sh\n",
  "solution/echo.sh": SOLUTION,
  ...{ "tests/plain.in": "a", "tests/plain.out": "a" },
  ...{ "hidden/case.in": "RING", "hidden/case.out": "ring" },
};

/** A teacher with a copy of an example, changed by `files`. */
async function preparing(t, files = {}, example = "echo") {
  const room = await classroom(t);
  const folder = room.teacher.at(example);
  if (example === "echo") writeFiles(folder, ECHO);
  else fs.cpSync(path.join(EXAMPLES, example), folder, { recursive: true });
  writeFiles(folder, files);
  process.env.HOME = privateEnv(t).HOME;
  const workspace = await openLocalWorkspace(folder);
  t.teardown(() => workspace.close());
  const run = (force) =>
    room.teacher.as(() => publish(workspace, { course: room.course, folder, force }));
  const published = async () =>
    (await room.teacher.step("assignmentsOf", room.course)).some(({ name }) => name === example);
  return { ...room, folder, run, published };
}

test.serial("the data-structures example is proven, and nothing secret goes out", async (t) => {
  const settings = { version: 1, title: "Tree", files: ["tree.c"] };
  const { run, teacher, course } = await preparing(
    t,
    {
      "assignment.json": `// SECRET\n${JSON.stringify({ ...settings, points: { "hidden/remove-root": 3, find: 2 } })}`,
      "starter/tree.c~": "SECRET",
      "starter/.git/config": "SECRET",
      "marking-notes.txt": "SECRET",
    },
    "search-tree",
  );
  t.is((await run()).lines[0], "The solution passes 9 of 9 tests.");
  const folder = teacher.at("copy");
  await teacher.step("getAssignment", { course, name: "search-tree", cwd: folder, folder });
  const names = fs.readdirSync(folder).sort();
  t.is(names.join(" "), ".tty9-course.json README.md assignment.json main.c tests tree.c tree.h");
  const given = JSON.parse(fs.readFileSync(path.join(folder, "assignment.json")));
  t.deepEqual(given, { ...settings, points: { find: 2 } });
  t.regex(fs.readFileSync(path.join(folder, "tree.c"), "utf8"), /TODO/);
});

test.serial("a solution that fails a hidden test is refused, even by force", async (t) => {
  const { run, published } = await preparing(t, {
    "solution/echo.sh": "cat",
  });
  await t.throwsAsync(run(true), {
    message: /the solution fails 1 of 2 tests: hidden\/case[^]*RING/,
  });
  t.false(await published());
});

test.serial("a starter that passes every test is refused, unless forced", async (t) => {
  const { run, published } = await preparing(t, { "starter/echo.sh": `# TODO\n${SOLUTION}` });
  await t.throwsAsync(run(), { message: /The starter passes every test/ });
  t.false(await published());
  await run(true);
  t.true(await published());
});

test.serial("a copy of the solution under another name is refused", async (t) => {
  const { run } = await preparing(t, { "tests/model.txt": SOLUTION.replaceAll("\n", " \r\n") });
  await t.throwsAsync(run(), { message: /tests\/model.txt is the same as solution\/echo.sh/ });
});

test.serial("a folder that sounds hidden, but would be handed out, is refused", async (t) => {
  const { run } = await preparing(t, { "tests/hidden/a.in": "", "tests/hidden/a.out": "" });
  await t.throwsAsync(run(), { message: /Students would get tests\/hidden\. Hidden tests go in/ });
});

test.serial("students get the files that visible imported tests were read from", async (t) => {
  const { run } = await preparing(t, {
    "tests.txt": "files=echo.sh\none stdin=a\n",
    "one.stdout": "a",
    "data/testdata.yaml": "output_validator_flags: case_sensitive\n",
    "data/secret/testdata.yaml": "output_validator_flags: case_sensitive\n",
    ...{ "data/sample/1.in": "", "data/sample/1.ans": "" },
    ...{ "data/secret/1.in": "", "data/secret/1.ans": "" },
  });
  t.is(
    (await run()).lines[2],
    "Handed out: echo.sh, tests/plain.in, tests/plain.out, tests.txt, data/sample/1.ans, data/sample/1.in, one.stdout, " +
      "data/testdata.yaml, assignment.json.",
  );
});

test.serial("a test that needs a file which students do not get is refused", async (t) => {
  const tests = [{ name: "one", run: "sh echo.sh <test/input", output: "a" }];
  const { run } = await preparing(t, {
    "test/input": "a",
    ".github/classroom/autograding.json": JSON.stringify({ tests }),
  });
  await t.throwsAsync(run(), { message: /In a student's copy, the solution fails one\./ });
});

test.serial("a link is not handed out", async (t) => {
  const { run, folder } = await preparing(t);
  fs.symlinkSync("../hidden", path.join(folder, "starter/data"));
  await t.throwsAsync(run(true), { message: "Could not hand out starter/data: it is a link." });
});

test.serial("an assignment with no tests is refused", async (t) => {
  const { run, folder } = await preparing(t);
  for (const name of ["tests", "hidden"]) fs.rmSync(path.join(folder, name), { recursive: true });
  await t.throwsAsync(run(), { message: /It has no tests/ });
});
