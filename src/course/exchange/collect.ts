// Opens what students handed in. One student's bad entry costs nobody else anything.
import { messageOf, UserError } from "../../base/errors.ts";
import { count, valueAt } from "../../base/values.ts";
import { accountsOf, type Account } from "./accounts.ts";
import { Collection, type Attempt } from "./collection.ts";
import { openCourse, staffMember, type Course } from "./course.ts";
import { countedAttempt, deadlineWith, describeLateness, extensionsOf } from "./deadlines.ts";
import { isLateAt, penaltyAt, type Deadline } from "./deadlines.ts";
import { listEntries, readEntry, type Entry } from "./drop-box.ts";
import { warningsAbout } from "./exposure.ts";
import { MAX_HAND_IN_BYTES, sizeOf, unpack, type Files } from "./files.ts";
import { courseKeys, type KeyPair } from "./keys.ts";
import { requirePublished, type Published } from "./published.ts";
import { receiptCode } from "./receipts.ts";
import { formatTime, listOf, table, type Report } from "./report.ts";
import { MB } from "./stored.ts";
import { MAX_ATTEMPTS } from "./submit.ts";

/** Of one student's attempts that do not count. Past it they stay in the course's folder only. */
const MAX_KEPT_BYTES = 64 * MB;
/** A flood of bad entries must not hide the other students' lines. */
const WARNINGS_PER_STUDENT = 5;
/** More than the clocks of two machines differ by. */
const CLOCK_SLACK_MS = 5 * 60_000;

export interface CollectRequest {
  readonly course: string;
  readonly name: string;
  readonly folder: string;
  /** Where a student has an attempt that was on time, it counts in place of a late one. */
  readonly preferOnTime?: boolean;
}

interface Context extends Pick<CollectRequest, "preferOnTime"> {
  readonly course: Course;
  readonly published: Published;
  readonly keys: readonly KeyPair[];
  readonly collection: Collection;
}

export async function collect(request: CollectRequest): Promise<Report> {
  const course = await openCourse(request.course);
  const keys = await courseKeys(course);
  const published = await requirePublished(course, request.name);
  const extensions = await extensionsOf(course, published, keys);
  const entries = await listEntries(course, "hand-ins", published.name);
  const about = { courseId: course.id, assignment: published.name };
  const collection = await Collection.open(request.folder, about);
  const context = { course, published, keys, collection, preferOnTime: request.preferOnTime };

  const enrolled = await listEntries(course, "students");
  const everyone = [...entries, ...enrolled, ...collection.students.values()];
  const accounts = [...(await accountsOf(everyone.map(({ uid }) => uid))).values()];
  const [rows, absent]: [string[][], string[]] = [[], []];
  const warnings = await warningsAbout(course);
  for (const account of accounts.sort((a, b) => a.login.localeCompare(b.login))) {
    const deadline = deadlineWith(published, extensions.get(account.uid));
    const student = new StudentsAttempts(context, account, deadline);
    const row = await student.collect(entries.filter(({ uid }) => uid === account.uid));
    if (row) rows.push(row);
    else if (!staffMember(course, account.uid)) absent.push(account.login);
    warnings.push(...student.warnings);
  }
  await collection.save();
  const lines = [
    `Collected ${published.title} from ${count(rows.length, "student")} into ${request.folder}.`,
    ...table(rows),
    ...(absent.length > 0 ? [`Nothing from: ${listOf(absent)}.`] : []),
  ];
  return { lines, warnings };
}

interface Candidate {
  readonly hash: string;
  readonly time: number;
  readonly entry?: Entry;
  /** Set once the collection has its files. */
  kept?: Attempt;
}

class StudentsAttempts {
  readonly #warnings: string[] = [];
  #keptBytes = 0;

  constructor(
    private readonly context: Context,
    private readonly account: Account,
    private readonly deadline: Deadline,
  ) {}

  get warnings(): string[] {
    const more = this.#warnings.length - WARNINGS_PER_STUDENT;
    const shown = this.#warnings.slice(0, WARNINGS_PER_STUDENT);
    if (more > 0) shown.push(`and ${count(more, "more warning")}.`);
    return shown.map((warning) => `${this.account.login}: ${warning}`);
  }

