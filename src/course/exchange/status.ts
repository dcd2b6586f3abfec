// Where things stand: deadlines, receipts and marks for a student, and counts for the staff.
import fs from "node:fs/promises";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { describeError, UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { formatDue } from "../due.ts";
import { describeFeedback, type Feedback } from "../grading/feedback.ts";
import { accountsOf } from "./accounts.ts";
import { COURSE_FILE, openCourse, staffMember, type Course } from "./course.ts";
import { countedAttempt, describeDeadline, describeLateness } from "./deadlines.ts";
import { extensionsOf, myDeadline } from "./deadlines.ts";
import { readWork } from "./draft.ts";
import { listEntries } from "./drop-box.ts";
import { warningsAbout } from "./exposure.ts";
import { courseKeys } from "./keys.ts";
import { myMarks } from "./marks.ts";
import { topicFolders } from "./posts.ts";
import { allPublished, getCommand, requirePublished, type Published } from "./published.ts";
import { hashesOf, myReceipts, receiptCode, receiptsFolder } from "./receipts.ts";
import { formatBriefly, formatTime, table, type Report } from "./report.ts";
import { enrol, myCourses } from "./students.ts";
import { courseOf, findWorkFolder, type WorkFolder } from "./work-folder.ts";

/** What the IDE keeps on the screen for one copy of an assignment. */
export interface Standing {
  readonly folder: string;
  readonly course: string;
  readonly name: string;
  readonly title: string;
  readonly due?: { readonly at: number; readonly text: string };
  readonly isHandedIn: boolean;
  readonly isCorrected: boolean;
  readonly marks?: { readonly time: number; readonly feedback: Feedback };
  /** A change in one of these folders may change any of this. */
  readonly watch: readonly string[];
}

export async function standingOf(start: string): Promise<Standing | undefined> {
  const work = await findWorkFolder(start);
  if (!work) return undefined;
  const course = await courseOf(work);
  const published = await requirePublished(course, work.assignment);
  const { name, title } = published;
  const { due } = await myDeadline(course, published);
  const marks = await myMarks(course, name);
  const topics = ["assignments", "extensions", "marks"] as const;
  const posted = await Promise.all(topics.map((topic) => topicFolders(course, topic)));
  return {
    ...{ folder: work.folder, course: course.folder, name, title },
    due: due && { at: due.at, text: formatBriefly(due) },
    isHandedIn: (await myReceipts(course, name)).some(({ isThere }) => isThere),
    isCorrected: work.revision !== published.revision,
    marks: marks && { time: marks.time, feedback: marks.body },
    watch: [course.folder, ...posted.flat(), receiptsFolder(course, name)],
  };
}

/** Of the copy or the course that `folder` is. Anywhere else, of all this account's courses. */
export async function status(request: { folder: string; isNamed?: boolean }): Promise<Report> {
  const { folder } = request;
  const work = await findWorkFolder(folder);
  if (work) {
    const course = await courseOf(work);
    // A student who has lost their key gets a new one here, and the marks can be returned again.
    const warnings = await enrol(course);
    const published = await requirePublished(course, work.assignment);
    return { lines: await describeOwn(course, published, work), warnings };
  }
  const isCourse = await fs.lstat(path.join(folder, COURSE_FILE)).catch(() => undefined);
  if (isCourse) return describeCourse(await openCourse(folder));
  const links = request.isNamed ? [] : await myCourses();
  if (links.length === 0) {
    throw new UserError(`${folder} is neither a course nor a copy of an assignment.`, {
      hint: "Name one: tty9 course status DIR",
    });
  }
  const [lines, warnings]: [string[], string[]] = [[], []];
  for (const link of links) {
    const report = await courseOf(link)
      .then(describeCourse)
      .catch((error: unknown): Report => ({ lines: [], warnings: [describeError(error)] }));
    lines.push(...(lines.length > 0 ? [""] : []), ...report.lines);
    warnings.push(...report.warnings);
  }
  return { lines, warnings };
}

async function describeCourse(course: Course): Promise<Report> {
  const isStaff = staffMember(course) !== undefined;
  const all = await allPublished(course);
  const staff = course.staff.map(({ login }) => login).join(", ");
  const lines = [`${course.title}, in ${course.folder}. Staff: ${staff}.`];
  if (all.length === 0) lines.push("No assignment has been published yet.");
  for (const published of all) {
    lines.push("", ...(await (isStaff ? describeForStaff : describeOwn)(course, published)));
  }
  return { lines, warnings: isStaff ? await warningsAbout(course) : [] };
}

async function describeForStaff(course: Course, published: Published): Promise<string[]> {
  const entries = await listEntries(course, "hand-ins", published.name);
  const students = new Set(entries.map(({ uid }) => uid)).size;
  const extensions = await extensionsOf(course, published, await courseKeys(course));
  const accounts = await accountsOf(extensions.keys());
  return [
    `${published.name}: ${published.title}`,
    describeDeadline({ ...published, isExtended: false }),
    `${count(entries.length, "hand-in")} from ${count(students, "student")}.`,
    ...table(
      Array.from(extensions, ([uid, due]) => [
        accounts.get(uid)!.login,
        `has until ${formatDue(due)}`,
      ]),
    ),
  ];
}

async function describeOwn(
  course: Course,
  published: Published,
  work?: WorkFolder,
): Promise<string[]> {
  const { name, title } = published;
  const deadline = await myDeadline(course, published);
  const receipts = await myReceipts(course, name);
  const valid = receipts.filter(({ isThere }) => isThere);
  const counted = countedAttempt(valid, deadline);
  const rows = receipts.map((receipt) => {
    const remarks = receipt.isThere
      ? [describeLateness(deadline, receipt.time), receipt === counted && "counts"]
      : ["NO LONGER IN THE COURSE'S FOLDER"];
    const when = formatTime(receipt.time, deadline.due);
    return [receiptCode(receipt), when, remarks.filter(Boolean).join(", ")];
  });
  const lines = [
    `${name}: ${title}`,
    describeDeadline(deadline),
    rows.length > 0 ? "Handed in:" : "Not handed in.",
    ...table(rows),
  ];
  if (work && counted) {
    const now = await readWork(work.folder, published).then(hashesOf, () => undefined);
    if (!isDeepStrictEqual(now, counted.files)) lines.push("Your files have changed since.");
  }
  if (work && work.revision !== published.revision) {
    lines.push(`It has been corrected. To merge that in: ${getCommand(course, name)}`);
  }
  const feedback = (await myMarks(course, name))?.body;
  if (!feedback) return lines;
  return work
    ? [...lines, "", ...describeFeedback(feedback).trimEnd().split("\n")]
    : [...lines, `Marked: ${feedback.score} of ${feedback.maxScore}.`];
}
