// Handing in. Nothing here replaces or removes an earlier attempt.
import { describeError, UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { countedAttempt, describeDeadline, describeLateness } from "./deadlines.ts";
import { isLateAt, penaltyAt, type Deadline } from "./deadlines.ts";
import { readDraft, warningsAboutFiles, type Draft } from "./draft.ts";
import { drop } from "./drop-box.ts";
import { pack, type PackedFile } from "./files.ts";
import { hashesOf, keepReceipt, myReceipts, receiptCode, type CheckedReceipt } from "./receipts.ts";
import { formatSize, formatTime, table, type Report } from "./report.ts";
import { enrol } from "./students.ts";

/** For one student and one assignment. `collect` reads no more than this. */
export const MAX_ATTEMPTS = 500;
/** Well over the minute that the tests may take. */
const URGENT_MS = 5 * 60_000;

/** The body of a hand-in. */
export interface HandIn {
  /** By the student's word, so it proves nothing. */
  readonly sent: number;
  readonly files: readonly PackedFile[];
}

export interface Preview extends Report {
  readonly folder: string;
  /** A few minutes more would make it late, or later. */
  readonly isUrgent: boolean;
  /** It would take the place of an attempt that loses less to lateness. */
  readonly costsMarks: boolean;
}

/** What `submit` would send, and what the student should know first. */
export async function previewSubmit(start: string): Promise<Preview> {
  const draft = await readDraft(start);
  const { work, course, published, deadline, files } = draft;
  const now = Date.now();
  const warnings = await warningsAboutFiles(draft);
  const better = betterAttempt(await attemptsOf(draft), deadline, now);
  const costsMarks = better !== undefined && penaltyAt(deadline, now) < 1;
  if (isLateAt(deadline, now)) {
    const other = better && `${receiptCode(better)} (${describeLateness(deadline, better.time)})`;
    const effect = costsMarks
      ? ` It would count in place of ${other}.`
      : ` ${other} would still count.`;
    warnings.push(`This is ${describeLateness(deadline, now)}.${better ? effect : ""}`);
  }
  const lines = [
    `${published.title}, to ${course.owner.login} in ${course.folder}:`,
    ...table(Array.from(files, ([name, { bytes }]) => [name, formatSize(bytes.length)])),
    describeDeadline(deadline),
  ];
  const soon = now + URGENT_MS;
  const isUrgent =
    isLateAt(deadline, soon) !== isLateAt(deadline, now) ||
    penaltyAt(deadline, soon) > penaltyAt(deadline, now);
  return { lines, warnings, folder: work.folder, isUrgent, costsMarks };
}

export interface SubmitRequest {
  readonly folder: string;
  /** The student has agreed to what `Preview.costsMarks` means. */
  readonly mayCostMarks?: boolean;
}

export async function submit({ folder, mayCostMarks }: SubmitRequest): Promise<Report> {
  const draft = await readDraft(folder);
  const { course, published, deadline, files } = draft;
  const attempts = await attemptsOf(draft);
  const sent = Date.now();
  if (!mayCostMarks && betterAttempt(attempts, deadline, sent) && penaltyAt(deadline, sent) < 1) {
    throw new UserError(`Nothing was handed in: it is now ${describeLateness(deadline, sent)}.`, {
      hint: "Your earlier attempt counts. Submit again if this one should take its place.",
    });
  }
  const attempt = attempts.length + 1;
  if (attempt > MAX_ATTEMPTS) {
    throw new UserError(`You have handed ${published.title} in ${MAX_ATTEMPTS} times.`, {
      hint: "That is the limit. Ask your teacher.",
    });
  }
  const handIn: HandIn = { sent, files: pack(files) };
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

/** The attempt that counts so far, if it loses less to lateness than one at `time` would. */
function betterAttempt(
  attempts: readonly CheckedReceipt[],
  deadline: Deadline,
  time: number,
): CheckedReceipt | undefined {
  const counted = countedAttempt(attempts, deadline);
  const isBetter = counted && penaltyAt(deadline, counted.time) < penaltyAt(deadline, time);
  return isBetter ? counted : undefined;
}

async function attemptsOf({ course, published }: Draft): Promise<CheckedReceipt[]> {
  const receipts = await myReceipts(course, published.name).catch(() => []);
  return receipts.filter(({ isThere }) => isThere);
}
