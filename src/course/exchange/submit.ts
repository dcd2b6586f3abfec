// Handing in. Nothing here replaces or removes an earlier attempt.
import { describeError, reasonFor, UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import type { Course } from "./course.ts";
import { countedAttempt, describeDeadline, describeLateness, isLateAt } from "./deadlines.ts";
import { deadlineWith, myDeadline, penaltyAt, type Deadline } from "./deadlines.ts";
import { drop } from "./drop-box.ts";
import { MAX_HAND_IN_BYTES, pack, readContent, sizeOf } from "./files.ts";
import type { Files, PackedFile } from "./files.ts";
import { CONFLICT } from "./merge.ts";
import { getCommand, readHandout, requirePublished, type Published } from "./published.ts";
import { hashesOf, keepReceipt, myReceipts, receiptCode, type CheckedReceipt } from "./receipts.ts";
import { formatSize, formatTime, table, type Report } from "./report.ts";
import { MB } from "./stored.ts";
import { enrol } from "./students.ts";
import { courseOf, requireWorkFolder, type WorkFolder } from "./work-folder.ts";

/** For one student and one assignment. `collect` reads no more than this. */
export const MAX_ATTEMPTS = 500;

/** The body of a hand-in. */
export interface HandIn {
  /** By the student's word, so it proves nothing. */
  readonly sent: number;
  readonly files: readonly PackedFile[];
}

export interface Preview extends Report {
  readonly folder: string;
  /** Milliseconds until the deadline, unless it has passed or there is none. */
  readonly timeLeft?: number;
  /** It would take the place of an attempt that loses less to lateness. */
  readonly costsMarks: boolean;
}

interface Draft {
  readonly work: WorkFolder;
  readonly course: Course;
  readonly published: Published;
  readonly deadline: Deadline;
  readonly files: Files;
}

/** What `submit` would send, and what the student should know first. */
export async function previewSubmit(start: string): Promise<Preview> {
  const draft = await readDraft(start);
  const { work, course, published, deadline, files } = draft;
  const now = Date.now();
  const warnings = await warningsAboutFiles(draft);
  const earlier = countedAttempt(await attemptsOf(draft), deadline);
  const penalty = penaltyAt(deadline, now);
  const isWorse = earlier !== undefined && penalty > penaltyAt(deadline, earlier.time);
  if (isLateAt(deadline, now)) {
    const other =
      earlier && `${receiptCode(earlier)} (${describeLateness(deadline, earlier.time)})`;
    const effect =
      penalty < 1 ? ` It would count in place of ${other}.` : ` ${other} would still count.`;
    warnings.push(`This is ${describeLateness(deadline, now)}.${isWorse ? effect : ""}`);
  }
  const lines = [
    `${published.title}, to ${course.owner.login} in ${course.folder}:`,
    ...table(Array.from(files, ([name, { bytes }]) => [name, formatSize(bytes.length)])),
    describeDeadline(deadline),
  ];
  const timeLeft = deadline.due && deadline.due.at >= now ? deadline.due.at - now : undefined;
  return { lines, warnings, folder: work.folder, timeLeft, costsMarks: isWorse && penalty < 1 };
}

export async function submit(start: string): Promise<Report> {
  const draft = await readDraft(start);
  const { course, published, deadline, files } = draft;
  const attempt = (await attemptsOf(draft)).length + 1;
  if (attempt > MAX_ATTEMPTS) {
    throw new UserError(`You have handed ${published.title} in ${MAX_ATTEMPTS} times.`, {
      hint: "That is the limit. Ask your teacher.",
    });
  }
  const handIn: HandIn = { sent: Date.now(), files: pack(files) };
  const entry = await drop(course, "hand-ins", published.name, handIn).catch((cause: unknown) => {
    throw new UserError(`Nothing was handed in. ${describeError(cause)}`, { cause });
  });
  const warnings = await enrol(course);
  await keepReceipt(course, { ...entry, files: hashesOf(files) }).catch((error: unknown) =>
    warnings.push(`${describeError(error)} The hand-in counts, but write the receipt down.`),
  );
  const when = [formatTime(entry.time, deadline.due), describeLateness(deadline, entry.time)];
  const lines = [
    `Handed in ${count(files.size, "file")} on ${when.filter(Boolean).join(", ")}.`,
    `Receipt ${receiptCode(entry)}, attempt ${attempt}.`,
  ];
  return { lines, warnings };
}

async function readDraft(start: string): Promise<Draft> {
  const work = await requireWorkFolder(start);
  const course = await courseOf(work);
  const published = await requirePublished(course, work.assignment);
  const files = await readWork(work.folder, published);
  if (files.size === 0) {
    throw new UserError(`There is nothing to hand in: ${work.folder} lacks ${published.files[0]}.`);
  }
  // A damaged post must not stop a hand-in. The staff have their own record of extensions.
  const deadline = await myDeadline(course, published).catch(() => deadlineWith(published));
  return { work, course, published, deadline, files };
}

/** Those of the files to hand in that are there. */
export async function readWork(folder: string, published: Published): Promise<Files> {
  const files: Files = new Map();
  for (const name of published.files) {
    const content = await readContent(folder, name, MAX_HAND_IN_BYTES).catch((cause: unknown) => {
      throw new UserError(`Could not hand in ${name}: ${reasonFor(cause)}.`, { cause });
    });
    if (content && sizeOf(files.set(name, content)) > MAX_HAND_IN_BYTES) {
      throw new UserError(`A hand-in is at most ${MAX_HAND_IN_BYTES / MB} MB, and this is more.`);
    }
  }
  return files;
}

async function attemptsOf({ course, published }: Draft): Promise<CheckedReceipt[]> {
  const receipts = await myReceipts(course, published.name).catch(() => []);
  return receipts.filter(({ isThere }) => isThere);
}

async function warningsAboutFiles({ work, course, published, files }: Draft): Promise<string[]> {
  const warnings: string[] = [];
  for (const name of published.files) {
    const bytes = files.get(name)?.bytes;
    if (!bytes) warnings.push(`${name} is missing.`);
    else if (bytes.length === 0) warnings.push(`${name} is empty.`);
    else if (bytes.includes(CONFLICT.start)) {
      warnings.push(`${name} still has the <<<<<<< lines of a merge.`);
    }
  }
  const handout = await readHandout(course, published.name, work.revision).catch(() => undefined);
  const given = [...(handout ?? [])].filter(([name]) => !name.startsWith("tests/"));
  for (const [name, { bytes }] of given.filter(([each]) => !published.files.includes(each))) {
    const mine = await readContent(work.folder, name, MAX_HAND_IN_BYTES).catch(() => undefined);
    if (!mine || mine.bytes.equals(bytes)) continue;
    warnings.push(`You changed ${name}, which is not handed in: grading uses the teacher's.`);
  }
  if ([...files].every(([name, { bytes }]) => handout?.get(name)?.bytes.equals(bytes))) {
    warnings.push("This is the starter as you got it. Have you saved your work?");
  }
  if (work.revision !== published.revision) {
    const command = getCommand(course, published.name);
    warnings.push(`The assignment has been corrected since you got it. Run: ${command}`);
  }
  return warnings;
}
