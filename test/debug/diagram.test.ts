import test from "ava";
import fc from "fast-check";
import { gdbDebugger } from "../../src/debug/debuggers.ts";
import { layOut } from "../../src/debug/diagram/layout.ts";
import { markChanges } from "../../src/debug/diagram/picture.ts";
import { readPicture } from "../../src/debug/diagram/walk.ts";
import { testWith } from "../support/programs.ts";
import { block, draw, list, picture, tree } from "./pictures.ts";
import { debug } from "./sessions.ts";

const MEMORY = `#include <stdlib.h>
#include <string.h>
struct point { int x, y; };
struct node { char *name; struct node *next; };
int calls = 2;
void look(int *cell, struct point *where, char *rest) {
  static int looks = 4;
  *cell = 95 + looks; // BREAK
}
typedef void (*viewer)(int *, struct point *, char *);
int main(int argc, char **argv) {
  viewer view = look;
  int grid[2][2] = {{1, 2}, {30, 400}}, *few = calloc(4, sizeof *few);
  char *names[] = {"Bo"};
  double tenth = 0.1;
  float third = 0.3f;
  int a[5] = {1, 2, 3, 4, 5};
  struct point origin = {6, 7};
  char word[8] = "héllo";
  int *squares = calloc(10, sizeof *squares);
  struct node *ring = malloc(sizeof *ring), *gone = malloc(sizeof *gone);
  struct node **table = calloc(3, sizeof *table);
  struct node **buckets = calloc(5, sizeof *buckets);
  int *wild = (int *) 64;
  *ring = (struct node) {strdup("Ada"), ring};
  table[2] = ring;
  squares[9] = 81;
  free(gone);
  look(&a[3], &origin, word + 3);
  int *later = a;
  return *later;
}
`;

