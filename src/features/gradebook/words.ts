// The gradebook's sentences.
import type { Span } from "../../../widgets/canvas.ts";
import { wrap } from "../../base/graphemes.ts";
import { count } from "../../base/values.ts";
import type { Book, CommonFailure } from "../../course/grading/book.ts";
import { type Marks, rounded, type TestMark } from "../../course/grading/marks.ts";

export function describeClass({ rows, tests }: Book): string {
  const scores = rows.flatMap(({ score }) => score ?? []);
  const mean = rounded(scores.reduce((sum, score) => sum + score, 0) / scores.length);
  const most = rounded(tests.reduce((sum, { points }) => sum + points, 0));
  return [
    count(rows.length, "student"),
    ...(scores.length > 0 ? [`mean ${mean} of ${most}`] : []),
    ...(scores.length < rows.length ? [`${rows.length - scores.length} not graded`] : []),
  ].join(", ");
}

export function describeFailure(
  { tests }: Book,
  { test, isBuild, summary }: CommonFailure,
): string {
  return isBuild ? summary : `${tests[test]?.name}: ${summary}`;
}

export function paragraph(text: string, width: number, look?: Span["look"]): Span[][] {
  const lines = text.trimEnd().split("\n");
  const fitted = lines.flatMap((line) => (line.length > width ? wrap(line, width) : line));
  return fitted.map((line) => [{ text: line, look }]);
}

/** The output may begin with the input, and the summary must not be pushed out of view. */
function failureText({ result }: TestMark): string {
  if (!result) return "It has not been run.";
  const { summary, output = "" } = result;
  return output.startsWith(summary) ? output : `${summary}\n${output}`;
}

export function describeTest({ student }: Marks, mark: TestMark, width: number): Span[][] {
  const { test, score, isAdjusted } = mark;
  const remarks = `${test.hidden ? ", hidden" : ""}${isAdjusted ? ", set by you" : ""}`;
  const title: Span[] = [
    { text: `${student.name}, ${test.name}`, look: "strong" },
    { text: `: ${rounded(score)} of ${test.points}${remarks}` },
  ];
  return [title, ...paragraph(failureText(mark), width)];
}

export function describeTotal(marks: Marks, width: number): Span[][] {
  const { student, score, maxScore, warning, notes, tests } = marks;
  const failed = tests.filter(({ result }) => result && result.status !== "passed");
  const lines = failed.map(({ test, result }) =>
    result?.status === "unbuilt" ? result.summary : `${test.name}: ${result?.summary}`,
  );
  return [
    [
      { text: student.name, look: "strong" },
      { text: score === undefined ? ": not graded" : `: ${score} of ${maxScore}` },
    ],
    ...[warning ?? [], ...notes].flat().flatMap((note) => paragraph(note, width, "warning")),
    ...[...new Set(lines)].map((text) => [{ text }]),
  ];
}

/** All that staff know of one student, hidden tests included. */
export function fullReport(marks: Marks): string {
  const sections = [
    describeTotal(marks, Infinity),
    ...marks.tests.map((mark) => describeTest(marks, mark, Infinity)),
  ];
  const textOf = (lines: Span[][]): string =>
    lines
      .map((line, at) => (at > 0 ? "  " : "") + line.map(({ text }) => text).join(""))
      .join("\n");
  const comments = marks.review.comments.map(
    ({ file, line, text }) => `${file}:${line + 1}: ${text}`,
  );
  return `${[...sections.map(textOf), ...comments].join("\n\n")}\n`;
}
