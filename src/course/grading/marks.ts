// A student's mark: their tests, less any late penalty, with what the teacher changed.
import { describeError } from "../../base/errors.ts";
import {
  currentResult,
  type GradingIndex,
  type IndexedStudent,
  type IndexedTest,
  readRecord,
  readReview,
  type Review,
  type TestRecord,
} from "./store.ts";

export interface TestMark {
  readonly test: IndexedTest;
  /** Missing until it has been run. */
  readonly result?: TestRecord;
  readonly score: number;
  readonly isAdjusted: boolean;
}

export interface Marks {
  readonly student: IndexedStudent;
  readonly tests: readonly TestMark[];
  /** Missing for a student who is not graded. That is never the same as 0. */
  readonly score?: number;
  readonly maxScore: number;
  /** For the student too. */
  readonly notes: readonly string[];
  /** For staff: why there is no score, or why it needs a look. */
  readonly warning?: string;
  readonly review: Review;
}

export const rounded = (points: number): number => Math.round(points * 100) / 100;

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** The teacher's marks outlive the files and the tests that they were given for. */
function doubtsAbout(
  review: Review,
  digest: string | undefined,
  tests: readonly IndexedTest[],
): string[] {
  const isReviewed = review.adjustment || review.marks.length + review.comments.length > 0;
  const isStale = isReviewed && review.digest !== digest;
  return [
    ...(isStale ? ["The files have changed since your marks and comments."] : []),
    ...review.marks.flatMap(({ test, score }) => {
      const points = tests.find(({ name }) => name === test)?.points;
      if (points === undefined) {
        return `Your ${score} for ${test} is not counted: that test has gone.`;
      }
      return score > points ? `You gave ${score} for ${test}, which is now worth ${points}.` : [];
    }),
  ];
}

export function marksOf(out: string, index: GradingIndex, student: IndexedStudent): Marks {
  const { name, digest, penalty = 0 } = student;
  const record = readRecord(out, name, digest ?? "");
  let review: Review = { marks: [], comments: [] };
  let fault = digest ? undefined : student.notes[0];
  try {
    review = readReview(out, name);
  } catch (error) {
    fault = describeError(error);
  }
  const tests = index.tests.map((test): TestMark => {
    const result = currentResult(record, test);
    const given = review.marks.find((mark) => mark.test === test.name)?.score;
    return {
      test,
      result,
      score: given ?? (result?.share ?? 0) * test.points,
      isAdjusted: given !== undefined,
    };
  });
  const maxScore = rounded(sum(index.tests.map(({ points }) => points)));
  if (tests.some(({ result, isAdjusted }) => !result && !isAdjusted)) {
    fault ??= record.fault ?? "Grading has not reached this submission.";
  }
  if (fault) return { student, tests, maxScore, notes: [], warning: fault, review };

  const earned = sum(tests.map(({ score }) => score));
  const { points = 0, reason = "" } = review.adjustment ?? {};
  const notes = [...student.notes];
  if (penalty > 0) {
    notes.push(`Late: ${rounded(penalty * 100)}% off, which is ${rounded(earned * penalty)}.`);
  }
  if (student.markedLate) notes.push("Canvas marks it as late. No penalty is taken here.");
  for (const { test, score } of tests.filter(({ isAdjusted }) => isAdjusted)) {
    notes.push(`The teacher gave ${rounded(score)} for ${test.name}.`);
  }
  if (review.adjustment) {
    notes.push(`Adjusted by ${points > 0 ? "+" : ""}${points}${reason ? `: ${reason}` : "."}`);
  }
  return {
    student,
    tests,
    score: rounded(Math.max(0, earned * (1 - penalty) + points)),
    maxScore,
    notes,
    warning: doubtsAbout(review, digest, index.tests).join(" ") || undefined,
    review,
  };
}
