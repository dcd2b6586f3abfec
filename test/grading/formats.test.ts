// Assignments that are not pairs for a C program.
import { testWith } from "../support/programs.ts";
import { classOf, doubler, GRADE, testIsolated as test } from "./support.ts";

async function scoresFor(t, students, files) {
  const place = classOf(t, students, files);
  const { stderr } = await place.cli(...GRADE.with(1, "lab"));
  t.notRegex(stderr, /submissions\/accepted/);
  return place.scores();
}

testWith("python3", test)("a program in another language is run by its runner", async (t) => {
  const scores = await scoresFor(
    t,
    {},
    {
      "lab/assignment.json": '{ "version": 1, "title": "Lab", "files": ["twice.py"] }',
      "lab/tests/a.in": "4\n",
      "lab/tests/a.out": "8\n",
      "class/ada/twice.py": "print(2 * int(input()))\n",
      "class/bob/twice.py": "print(2 * input())\n",
    },
  );
  t.deepEqual(scores, { ada: "1", bob: "0" });
});

test("Classroom's tests share one folder, in order", async (t) => {
  const tests = [
    { name: "builds", run: "gcc double.c -o double", points: 1 },
    { name: "doubles", run: "./double", input: "4", output: "8", comparison: "exact", points: 2 },
  ];
  const students = { ada: doubler(), bob: doubler("n++;") };
  const files = { "lab/.github/classroom/autograding.json": JSON.stringify({ tests }) };
  t.deepEqual(await scoresFor(t, students, files), { ada: "3", bob: "1" });
});

test("a Kattis problem is graded on its secret data too", async (t) => {
  const scores = await scoresFor(
    t,
    { ada: doubler(), bob: doubler("n = 1;") },
    {
      "lab/problem.yaml": "name: Double\n",
      "lab/data/sample/1.in": "1\n",
      "lab/data/sample/1.ans": "2",
      "lab/data/secret/1.in": "5\n",
      "lab/data/secret/1.ans": " 10 ",
      "lab/submissions/accepted/solution.c": doubler(),
    },
  );
  t.deepEqual(scores, { ada: "2", bob: "1" });
});

test("autotest's files are found by their names, and its filter is applied", async (t) => {
  const scores = await scoresFor(
    t,
    { bob: doubler() },
    {
      "class/ada_1_2_Double-1.c": doubler('puts("z");'),
      "class/cy/notes.txt": "",
      // A model answer, which must not stand in for cy's.
      "lab/autotest/double.c": doubler('puts("z");'),
      "lab/autotest/tests.txt":
        'files=double.c\none stdin="4\\n" expected_stdout="8\\nz\\n" postprocess_output_command=sort\n',
    },
  );
  t.deepEqual(scores, { ada: "1", bob: "0", cy: "0" });
});

test("a student's file never replaces a test of the teacher's", async (t) => {
  const scores = await scoresFor(
    t,
    {},
    {
      "lab/test_twice.c":
        "#include <assert.h>\nint twice(int);\nint main(void) { assert(twice(2) == 4); }\n",
      "class/bob/twice.c": "int twice(int n) { return n; }\n",
      "class/bob/test_twice.c": "int main(void) {}\n",
    },
  );
  t.deepEqual(scores, { bob: "0" });
});

test("a Makefile builds in the sandbox", async (t) => {
  const scores = await scoresFor(
    t,
    { ada: doubler("n += ZERO;") },
    {
      "lab/assignment.json": '{ "version": 1, "title": "Lab", "files": ["double.c"] }',
      "lab/starter/Makefile": "double: double.c\n\t$(CC) -DZERO=0 -o $@ $<\n",
      "lab/starter/double.c": doubler(),
      "lab/tests/a.in": "4\n",
      "lab/tests/a.out": "8\n",
    },
  );
  t.deepEqual(scores, { ada: "1" });
});
