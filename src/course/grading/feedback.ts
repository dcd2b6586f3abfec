// What a student is told of their marks. It holds nothing that they may not see.
import { printable } from "../../base/graphemes.ts";
import type { LineComment, Place } from "./store.ts";

export interface TestFeedback {
  readonly name: string;
  readonly hidden: boolean;
  readonly passed: boolean;
  readonly score: number;
  readonly maxScore: number;
  readonly output?: string;
  readonly place?: Place;
}

export interface Feedback {
  readonly version: 1;
  readonly title: string;
  readonly student: string;
  readonly score: number;
  readonly maxScore: number;
  /** Sentences on a late penalty, an adjustment or a missing file. */
  readonly notes: readonly string[];
  readonly tests: readonly TestFeedback[];
  readonly comments: readonly LineComment[];
}

export function describeFeedback(feedback: Feedback): string {
  const { title, score, maxScore, notes, tests, comments } = feedback;
  const indented = (text = ""): string[] =>
    text
      ? text
          .trimEnd()
          .split("\n")
          .map((line) => `    ${line}`)
      : [];
  const lines = [
    `${title}: ${score} of ${maxScore}`,
    ...notes,
    "",
    ...tests.flatMap((test, at) => [
      `${test.passed ? "pass" : "FAIL"}  ${test.name}  ${test.score}/${test.maxScore}`,
      // A failed build has the same messages for every test.
      ...indented(test.output === tests[at - 1]?.output ? "" : test.output),
    ]),
    ...comments.flatMap(({ file, line, code, text }) => [
      "",
      `${file}:${line + 1}: ${code.trim()}`,
      ...indented(text),
    ]),
  ];
  return lines.map((line) => `${printable(line)}\n`).join("");
}
