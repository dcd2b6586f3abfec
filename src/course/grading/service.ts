// What the gradebook asks of a folder of results. It runs where the files are.
import path from "node:path";
import { KeyedQueue } from "../../base/async.ts";
import { UserError } from "../../base/errors.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { type Book, readBook } from "./book.ts";
import type { IsolatedDebugging, OpenedCode, TestOfStudent } from "./inspect.ts";
import { type Marks, marksOf } from "./marks.ts";
import { writeGrades, writeReports } from "./reports.ts";
import {
  type GradingIndex,
  type IndexedStudent,
  jsonOf,
  type LineComment,
  readIndex,
  readReview,
  type Review,
  reviewFile,
  VERSION,
} from "./store.ts";

/** An empty comment, and a missing score or adjustment, removes the one that was there. */
export type ReviewChange =
  | { readonly comment: LineComment }
  | { readonly test: string; readonly score?: number }
  | Pick<Review, "adjustment">;

export interface Results {
  book(out: string): Promise<Book>;
  marks(out: string, student: string): Promise<Marks>;
  /** Also rewrites the student's reports, and the class's CSV. */
  review(out: string, student: string, change: ReviewChange): Promise<void>;
  openCode(wanted: TestOfStudent): Promise<OpenedCode>;
  prepareDebugging(wanted: TestOfStudent): Promise<IsolatedDebugging>;
}

declare module "../../workspace/workspace.ts" {
  interface AgentServices {
    results(): Promise<Results>;
  }
}

const reviews = new KeyedQueue();

function studentIn(index: GradingIndex, name: string): IndexedStudent {
  const student = index.students.find((each) => each.name === name);
  if (!student) throw new UserError(`${name} is no longer among the results.`);
  return student;
}

function changed(review: Review, change: ReviewChange): Review {
  if ("comment" in change) {
    const { comment } = change;
    const others = review.comments.filter(
      ({ file, line }) => file !== comment.file || line !== comment.line,
    );
    const comments = [...others, ...(comment.text ? [comment] : [])];
    return {
      ...review,
      comments: comments.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line),
    };
  }
  if (!("test" in change)) return { ...review, adjustment: change.adjustment };
  const { test, score } = change;
  const others = review.marks.filter((mark) => mark.test !== test);
  return { ...review, marks: score === undefined ? others : [...others, { test, score }] };
}

export function serveResults(host: Workspace): Results {
  const inspect = (): Promise<typeof import("./inspect.ts")> => import("./inspect.ts");
  return {
    book: readBook,
    marks: (out, name) =>
      reviews.run(out, () => {
        const index = readIndex(out);
        return marksOf(out, index, studentIn(index, name));
      }),
    review: (out, name, change) =>
      reviews.run(out, async () => {
        const index = readIndex(out);
        const student = studentIn(index, name);
        const review = { ...changed(readReview(out, name), change), digest: student.digest };
        // The teacher has been told of marks for tests that have gone, and has now set another.
        if (!("comment" in change)) {
          review.marks = review.marks.filter(({ test }) =>
            index.tests.some((each) => each.name === test),
          );
        }
        // Nothing can make a teacher's words again, so this write waits for the disk.
        await host.fs.mkdir(path.join(out, name));
        await host.fs.writeFile(reviewFile(out, name), jsonOf({ version: VERSION, ...review }));
        writeReports(out, index, marksOf(out, index, student));
        if ("comment" in change) return;
        const totals = index.students.map((each) => ({
          student: each,
          score: marksOf(out, index, each).score,
        }));
        writeGrades(out, index, totals);
      }),
    openCode: async (wanted) => (await inspect()).openCode(host, wanted),
    prepareDebugging: async (wanted) => (await inspect()).prepareDebugging(host, wanted),
  };
}

export async function resultsIn(workspace: Workspace): Promise<Results> {
  return workspace.link ? (await workspace.link.services()).results() : serveResults(workspace);
}
