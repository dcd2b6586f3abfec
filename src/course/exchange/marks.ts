// Gives each student the feedback that `tty9 grade` wrote for them, and nothing else of the results.
import fs from "node:fs/promises";
import path from "node:path";
import { describeError, ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import type { Feedback } from "../grading/feedback.ts";
import { INDEX, type GradingIndex } from "../grading/store.ts";
import { findAccount } from "./accounts.ts";
import { openCourse, type Course } from "./course.ts";
import { courseKeys } from "./keys.ts";
import type { Post } from "./posts.ts";
import { requirePublished, type Published } from "./published.ts";
import { listOf, type Report } from "./report.ts";
import { MB, parseRecord, readPlainFile } from "./stored.ts";
import { openRoster, postToStudent, readOwnPost } from "./students.ts";

const MAX_FEEDBACK_BYTES = 16 * MB;

export interface ReturnRequest {
  readonly course: string;
  readonly name: string;
  /** What `tty9 grade --out` wrote. */
  readonly results: string;
}

export async function returnMarks(request: ReturnRequest): Promise<Report> {
  const course = await openCourse(request.course);
  const keys = await courseKeys(course);
  const published = await requirePublished(course, request.name);
  const { students } = await readGrading(request.results, published);
  const keysOf = await openRoster(course, keys);
  const [returned, warnings]: [string[], string[]] = [[], []];
  for (const { name: login } of students) {
    try {
      const feedback = await readFeedback(request.results, login);
      const account = await findAccount(login);
      if (!account) throw new UserError("There is no such account on this machine.");
      const publicKeys = await keysOf(account.uid);
      if (publicKeys.length === 0) {
        throw new UserError("They have no key in the course yet. tty9 course get gives them one.");
      }
      await postToStudent(course, "marks", published.name, { ...account, publicKeys }, feedback);
      returned.push(login);
    } catch (error) {
      warnings.push(`Nothing is returned to ${login}. ${describeError(error)}`);
    }
  }
  const who = returned.length > 0 ? `: ${listOf(returned)}` : "";
  const lines = [`Returned ${published.title} to ${count(returned.length, "student")}${who}.`];
  return { lines, warnings, isIncomplete: warnings.length > 0 };
}

export function myMarks(course: Course, name: string): Promise<Post<Feedback> | undefined> {
  return readOwnPost<Feedback>(course, "marks", name);
}

async function readGrading(results: string, { name, title }: Published): Promise<GradingIndex> {
  const file = path.join(results, INDEX);
  const bytes = await fs.readFile(file).catch((cause: unknown) => {
    const hint = "Name the folder that tty9 grade --out wrote.";
    throw new UserError(`Could not read ${file}: ${reasonFor(cause)}.`, { hint, cause });
  });
  const grading = parseRecord<GradingIndex>(bytes, file);
  if (path.basename(grading.assignment) === name || grading.title === title) return grading;
  throw new UserError(`${results} holds the marks of ${grading.title}, and ${name} is ${title}.`);
}

async function readFeedback(results: string, login: string): Promise<Feedback> {
  const file = path.join(results, login, "feedback.json");
  const found = await readPlainFile(file, MAX_FEEDBACK_BYTES)
    .catch(ignoreMissing)
    .catch((cause: unknown) => {
      throw new UserError(`Could not read ${file}: ${reasonFor(cause)}.`, { cause });
    });
  if (!found) throw new UserError("They are not graded yet.");
  const feedback = parseRecord<Feedback>(found.bytes, file);
  if (feedback.student !== login) throw new UserError(`${file} is for ${feedback.student}.`);
  return feedback;
}
