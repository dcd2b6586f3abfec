import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { medians, repeat } from "../figures.ts";
import { Lab } from "../lab.ts";

const STUDENTS = Number(process.env.BENCH_STUDENTS ?? 300);
const TESTS = 20;
const LOOP = "`xargs -P` loop";
const PEAK = `process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS));`;

/** Sorts numbers in a linked list. One student in ten drops equal numbers, and fails some tests. */
function program(student) {
  return `// Student ${student}
#include <stdio.h>
#include <stdlib.h>

struct node {
  int value;
  struct node *next;
};

static struct node *insert(struct node *list, int value) {
  struct node **at = &list;
  while (*at && (*at)->value < value) at = &(*at)->next;
  ${student % 10 === 9 ? "if (*at && (*at)->value == value) return list;" : ""}
  struct node *added = malloc(sizeof *added);
  added->value = value;
  added->next = *at;
  *at = added;
  return list;
}

int main(void) {
  struct node *list = NULL;
  for (int value; scanf("%d", &value) == 1;) list = insert(list, value);
  while (list) {
    struct node *next = list->next;
    printf("%d\\n", list->value);
    free(list);
    list = next;
  }
  return 0;
}
`;
}

function pair(index, shift = 0) {
  const numbers = Array.from({ length: 10 * (index + 1) }, (_, at) => (at * 37 + shift) % 151);
  const name = `sort/${index < TESTS / 2 ? "tests" : "hidden"}/${index}`;
  return {
    [`${name}.in`]: `${numbers.join(" ")}\n`,
    [`${name}.out`]: `${numbers.sort((a, b) => a - b).join("\n")}\n`,
  };
}

function classOf(scope, students, checks = true) {
  const lab = new Lab(scope, {
    "sort/assignment.json": JSON.stringify({
      version: 1,
      title: "Sort",
      files: ["sort.c"],
      checks,
    }),
    "sort/solution/sort.c": program(0),
    "peak.cjs": PEAK,
  });
  for (let index = 0; index < TESTS; index++) lab.project.write(pair(index));
  for (let at = 0; at < students; at++) lab.project.write({ [`class/s${at}/sort.c`]: program(at) });
  return lab;
}

/** Seconds by the clock, and of CPU time with all descendants. */
function timed(lab, ...command) {
  const script = 'TIMEFORMAT="times %R %U %S"; time "$@"';
  const options = { ...lab.place, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script, "-", ...command], options);
  if (status !== 0) throw new Error(`${command.join(" ")} failed: ${stderr}`);
  const [clock, user, system] = /times (.*)/.exec(stderr)[1].split(" ").map(Number);
  return { clock, cpu: user + system, MB: /peak (\d+)/.exec(stderr)?.[1] / 1000, stdout };
}

function grade(lab, ...flags) {
  const [node, tty9] = lab.tty9;
  const words = ["grade", "sort", "class", "--out", "results", ...flags];
  const figures = timed(lab, node, "-r", "./peak.cjs", tty9, ...words);
  const rows = lab.project.read("results/grades.csv").trim().split("\n").slice(1);
  return { ...figures, passed: rows.reduce((sum, row) => sum + Number(row.split(",").at(-1)), 0) };
}

/**
 * The flags that tty9 was seen to compile and link with. Those of the run-time checks work only
 * with tty9's pass over the assembly, so there the loop has less to do than tty9.
 */
function compilerFlags(lab) {
  const log = lab.project.path("gcc.log");
  lab.project.write({ "spy/gcc": `#!/bin/sh\necho "$@" >> ${log}\nexec gcc "$@"\n` });
  fs.chmodSync(lab.project.path("spy/gcc"), 0o755);
  lab.run("env", `CC=${lab.project.path("spy/gcc")}`, ...lab.tty9, "test", "sort");
  const lines = fs.readFileSync(log, "utf8").trim().split("\n");
  const wordsOf = (pattern) => lines.findLast((line) => pattern.test(line)).split(" ");
  const compile = wordsOf(/sort\.c .*-[Sc] /).filter((word) => /^-([fgmWODU-]|p)/.test(word));
  const link = wordsOf(/ -lm/).filter((word) => /^-(W|l)|tty9-runtime-/.test(word));
  return [...compile, ...link].filter((word) => !/sanitize|asan|checks\.o$/.test(word)).join(" ");
}

function loopIn(lab) {
  lab.project.write({
    "one.sh": `program="$TMPDIR/$1"
gcc "class/$1/sort.c" ${compilerFlags(lab)} -o "$program" || exit
for input in sort/*/*.in; do
  timeout 2 "$program" < "$input" | cmp -s - "\${input%.in}.out" && echo passed
done
rm "$program"`,
  });
  const script = `ls class | xargs -n 1 -P ${os.availableParallelism()} sh one.sh`;
  return () => timed(lab, "sh", "-c", script);
}

const KINDS = { clock: "time", cpu: "CPU time" };

export async function* grading(scope) {
  yield* beside(classOf(scope, STUDENTS, false), "the same flags");
  yield* beside(classOf(scope, STUDENTS), "with run-time checks, which the loop lacks");
}

async function* beside(lab, note) {
  const loop = loopIn(lab);
  grade(lab);
  const rounds = await repeat(3, (round) => {
    const [whole, looped] = [grade(lab, "--force"), loop()];
    const passed = looped.stdout.split("\n").length - 1;
    if (whole.passed !== passed) {
      throw new Error(`${whole.passed} passed, and ${passed} in the loop`);
    }
    lab.project.write(pair(0, round + 1));
    return { whole, looped, again: grade(lab) };
  });
  for (const [key, work, times] of [
    ["whole", `Grade ${STUDENTS} submissions by ${TESTS} tests`, 1.25],
    ["again", "Regrade after one changed test", 0.25],
  ]) {
    for (const [kind, name] of Object.entries(KINDS)) {
      const figures = medians(
        rounds.map((each) => ({ tty9: each[key][kind], [LOOP]: each.looped[kind] })),
      );
      yield { work: `${work}: ${name}`, note, unit: "s", figures, target: { times, of: LOOP } };
    }
  }
}

export async function* gradingScale(scope) {
  // The first run with a compiler builds the runtime and the supervisor.
  const [usual, tenfold] = [STUDENTS, 10 * STUDENTS].map((students) => {
    const lab = classOf(scope, students);
    lab.run(...lab.tty9, "grade", "sort", "sort", "--out", "warm");
    return grade(lab);
  });
  const peer = `${STUDENTS} submissions`;
  for (const [kind, name] of Object.entries({ ...KINDS, MB: "memory" })) {
    yield {
      work: `Grade ${(10 * STUDENTS).toLocaleString("en")} submissions: ${name}`,
      unit: kind === "MB" ? "MB" : "s",
      figures: { tty9: tenfold[kind], [peer]: usual[kind] },
      target: { times: kind === "MB" ? 2 : 11, of: peer },
    };
  }
}
