import { spawnSync } from "node:child_process";
import ava from "ava";
import { project } from "../support/ide.ts";
import { skipWithout, testWith } from "../support/programs.ts";

const probe = spawnSync("bwrap", [
  "--unshare-all",
  "--ro-bind",
  "/",
  "/",
  "--proc",
  "/proc",
  "true",
]);

/** An installed bubblewrap may still be refused its namespaces, as in a container. */
export const testIsolated =
  probe.error || probe.status === 0
    ? testWith("bwrap", ava.serial)
    : skipWithout("user namespaces");

/** Doubles a number. `mistake` is on line 8. */
export const doubler = (mistake = "") => `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
int main(void) {
  int n = 0;
  if (scanf("%d", &n) != 1) return 2;
  ${mistake}
  printf("%d\\n", 2 * n);
  return 0;
}
`;

export const ASSIGNMENT = {
  "double/assignment.json": JSON.stringify({
    version: 1,
    title: "Double",
    files: ["double.c"],
    limits: { seconds: 0.3 },
  }),
  "double/starter/double.c": doubler("if (n != 1) return 1;"),
  "double/solution/double.c": doubler(),
  "double/tests/one.in": "1\n",
  "double/tests/one.out": "2\n",
  "double/tests/two.in": "2\n",
  "double/tests/two.out": "4\n",
  "double/hidden/big.in": "31337\n",
  "double/hidden/big.out": "62674\n",
};

export const GRADE = ["grade", "double", "class", "--out", "results"];

/** A teacher's folder, in which each of `students` has handed in that text as double.c. */
export function classOf(t, students, files = {}, options = {}) {
  const handedIn = Object.entries(students).map(([name, text]) => [`class/${name}/double.c`, text]);
  const place = project(t, { ...ASSIGNMENT, ...Object.fromEntries(handedIn), ...files }, options);
  return Object.assign(place, {
    grade: (...flags) => place.cli(...GRADE, ...flags),
    json: (name) => JSON.parse(place.read(`results/${name}`)),
    /** By student, as the CSV has them. */
    scores: () =>
      Object.fromEntries(
        place
          .read("results/grades.csv")
          .trim()
          .split("\n")
          .slice(1)
          .map((row) => [row.split(",")[0], row.split(",").at(-1)]),
      ),
  });
}