  /** Gives the student's row of the report, unless they have no attempt. */
  async collect(entries: readonly Entry[]): Promise<string[] | undefined> {
    const { account, deadline } = this;
    const { collection } = this.context;
    let candidates = await this.#candidates(entries);
    let counted: Candidate | undefined;
    while ((counted = this.#choose(candidates)) && !(await this.#keep(counted))) {
      candidates = candidates.filter((each) => each !== counted);
    }
    if (!counted?.kept) return undefined;
    for (const other of candidates.toReversed()) {
      if (this.#keptBytes <= MAX_KEPT_BYTES) await this.#keep(other);
    }
    if (this.#keptBytes > MAX_KEPT_BYTES) {
      this.#warnings.push("not all earlier attempts are copied.");
    }
    const { receipt, hash, submitted, files } = counted.kept;
    const attempts = candidates.flatMap(({ kept }) => kept ?? []);
    await collection.choose(account.login, counted.kept);
    collection.students.set(account.login, {
      submitted,
      due: deadline.due && new Date(deadline.due.at).toISOString(),
      penalty: penaltyAt(deadline, counted.time),
      ...{ name: account.fullName, uid: account.uid, receipt, hash, attempts },
    });
    const missing = this.context.published.files.filter((name) => !files.includes(name));
    const remarks = [
      describeLateness(deadline, counted.time),
      deadline.isExtended && "extended",
      attempts.length > 1 && `attempt ${attempts.indexOf(counted.kept) + 1} of ${attempts.length}`,
      missing.length > 0 && `without ${listOf(missing)}`,
    ];
    const when = formatTime(counted.time, deadline.due);
    return [account.login, receipt, when, remarks.filter(Boolean).join(", ")];
  }

  /** An attempt that an earlier collection saw keeps its time, whatever became of its entry. */
  async #candidates(entries: readonly Entry[]): Promise<Candidate[]> {
    const { collection } = this.context;
    const { login } = this.account;
    if (entries.length > MAX_ATTEMPTS) {
      this.#warnings.push(`only the first ${MAX_ATTEMPTS} of ${entries.length} entries are read.`);
    }
    const byHash = new Map<string, Candidate>();
    // A classmate's links to one entry have no stamps, and must not crowd out the student's next.
    const ranked = entries.toSorted((a, b) => Number(!a.touched) - Number(!b.touched));
    for (const entry of ranked.slice(0, MAX_ATTEMPTS)) byHash.set(entry.hash, { ...entry, entry });
    for (const kept of collection.students.get(login)?.attempts ?? []) {
      if (!(await collection.has(login, kept))) continue;
      byHash.set(kept.hash, { hash: kept.hash, time: Date.parse(kept.submitted), kept });
    }
    return [...byHash.values()].sort((a, b) => a.time - b.time);
  }

  #choose(candidates: readonly Candidate[]): Candidate | undefined {
    const onTime = candidates.findLast(({ time }) => !isLateAt(this.deadline, time));
    return (this.context.preferOnTime && onTime) || countedAttempt(candidates, this.deadline);
  }

  /** Gives whether the collection now has it. A fault of the teacher's own disk is thrown. */
  async #keep(candidate: Candidate): Promise<boolean> {
    if (!candidate.entry || candidate.kept) return true;
    const receipt = receiptCode(candidate);
    const files = await this.#open(candidate.entry).catch((error: unknown) => {
      this.#warnings.push(`${receipt} is refused: ${messageOf(error).replace(/\.$/, "")}.`);
    });
    if (!files) return false;
    const submitted = new Date(candidate.time).toISOString();
    const attempt = { receipt, hash: candidate.hash, submitted, files: [...files.keys()] };
    await this.context.collection.keep(this.account.login, attempt, files);
    this.#keptBytes += sizeOf(files);
    candidate.kept = attempt;
    return true;
  }

  async #open(entry: Entry): Promise<Files> {
    const { course, published, keys } = this.context;
    const body = await readEntry(course, entry, keys);
    const files = unpack(valueAt(body, ["files"]));
    if (sizeOf(files) > MAX_HAND_IN_BYTES) throw new UserError("it is too large");
    const receipt = receiptCode(entry);
    // Any other file could take the place of one of the teacher's.
    const others = [...files.keys()].filter((name) => !published.files.includes(name));
    for (const name of others) files.delete(name);
    if (others.length > 0) {
      this.#warnings.push(`${receipt}: not asked for, and left out: ${listOf(others)}.`);
    }
    this.#checkTime(entry, valueAt(body, ["sent"]));
    return files;
  }

  /** Warns where the time that counts and another are on two sides of the deadline. */
  #checkTime(entry: Entry, sent: unknown): void {
    const { time, touched = time } = entry;
    const crosses = (from: number, to: number): boolean =>
      from < to - CLOCK_SLACK_MS && !isLateAt(this.deadline, from) && isLateAt(this.deadline, to);
    const at = (moment: number): string => formatTime(moment, this.deadline.due);
    const receipt = receiptCode(entry);
    if (typeof sent === "number" && sent > 0 && crosses(sent, time)) {
      this.#warnings.push(
        `${receipt} says that it was sent on ${at(sent)}, but counts from ${at(time)}, ` +
          "when its file was last touched.",
      );
    } else if (crosses(time, touched)) {
      this.#warnings.push(
        `${receipt} counts from ${at(time)}, when its content was fixed, ` +
          `but its file was placed or touched on ${at(touched)}.`,
      );
    }
  }
}
