// The folder of results: its formats, and how they are read and written. docs/grading.md lists them.
import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { errorCode, ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { isRecord } from "../../base/values.ts";
import type { TestStatus } from "../tests/types.ts";
import type { Lateness } from "./submissions/list.ts";
import type { Student } from "./submissions/names.ts";

export const VERSION = 1;

export const INDEX = "grading.json";
export const GRADES = "grades.csv";
export const WORKSHEET = "moodle-worksheet.csv";
export const RESERVED_NAMES: ReadonlySet<string> = new Set([INDEX, GRADES, WORKSHEET]);

export interface GradeOptions {
  readonly isolate: boolean;
  /** Further folders that sandboxes may read. */
  readonly expose?: readonly string[];
  /** Whether students are told how a hidden test failed. */
  readonly showHidden?: boolean;
}

export interface IndexedTest {
  readonly name: string;
  readonly points: number;
  readonly hidden: boolean;
  readonly fingerprint: string;
}

export interface IndexedStudent extends Student, Lateness {
  /** Of their files. Missing where those could not be read. */
  readonly digest?: string;
  readonly notes: readonly string[];
}

/** grading.json: what was last asked for. A record counts only as far as it agrees with this. */
export interface GradingIndex extends GradeOptions {
  readonly title: string;
  readonly assignment: string;
  /** As the teacher named them: a folder, or an archive. */
  readonly submissions: string;
  /** The folder in which the students were found. */
  readonly unpacked: string;
  readonly tests: readonly IndexedTest[];
  /** The files of the work folder that students must not read. */
  readonly hiddenFiles?: readonly string[];
  readonly students: readonly IndexedStudent[];
}

/** A file of the work folder, and a line of it, from 0. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface TestRecord {
  readonly name: string;
  readonly fingerprint: string;
  readonly status: TestStatus;
  readonly share: number;
  readonly summary: string;
  readonly output?: string;
  readonly place?: Place;
  /** Its texts were made without any hidden file or input, though the test may be hidden. */
  readonly isPublic: boolean;
}

/** NAME/record.json: the tests that have been run on the files with this digest. */
export interface StudentRecord {
  readonly digest: string;
  readonly tests: readonly TestRecord[];
  /** Why the rest have not. */
  readonly fault?: string;
}

export interface LineComment extends Place {
  readonly text: string;
  /** The line's text, by which it is found again. */
  readonly code: string;
}

/** NAME/review.json: what the teacher added. Grading only reads it. */
export interface Review {
  /** Of the files that were last reviewed. */
  readonly digest?: string;
  /** Scores that replace those of tests. */
  readonly marks: readonly { readonly test: string; readonly score: number }[];
  /** Added to the total, after any late penalty. */
  readonly adjustment?: { readonly points: number; readonly reason: string };
  readonly comments: readonly LineComment[];
}

export function digestOf(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${Buffer.byteLength(part)}:`).update(part);
  return hash.digest("hex").slice(0, 32);
}

/** Nothing for a file that is missing. Any other failure is a `UserError`. */
export function readStored<T = Record<string, unknown>>(file: string): T | undefined {
  let stored: unknown;
  try {
    stored = JSON.parse(fs.readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
  } catch (cause) {
    if (/^ENO(ENT|TDIR)$/.test(errorCode(cause) ?? "")) return undefined;
    const reason = cause instanceof SyntaxError ? "it is damaged" : reasonFor(cause);
    throw new UserError(`Could not read ${file}: ${reason}.`, { cause });
  }
  if (isRecord(stored) && stored.version === VERSION) return stored as T;
  throw new UserError(`Could not read ${file}: it is damaged, or from a newer tty9.`);
}

/** Leaves the old content or the new. It does not wait for the disk: grading can make all again. */
export function replaceFile(file: string, data: string | Uint8Array): void {
  const draft = path.join(path.dirname(file), `.${randomUUID()}`);
  try {
    try {
      fs.writeFileSync(draft, data);
    } catch (error) {
      ignoreMissing(error);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(draft, data);
    }
    fs.renameSync(draft, file);
  } catch (cause) {
    fs.rmSync(draft, { force: true });
    throw new UserError(`Could not write ${file}: ${reasonFor(cause)}.`, { cause });
  }
}

export const jsonOf = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;

export function writeStored(file: string, value: object): void {
  replaceFile(file, jsonOf({ version: VERSION, ...value }));
}

export function readIndex(out: string): GradingIndex {
  const index = readStored<GradingIndex>(path.join(out, INDEX));
  if (index) return index;
  throw new UserError(`${out} holds no results: it has no ${INDEX}.`, {
    hint: "Choose the folder that tty9 grade was given as --out.",
  });
}

export const recordFile = (out: string, name: string): string =>
  path.join(out, name, "record.json");
export const reviewFile = (out: string, name: string): string =>
  path.join(out, name, "review.json");

/** One that is damaged, or of other files, is as good as none. */
export function readRecord(out: string, name: string, digest: string): StudentRecord {
  try {
    const record = readStored<StudentRecord>(recordFile(out, name));
    if (record?.digest === digest && Array.isArray(record.tests)) return record;
  } catch {
    // The tests are run again.
  }
  return { digest, tests: [] };
}

export function readReview(out: string, name: string): Review {
  const review = { marks: [], comments: [], ...readStored<Partial<Review>>(reviewFile(out, name)) };
  const isSound =
    Array.isArray(review.comments) &&
    Array.isArray(review.marks) &&
    review.marks.every((mark) => isRecord(mark) && Number.isFinite(mark.score)) &&
    (!review.adjustment || Number.isFinite(review.adjustment.points));
  if (isSound) return review;
  throw new UserError(`Could not read ${reviewFile(out, name)}: it is damaged.`);
}

export function currentResult(
  record: StudentRecord,
  { name, fingerprint }: Pick<IndexedTest, "name" | "fingerprint">,
): TestRecord | undefined {
  return record.tests.find((each) => each.name === name && each.fingerprint === fingerprint);
}