testWith("gdb")("a real program's pointers each lead to the right place", async (t) => {
  const { paused, move } = await debug(t, gdbDebugger(), { "memory.c": MEMORY });
  const before = await readPicture(await paused());
  const after = await readPicture(await move("next"));
  markChanges(after, before);
  const diagram = draw(after);
  for (const expected of [
    /calls +2/,
    /cell +&a\[3\] ●/,
    /where +&origin ●/,
    /rest +&word\[3\] ●/,
    /word +"héllo"/,
    /99\*/,
    /gone +✗ freed/,
    /wild +✗ unreadable/,
    /later +unset/,
    /name ●─▶"Ada"/,
    /\[1\] NULL/,
    / 81 /,
    /\[3\] +NULL.*\n.*… +up to 1 more/,
    /argv +\(no arguments\)/,
    /looks \(look\) +4/,
    /view +<look>/,
    / 0 {3}1 .*\n.*grid\[0\] +1 {3}2 .*\n.*grid\[1\] +30 400 /,
    /int or int\[\]/,
    /names\[0\] +●─▶"Bo"/,
    /tenth +0.1 /,
    /third +0.3 /,
  ]) {
    t.regex(diagram, expected);
  }
  t.is(diagram.match(/\*(?!\[)/g).length, 1);
  t.is(diagram.match(/looks/g).length, 1);
  const [changed] = layOut(after, 80).news;
  t.regex(diagram.split("\n")[changed], /99\*/);
});

const LEAK = `#include <stdlib.h>
struct node { int value; struct node *next; };
int main(void) {
  node *dropped = new node{42}, *head = new node{1}, *spare = new node{2}, local{7};
  node &first = *head, &alias = local;
  delete spare, spare = dropped = NULL; // BREAK
  return 0;
}
`;

testWith("g++")(
  "a dropped block stays, below the others; a freed one goes; a reference is an arrow",
  async (t) => {
    const { paused, move } = await debug(t, gdbDebugger(), { "leak.cpp": LEAK });
    const before = await readPicture(await paused());
    const after = await readPicture(await move("next"), before);
    t.deepEqual(
      after.heap.map(({ isLost }) => isLost),
      [undefined, true],
    );
    const diagram = draw(after, 80, layOut(before, 80).bearings);
    t.regex(diagram, /value 1 [^]*value 42.*\n.*\n.* lost ┘/);
    t.regex(diagram, /first +●[^]*alias +&local ●/);
  },
);

const ENDLESS = `#include <stdlib.h>
struct node { int value; struct node *next; };
int big[1000000];
int main(void) {
  struct node *head = NULL;
  for (int i = 0; i < 5000; i++) {
    struct node *n = malloc(sizeof *n);
    *n = (struct node) {i, head};
    head = n;
  }
  return 0; // BREAK
}
`;

testWith("gdb")("a long list and a huge array are cut short, and say so", async (t) => {
  const { paused } = await debug(t, gdbDebugger(), { "long.c": ENDLESS });
  const diagram = draw(await readPicture(await paused()));
  t.regex(diagram, /… 999992 more/);
  t.regex(diagram, /next +…/);
  t.regex(diagram, /Only \d+ blocks are drawn/);
});

test("a list is a chain that wraps, and a variable that walks along it moves no box", (t) => {
  const at = (cur) => picture({ cur, head: "n0" }, list(4));
  t.regex(draw(at("n0")), /value 0 .*▶│ value 1 .*▶│ value 2 [^]*▶│ value 3 /);
  const boxes = (diagram) => diagram.split("\n").map((line) => line.search(/value/));
  for (const cur of ["n1", "n2", "n3", null]) {
    t.deepEqual(boxes(draw(at(cur))).slice(0, 10), boxes(draw(at("n0"))).slice(0, 10));
  }
});

test("a ring keeps its start when the only variable moves on", (t) => {
  const ring = list(3, { last: "n0" });
  const { bearings } = layOut(picture({ cur: "n0" }, ring), 80);
  const moved = picture({ cur: "n1" }, [ring[1], ring[2], ring[0]]);
  t.regex(draw(moved, 80, bearings), /value 0.*value 1.*value 2/);
});

test("a doubly linked list has two straight arrows between neighbours", (t) => {
  const diagram = draw(picture({ tail: "n2" }, list(3, { doubly: true }).reverse()));
  t.regex(diagram, /prev +NULL │◀──┼─● prev +│◀──┼─● prev/);
  t.regex(diagram, /next +●─+┼──▶│ next +●─+┼──▶│ next +NULL/);
});

test("a tree has its levels in rows, and one too wide for that still fits", (t) => {
  const diagram = draw(picture({ root: "4" }, tree([4, 2, 6, 1, 3, 5, 7])));
  t.regex(diagram, /key +4 [^]*key +2 .*key +6 [^]*key +1 .*key +3 .*key +5 .*key +7 /);
  const wide = draw(
    picture({ root: "8" }, tree([8, 4, 12, 2, 6, 10, 14, 1, 3, 5, 7, 9, 11, 13, 15])),
  );
  t.true(wide.split("\n").every((line) => line.length <= 80));
  t.notRegex(wide, /#/);
});

const STEPS = { up: [0, -1], down: [0, 1], left: [-1, 0], right: [1, 0] };
const OPENINGS = { up: "│└┘├┤┴┼", down: "│┌┐├┤┬┼", left: "─┐┘┤┬┴┼", right: "─┌└├┬┴┼" };
const BACK = { up: "down", down: "up", left: "right", right: "left" };

/** Follows an arrow as an eye would, and gives the title of the box that it ends at. */
function follow(lines, x, y, heading, seen = new Set()) {
  const at = (column, row) => lines[row]?.[column] ?? " ";
  const char = at(x, y);
  if (seen.has(`${x} ${y} ${heading}`)) return [];
  seen.add(`${x} ${y} ${heading}`);
  const [dx, dy] = STEPS[heading];
  if (char === { up: "▲", down: "▼", left: "◀", right: "▶" }[heading]) {
    const boxes = lines.flatMap((line, top) =>
      [...line.matchAll(/┌ (n\d+) ─*┐/g)].map((match) => ({ top, match })),
    );
    const hit = ({ top, match: { index, 0: text } }) =>
      x + dx >= index && x + dx < index + text.length && y + dy >= top && y + dy < top + 4;
    return boxes.filter(hit).map(({ match }) => match[1]);
  }
  if (!OPENINGS[BACK[heading]].includes(char)) return [];
  const ways = char === "┼" ? [heading] : Object.keys(STEPS);
  return ways
    .filter((way) => way !== BACK[heading] && OPENINGS[way].includes(char))
    .flatMap((way) => follow(lines, x + STEPS[way][0], y + STEPS[way][1], way, seen));
}

test("in any graph, every arrow can be followed to its own target and no other", (t) => {
  const link = fc.option(fc.nat(8), { freq: 3 });
  const graphs = fc.array(fc.tuple(link, link), { minLength: 1, maxLength: 9 });
  const property = fc.property(graphs, fc.integer({ min: 40, max: 120 }), (links, width) => {
    const to = (index) => (index === null ? null : `n${index % links.length}`);
    const heap = links.map(([a, b], i) =>
      block(`n${i}`, "node", { [`a${i}`]: to(a), [`b${i}`]: to(b) }),
    );
    // The titles tell the boxes apart, once the layout has taken them for one type.
    const lines = draw(picture({ head: "n0" }, heap), width).split("\n");
    for (const [y, line] of lines.entries()) {
      for (const { index, 1: i } of line.matchAll(/(?:│ |┼─● )a(\d)/g)) {
        lines[y - 1] = `${lines[y - 1].slice(0, index)}┌ n${i} ──${lines[y - 1].slice(index + 7)}`;
      }
    }
    for (const [name, target] of heap.flatMap(({ slots }) =>
      slots.map((s) => [s.name, s.value.target]),
    )) {
      const y = lines.findIndex((line) => line.includes(` ${name} `));
      const x = lines[y].indexOf(` ${name} `);
      if (!target || lines[y].startsWith("▶#", x + 4)) continue;
      const ends =
        lines[y][x - 1] === "●"
          ? follow(lines, x - 4, y, "left")
          : follow(lines, lines[y].indexOf("┼", x) + 1, y, "right");
      t.deepEqual([...new Set(ends)], [target.block], lines.join("\n"));
    }
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
});
