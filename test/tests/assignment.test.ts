import test from "ava";
import fc from "fast-check";
import { UserError } from "../../src/base/errors.ts";
import { parseAssignment, pointsFor } from "../../src/course/assignment.ts";
import { formatDue, latePenalty, parseDue } from "../../src/course/due.ts";
import { assignment } from "./support.ts";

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
