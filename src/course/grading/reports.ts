// Turns marks into the files that others read: Gradescope's, the student's, and the gradebooks'.
import fs from "node:fs";
import path from "node:path";
import { stringify } from "csv-stringify/sync";
import type { Feedback } from "./feedback.ts";
import { type Marks, marksOf, rounded, type TestMark } from "./marks.ts";
import {
  GRADES,
  type GradingIndex,
  type IndexedStudent,
  jsonOf,
  replaceFile,
  WORKSHEET,
} from "./store.ts";

const RESULTS = "results.json";
const FEEDBACK = "feedback.json";

/** What is kept of each student while all are reported. */
export type Total = Pick<Marks, "student" | "score" | "maxScore" | "warning">;

export interface ClassReport {
  readonly totals: readonly Total[];
  /** The tests that nobody passed. */
  readonly unpassed: readonly string[];
}

const passed = ({ result, score, test, isAdjusted }: TestMark): boolean =>
  isAdjusted ? score >= test.points : result?.status === "passed";

function gradescopeResults({ score, notes, tests }: Marks): object {
  return {
    score,
    output: notes.join("\n"),
    output_format: "text",
    stdout_visibility: "hidden",
    tests: tests.map((mark) => ({
      name: mark.test.name,
      score: rounded(mark.score),
      max_score: mark.test.points,
      status: passed(mark) ? "passed" : "failed",
      output: mark.result?.output ?? "",
      output_format: "text",
      visibility: mark.test.hidden ? "hidden" : "visible",
    })),
  };
}

/** Even an exit code or a line number could carry a hidden input out, so none is given. */
function feedbackOf(index: GradingIndex, marks: Marks, score: number): Feedback {
  const { title, showHidden, hiddenFiles = [] } = index;
  return {
    version: 1,
    title,
    student: marks.student.name,
    score,
    maxScore: marks.maxScore,
    notes: marks.notes,
    tests: marks.tests.map((mark) => {
      const { test, result } = mark;
      const shown = showHidden || result?.isPublic ? result : undefined;
      return {
        name: test.name,
        hidden: test.hidden,
        passed: passed(mark),
        score: rounded(mark.score),
        maxScore: test.points,
        output: shown?.output,
        place: shown?.place,
      };
    }),
    comments: marks.review.comments.map((comment) =>
      !showHidden && hiddenFiles.includes(comment.file) ? { ...comment, code: "" } : comment,
    ),
  };
}

/** So that nothing is returned or uploaded while it is out of date. */
export function withdrawReports(out: string, name: string): void {
  for (const file of [FEEDBACK, RESULTS]) fs.rmSync(path.join(out, name, file), { force: true });
}

/** A run that is killed must not leave the last run's marks to be uploaded. */
export function withdrawGrades(out: string): void {
  for (const file of [GRADES, WORKSHEET]) fs.rmSync(path.join(out, file), { force: true });
}

export function writeReports(out: string, index: GradingIndex, marks: Marks): void {
  const { student, score } = marks;
  if (score === undefined) return withdrawReports(out, student.name);
  replaceFile(path.join(out, student.name, RESULTS), jsonOf(gradescopeResults(marks)));
  replaceFile(path.join(out, student.name, FEEDBACK), jsonOf(feedbackOf(index, marks, score)));
}

function csvOf(rows: (string | number | undefined)[][]): string {
  // Excel takes a file with no mark for a local code page. Canvas and Moodle accept either.
  const bom = rows.flat().some((cell) => /[^\0-\x7f]/.test(String(cell)));
  return stringify(rows, { bom, escape_formulas: true });
}

/** The score of a student who is not graded stays empty. */
export function writeGrades(
  out: string,
  { title }: GradingIndex,
  totals: readonly Pick<Total, "student" | "score">[],
): void {
  const nameOf = ({ fullName, name }: IndexedStudent): string => fullName ?? name;
  // Canvas makes an assignment of every further column, and Moodle refuses a row of no user.
  const rows = totals.map(({ student, score }) => {
    return [nameOf(student), student.canvasId, "", student.login, "", score];
  });
  const header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title];
  replaceFile(path.join(out, GRADES), csvOf([header, ...rows]));

  const participants = totals.filter(({ student }) => student.moodleId);
  if (participants.length === 0) return;
  // Moodle skips a row if its own grade is newer than this, and takes an empty cell for 1970.
  const now = new Date().toISOString().replace(/\.\d+/, "");
  const worksheet = participants.map(({ student, score }) => {
    return [`Participant ${student.moodleId}`, nameOf(student), score, now];
  });
  const columns = ["Identifier", "Full name", "Grade", "Last modified (grade)"];
  replaceFile(path.join(out, WORKSHEET), csvOf([columns, ...worksheet]));
}

/** Holds one student's results at a time. */
export function writeAllReports(out: string, index: GradingIndex): ClassReport {
  const unpassed = new Set(index.tests.map(({ name }) => name));
  const totals = index.students.map((student): Total => {
    const marks = marksOf(out, index, student);
    writeReports(out, index, marks);
    for (const mark of marks.tests) if (passed(mark)) unpassed.delete(mark.test.name);
    const { score, maxScore, warning } = marks;
    return { student, score, maxScore, warning };
  });
  writeGrades(out, index, totals);
  return { totals, unpassed: [...unpassed] };
}
