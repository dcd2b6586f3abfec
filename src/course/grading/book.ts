// The results as the gradebook shows them: small enough to send over a slow link.
import { setImmediate } from "node:timers/promises";
import { cached } from "../../base/async.ts";
import type { TestStatus } from "../tests/types.ts";
import { marksOf } from "./marks.ts";
import { type GradingIndex, type IndexedTest, readIndex } from "./store.ts";

const STUDENTS_PER_TURN = 100;
const MAX_FAILURES = 100;

export interface BookRow {
  readonly name: string;
  readonly score?: number;
  /** For each test: how it went, the score that the teacher gave, or nothing if it has not run. */
  readonly cells: readonly (TestStatus | number | null)[];
  /** There is a note or a warning to read. */
  readonly hasNotes: boolean;
  readonly comments: number;
}

export interface CommonFailure {
  /** The first test that shows it, by its place in `tests`. */
  readonly test: number;
  /** A failed build fails many tests at once. */
  readonly isBuild: boolean;
  readonly summary: string;
  readonly students: string[];
}

export interface Book extends Omit<GradingIndex, "students" | "tests" | "unpacked"> {
  readonly tests: readonly Omit<IndexedTest, "fingerprint">[];
  readonly rows: readonly BookRow[];
  /** The commonest first. */
  readonly failures: readonly CommonFailure[];
}

export async function readBook(out: string): Promise<Book> {
  const index = readIndex(out);
  const { students, tests, ...rest } = index;
  const rows: BookRow[] = [];
  const failures = new Map<string, CommonFailure>();
  for (const student of students) {
    if (rows.length % STUDENTS_PER_TURN === 0) await setImmediate();
    const { name } = student;
    const marks = marksOf(out, index, student);
    rows.push({
      name,
      score: marks.score,
      cells: marks.tests.map((mark) =>
        mark.isAdjusted ? mark.score : (mark.result?.status ?? null),
      ),
      hasNotes: !!marks.warning || marks.notes.length > 0,
      comments: marks.review.comments.length,
    });
    for (const [test, { result }] of marks.tests.entries()) {
      if (!result || result.status === "passed") continue;
      const { summary } = result;
      const isBuild = result.status === "unbuilt";
      const fresh = (): CommonFailure => ({ test, isBuild, summary, students: [] });
      const failure = cached(failures, `${isBuild ? "" : test} ${summary}`, fresh);
      if (failure.students.at(-1) !== name) failure.students.push(name);
    }
  }
  return {
    ...rest,
    tests: tests.map(({ name, points, hidden }) => ({ name, points, hidden })),
    rows,
    failures: [...failures.values()]
      .sort((a, b) => b.students.length - a.students.length || a.test - b.test)
      .slice(0, MAX_FAILURES),
  };
}
