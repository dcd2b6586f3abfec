// Asks for a changed mark: one test's score, or points on top of the total.
import type { Marks, TestMark } from "../../course/grading/marks.ts";
import type { ReviewChange } from "../../course/grading/service.ts";
import type { Prompts } from "../prompts/api.ts";

/** A number, with a point or a comma, and then any words. */
const ADJUSTMENT = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:[\s:]+(.*))?$/s;

function parse(typed: string): { points: number; reason: string } | undefined {
  const [, number, reason = ""] = ADJUSTMENT.exec(typed.trim()) ?? [];
  return number ? { points: Number(number.replace(",", ".")), reason } : undefined;
}

export async function askTestScore(
  prompts: Prompts,
  { student }: Marks,
  { test, score, isAdjusted }: TestMark,
): Promise<ReviewChange | undefined> {
  const typed = await prompts.askText({
    title: "Adjust Mark",
    message: `${student.name}'s score for ${test.name}, of ${test.points}. Leave it empty for the test's own.`,
    value: isAdjusted ? String(score) : "",
    action: "Save",
    validate(value) {
      const { points = -1, reason } = parse(value) ?? {};
      const isSound = !value.trim() || (points >= 0 && points <= test.points && !reason);
      return isSound ? undefined : `Type a number from 0 to ${test.points}.`;
    },
  });
  return typed === undefined ? undefined : { test: test.name, score: parse(typed)?.points };
}

export async function askAdjustment(
  prompts: Prompts,
  { student, review: { adjustment } }: Marks,
): Promise<ReviewChange | undefined> {
  const typed = await prompts.askText({
    title: "Adjust Mark",
    message: `Points to add to ${student.name}'s total or take off, and why: "-1 no comments". Leave it empty for none.`,
    value:
      adjustment &&
      `${adjustment.points < 0 ? "" : "+"}${adjustment.points} ${adjustment.reason}`.trim(),
    action: "Save",
    // A bare 7 could be meant as the new total.
    validate: (value) =>
      !value.trim() || (parse(value) && /^\s*[+-]/.test(value))
        ? undefined
        : "Begin with + or - and a number.",
  });
  return typed === undefined ? undefined : { adjustment: parse(typed) };
}
