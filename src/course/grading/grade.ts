// Grades a class: finds who needs it, has an executor run them, and writes the reports.
import fs from "node:fs";
import path from "node:path";
import { describeError, reasonFor, UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import { count } from "../../base/values.ts";
import { type BatchEvents, type Executor, isComplete, withHost } from "./batch.ts";
import { type Plan, readPlan } from "./plan.ts";
import { type ClassReport, withdrawGrades, withdrawReports, writeAllReports } from "./reports.ts";
import { faultOfAllBuilds } from "./solution.ts";
import {
  type GradeOptions,
  type GradingIndex,
  INDEX,
  type IndexedStudent,
  readRecord,
  readStored,
  recordFile,
  writeStored,
} from "./store.ts";
import { unpackDownload } from "./submissions/download.ts";
import { listSubmissions, type Submission, unwrap } from "./submissions/list.ts";
import { readWork } from "./submissions/read.ts";
import { gradeLocally } from "./workers.ts";

const DOWNLOAD = ".submissions";
const MAX_NAMED = 5;

export interface GradeRequest extends GradeOptions {
  readonly assignment: string;
  readonly submissions: string;
  readonly out: string;
  readonly jobs?: number;
  /** Builds and runs everything again. */
  readonly force?: boolean;
}

export interface GradeEvents extends BatchEvents {
  /** `pending` of `total` students need grading. */
  readonly onStart?: (pending: number, total: number) => void;
}

function realPathOf(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch (cause) {
    throw new UserError(`Could not read ${file}: ${reasonFor(cause)}.`, { cause });
  }
}

/** Only its owner can enter a new one: it holds everybody's marks. */
function openResults(folder: string, assignment: string, submissions: string): string {
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    // A teacher's own mkdir leaves it open to all. Its group may be the staff, and keeps its rights.
    const { mode, uid } = fs.statSync(folder);
    const isFresh = uid === process.getuid?.() && fs.readdirSync(folder).length === 0;
    if (isFresh && mode & 0o007) fs.chmodSync(folder, mode & 0o7770);
  } catch (cause) {
    throw new UserError(`Could not make ${folder}: ${reasonFor(cause)}.`, { cause });
  }
  const out = fs.realpathSync(folder);
  const hint = "Choose another folder for --out.";
  const inputs = ["starter", "solution", "tests", "hidden"].map((n) => path.join(assignment, n));
  if (out === submissions || out === assignment || inputs.some((each) => isWithin(each, out))) {
    throw new UserError(`${folder} holds what is to be graded.`, { hint });
  }
  const earlier = readStored<GradingIndex>(path.join(out, INDEX))?.assignment ?? assignment;
  if (path.basename(earlier) !== path.basename(assignment) && fs.existsSync(earlier)) {
    throw new UserError(`${folder} holds the results of another assignment, ${earlier}.`, { hint });
  }
  return out;
}

async function indexed({ student, parts }: Submission, plan: Plan): Promise<IndexedStudent> {
  try {
    const { digest, notes } = await readWork(parts, plan.wanted);
    return { ...student, digest, notes };
  } catch (error) {
    return { ...student, notes: [describeError(error)] };
  }
}

/** A second download may hold only the late work, or have other names for the same students. */
function notesOnAbsent(
  earlier: GradingIndex | undefined,
  submissions: readonly Submission[],
): string[] {
  const present = new Set(submissions.map(({ student }) => student.name));
  const absent = (earlier?.students ?? [])
    .map(({ name }) => name)
    .filter((name) => !present.has(name));
  if (absent.length === 0) return [];
  const names = `${absent.slice(0, MAX_NAMED).join(", ")}${absent.length > MAX_NAMED ? ", …" : ""}`;
  return [
    `The CSV leaves out ${count(absent.length, "student")} whom only the last run had: ${names}. Their folders are kept.`,
  ];
}

function forgetRuns(out: string, name: string): void {
  fs.rmSync(recordFile(out, name), { force: true });
  const folder = path.join(out, name);
  for (const each of fs.existsSync(folder) ? fs.readdirSync(folder) : []) {
    if (each.startsWith(".build-")) fs.rmSync(path.join(folder, each));
  }
}

/** The reports are written even where it rejects, for those who are graded by then. */
export async function grade(
  request: GradeRequest,
  events: GradeEvents,
  execute: Executor = gradeLocally,
): Promise<ClassReport> {
  const { isolate, showHidden, jobs } = request;
  const [assignment, submissions] = [
    realPathOf(request.assignment),
    realPathOf(request.submissions),
  ];
  const expose = request.expose?.map((folder) => realPathOf(folder) && path.resolve(folder));
  const plan = await withHost(assignment, (host) => readPlan(host, assignment));
  const out = openResults(request.out, assignment, submissions);

  const isDownload = fs.statSync(submissions).isFile();
  const top = isDownload ? path.join(out, DOWNLOAD) : submissions;
  const refusals = isDownload ? await unpackDownload(submissions, top) : [];
  const unpacked = unwrap(top, plan.wanted, isDownload);
  const listed = listSubmissions(unpacked, plan.wanted, out);
  const strays = listed.strays.map((name) => `Left out ${name}: it names no student.`);
  for (const note of [...plan.notes, ...refusals, ...strays]) events.onWarning?.(note);
  if (listed.submissions.length === 0) {
    throw new UserError(`${request.submissions} holds no submissions.`, {
      hint: "It needs a folder or an archive for each student, or a download from Canvas or Moodle.",
    });
  }

  const earlier = readStored<GradingIndex>(path.join(out, INDEX));
  for (const note of notesOnAbsent(earlier, listed.submissions)) events.onWarning?.(note);
  // What failed without a folder may pass with it.
  const force = request.force || expose?.some((folder) => !earlier?.expose?.includes(folder));

  const students: IndexedStudent[] = [];
  const pending: string[] = [];
  for (const submission of listed.submissions) {
    const student = await indexed(submission, plan);
    const { name, digest } = student;
    students.push(student);
    if (force) forgetRuns(out, name);
    if (!digest || isComplete(plan, readRecord(out, name, digest))) continue;
    pending.push(name);
    withdrawReports(out, name);
  }
  const tests = plan.cases.map(({ name, points, hidden, fingerprint }) => {
    return { name, points, hidden, fingerprint };
  });
  const options = { isolate, expose, showHidden };
  const index = {
    title: plan.title,
    assignment,
    submissions,
    unpacked,
    ...options,
    tests,
    hiddenFiles: plan.hiddenFiles,
    students,
  };
  withdrawGrades(out);
  writeStored(path.join(out, INDEX), index);

  events.onStart?.(pending.length, students.length);
  try {
    const batch = { assignment, submissions: unpacked, out, ...options, jobs, students: pending };
    if (pending.length > 0) await execute(batch, events);
    const fault = faultOfAllBuilds(plan, students, ({ name, digest = "" }) =>
      readRecord(out, name, digest),
    );
    for (const { name } of fault ? students : []) forgetRuns(out, name);
    if (fault) throw fault;
  } catch (error) {
    writeAllReports(out, index);
    throw error;
  }
  return writeAllReports(out, index);
}
