// A student's own deadline, and what lateness costs. Only they and the staff see an extension.
import { UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { formatDue, latePenalty, parseDue, type Due, type LatePolicy } from "../due.ts";
import { accountNamed } from "./accounts.ts";
import { openCourse, type Course } from "./course.ts";
import { courseKeys, type KeyPair } from "./keys.ts";
import { post, readPosts } from "./posts.ts";
import { requirePublished, type Published } from "./published.ts";
import { formatSpan, type Report } from "./report.ts";
import { randomName } from "./stored.ts";
import { openRoster, postToStudent, readOwnPost, seal, unseal } from "./students.ts";

export interface Deadline {
  readonly due?: Due;
  readonly late?: LatePolicy;
  readonly isExtended: boolean;
}

interface Extension {
  readonly uid: number;
  /** Missing where the extension was withdrawn. */
  readonly due?: Due;
}

/** If the whole class is later given more time than an extension gave, the student has that too. */
export function deadlineWith({ due, late }: Published, extension?: Due): Deadline {
  const isExtended = due !== undefined && extension !== undefined && extension.at > due.at;
  return { due: isExtended ? extension : due, late, isExtended };
}

export async function myDeadline(course: Course, published: Published): Promise<Deadline> {
  const found = await readOwnPost<Extension>(course, "extensions", published.name);
  return deadlineWith(published, found?.body.due);
}

/** For the staff: by uid. */
export async function extensionsOf(
  course: Course,
  { name }: Published,
  keys: readonly KeyPair[],
): Promise<Map<number, Due>> {
  const extensions = new Map<number, Due>();
  for (const sealed of await readPosts<string>(course, "extensions", `${name}@staff-`)) {
    const { uid, due } = (await unseal<Extension>(sealed, keys)).body;
    if (due) extensions.set(uid, due);
    else extensions.delete(uid);
  }
  return extensions;
}

export interface ExtendRequest {
  readonly course: string;
  readonly name: string;
  readonly login: string;
  /** A date; a time and a zone are the deadline's unless given. `none` withdraws the extension. */
  readonly until: string;
}

export async function extend(request: ExtendRequest): Promise<Report> {
  const course = await openCourse(request.course);
  const keys = await courseKeys(course);
  const { name, due: usual } = await requirePublished(course, request.name);
  if (!usual) throw new UserError(`${name} has no deadline to extend.`);
  const { uid, login } = await accountNamed(request.login);
  const due = request.until === "none" ? undefined : parseUntil(request.until, usual);
  if (due && due.at <= usual.at) {
    throw new UserError(`${formatDue(due)} is not after the deadline, ${formatDue(usual)}.`);
  }
  const extension: Extension = { uid, due };
  const forStaff = await seal(extension, course.publicKey);
  await post(course, "extensions", `${name}@staff-${randomName()}`, forStaff);
  const publicKeys = await (await openRoster(course, keys))(uid);
  await postToStudent(course, "extensions", name, { uid, publicKeys }, extension);
  const unseen =
    `It counts, but ${login} has not got anything from the course yet and cannot be told. ` +
    "Run this again once they have.";
  return {
    lines: [`For ${login}, ${name} is due ${formatDue(due ?? usual)}.`],
    warnings: due && publicKeys.length === 0 ? [unseen] : [],
  };
}

function parseUntil(text: string, usual: Due): Due {
  const [, , usualTime] = formatDue(usual).split(" ");
  const [, date, time = usualTime] = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:]+))?$/.exec(text.trim()) ?? [];
  return parseDue(date ? `${date} ${time} ${usual.zone}` : text);
}

export function penaltyAt({ due, late }: Deadline, time: number): number {
  return due ? latePenalty(late, due.at, time) : 0;
}

export function isLateAt({ due, late }: Deadline, time: number): boolean {
  return due !== undefined && time > due.at + (late?.graceMinutes ?? 0) * 60_000;
}

/** Of attempts in the order of time: the last, but one that can earn nothing displaces no other. */
export function countedAttempt<Attempt extends { readonly time: number }>(
  attempts: readonly Attempt[],
  deadline: Deadline,
): Attempt | undefined {
  return attempts.findLast(({ time }) => penaltyAt(deadline, time) < 1) ?? attempts.at(-1);
}

export function describeDeadline({ due, late, isExtended }: Deadline): string {
  if (!due) return "There is no deadline.";
  const left = due.at - Date.now();
  const when = `${formatDue(due)}${isExtended ? " (your extension)" : ""}`;
  const sentences = [
    left >= 0 ? `Due ${when}, in ${formatSpan(left)}.` : `Was due ${when}.`,
    late?.percentPerDay && `Each day late costs ${late.percentPerDay}%.`,
    late?.maxDays === 0 && "Late work gets no marks.",
    late?.maxDays && `After ${count(late.maxDays, "day")} it gets no marks.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** `on time`, or `3 hours late, 10% off`. */
export function describeLateness(deadline: Deadline, time: number): string {
  if (!deadline.due) return "";
  if (!isLateAt(deadline, time)) return "on time";
  const penalty = Number((100 * penaltyAt(deadline, time)).toFixed(2));
  return `${formatSpan(time - deadline.due.at)} late${penalty > 0 ? `, ${penalty}% off` : ""}`;
}
