// From what a process did to a test's result.
import path from "node:path/posix";
import { count } from "../../base/values.ts";
import { ProblemWatcher } from "../../run/diagnostics/index.ts";
import type { Problem } from "../../run/problem.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { findDifference } from "./difference.ts";
import { readReport, type Report } from "./frameworks.ts";
import { readMarks } from "./harness.ts";
import { textOf } from "./text.ts";
import type {
  Difference,
  Launcher,
  Outcome,
  ReadyTarget,
  TestCase,
  TestLimits,
  TestResult,
} from "./types.ts";
import { validate } from "./validator.ts";

export interface JudgeOptions {
  /**
   * Explains a crash, and reads the files that a test expects. It runs addr2line and gdb on what
   * the program left, so it should be as isolated as the program was.
   */
  readonly workspace?: Workspace;
  /** Runs a test's filter or validator, which is given the expected output. */
  readonly launchFilter?: Launcher;
  /** Looks for notes, such as leaks, after a test that passed too. */
  readonly withNotes?: boolean;
}

type Verdict = Pick<TestResult, "status" | "summary"> & Partial<TestResult>;

const KEPT_BYTES = 2000;
const MAX_PARTS = 500;
const SIGXCPU = 128 + 24;

const LIMITS: Record<keyof TestLimits, (limit: number) => string> = {
  seconds: (limit) => `Still running after ${limit} s of CPU time`,
  realSeconds: (limit) => `Still running, or waiting, after ${limit} s`,
  memoryMB: (limit) => `Used more than ${limit} MB of memory`,
  outputKB: (limit) => `Printed more than ${limit} KB`,
  processes: (limit) => `Started more than ${limit} processes and threads`,
  diskMB: (limit) => `Wrote more than ${limit} MB to files`,
};

/** The start of a text, marked where it is cut. */
export function startOf(bytes: Buffer): string | undefined {
  if (bytes.length <= KEPT_BYTES) return textOf(bytes) || undefined;
  return `${textOf(bytes.subarray(0, KEPT_BYTES + 3)).slice(0, -3)}…`;
}

/** The last lines tell why a program ended. */
function endOf(bytes: Buffer): string | undefined {
  if (bytes.length <= KEPT_BYTES) return startOf(bytes);
  return `…${textOf(bytes.subarray(-KEPT_BYTES - 3)).slice(3)}`;
}

async function differenceIn(
  { expected, limits, env = {} }: TestCase,
  { cwd }: ReadyTarget,
  { stdout, stderr }: Outcome,
  { workspace, launchFilter }: JudgeOptions,
): Promise<Difference | undefined> {
  const filtered = async (input: Buffer): Promise<Buffer> => {
    if (!expected.filter || !launchFilter) return input;
    const outcome = await launchFilter({ command: expected.filter, cwd, env, input, limits });
    if (outcome.status.code === 0) return outcome.stdout;
    throw new Error(
      `The filter for its output failed: ${startOf(outcome.stderr) ?? outcome.status.code}`,
    );
  };
  const compare = async (
    stream: string,
    wanted: Buffer | undefined,
    got: Buffer,
  ): Promise<Difference | undefined> => {
    if (!wanted) return undefined;
    if (wanted.length > 0 && got.length > 0) {
      [wanted, got] = [await filtered(wanted), await filtered(got)];
    }
    return findDifference(stream, wanted, got, expected.rules);
  };
  let found = await compare("output", expected.stdout, stdout);
  found ??= await compare("error output", expected.stderr, stderr);
  for (const [name, content] of Object.entries(expected.files ?? {})) {
    if (found) break;
    if (!workspace) throw new Error(`There is no way to read ${name}.`);
    const maxBytes = content.length + limits.outputKB * 1024;
    const actual = await workspace.fs.readFile(path.join(cwd, name), { maxBytes }).catch(() => {});
    found = await compare(`file ${name}`, content, actual ?? Buffer.alloc(0));
    if (found && !actual) found = { ...found, hint: "The file is missing, or far too large." };
  }
  return found && expected.caveat ? { ...found, hint: expected.caveat } : found;
}

/** Many outputs may be right, so no difference from the expected one is shown. */
async function verdictOfValidator(
  { expected: { validator, stdout: answer }, input }: TestCase,
  { cwd }: ReadyTarget,
  { stdout: output }: Outcome,
  { launchFilter: launch }: JudgeOptions,
): Promise<Verdict | undefined> {
  if (!validator || !answer) return undefined;
  if (!launch) throw new Error("There is no way to run the problem's validator.");
  const reason = await validate({ launch, cwd }, validator, { input, answer, output });
  if (reason === undefined) return undefined;
  return {
    status: "failed",
    summary: `The validator refused the output${reason && `: ${reason}`}`,
  };
}

function summaryOf({ stream, line, expected, actual }: Difference): string {
  if (!actual) {
    return line === 0 ? `The ${stream} is empty` : `The ${stream} ends after line ${line}`;
  }
  if (expected) return `The ${stream} differs on line ${line + 1}`;
  return line === 0
    ? `The ${stream} should be empty`
    : `The ${stream} should end after line ${line}`;
}

function verdictOnEnd({ limits }: TestCase, outcome: Outcome): Verdict | undefined {
  const { code, signal } = outcome.status;
  const exceeded = outcome.exceeded ?? (code === SIGXCPU ? "seconds" : undefined);
  if (exceeded) {
    const status = /seconds$/i.test(exceeded) ? "timeout" : "limit";
    return { status, summary: LIMITS[exceeded](limits[exceeded]) };
  }
  return signal ? { status: "crashed", summary: `Ended by ${signal}` } : undefined;
}

function verdictOnCode({ expected }: TestCase, { status: { code } }: Outcome): Verdict | undefined {
  if (expected.code === undefined || expected.code === code) return undefined;
  return { status: "failed", summary: `Exited with code ${code}, not ${expected.code}` };
}

function verdictOnReport(report: Report | undefined, quitEarly: boolean): Verdict | undefined {
  const failed = report?.parts.filter(({ status }) => status === "failed") ?? [];
  const [first] = failed;
  if (quitEarly) {
    return { status: "failed", summary: "The program exited before the test had finished" };
  }
  if (first) {
    const others = failed.length > 1 ? ` and ${count(failed.length - 1, "other")}` : "";
    return { status: "failed", summary: `${first.name}${others} failed`, place: first.place };
  }
  if (report?.cutShort) return { status: "failed", summary: report.cutShort };
  return report?.planned === 0 ? { status: "skipped", summary: "It holds no tests" } : undefined;
}

/** A test program that fails earns a part of its points, if it said how many tests it holds. */
function shareOf(report: Report | undefined): number {
  if (!report?.planned) return 0;
  const number = (wanted: string): number =>
    report.parts.filter(({ status }) => status === wanted).length;
  const share = (number("passed") + (report.unnamed ?? 0)) / (report.planned - number("skipped"));
  // With every part passed, something else failed it, and that cannot be weighed.
  return share < 1 ? Math.max(0, share) : 0;
}

function problemsOf(
  workspace: Workspace,
  built: ReadyTarget,
  outcome: Outcome,
): Promise<Problem[]> {
  const { program, cwd } = built;
  const watcher = new ProblemWatcher(workspace, {
    cwd,
    built: program ? { ...built, program } : undefined,
  });
  watcher.write(outcome.stderr);
  return watcher.finish(outcome.status);
}

/** `built.env` must be that of the launch. It rejects only for a fault of the machine. */
export async function judge(
  test: TestCase,
  built: ReadyTarget,
  marked: Outcome,
  options: JudgeOptions,
): Promise<TestResult> {
  const { outcome, endedEarly } = readMarks(marked);
  const { workspace, withNotes } = options;
  const report =
    test.format === "program" ? readReport(textOf(outcome.stdout), built.cwd) : undefined;
  const ending = verdictOnEnd(test, outcome);
  const isCompared = !ending && !test.expected.validator;
  const difference = isCompared ? await differenceIn(test, built, outcome, options) : undefined;
  // Output that stops short, beside an error message, is only the error's effect.
  const gaveUp = !difference?.actual && outcome.stderr.length > 0;
  const verdict =
    ending ??
    verdictOnReport(report, endedEarly && outcome.status.code === 0) ??
    (gaveUp ? verdictOnCode(test, outcome) : undefined) ??
    (difference && { status: "failed" as const, summary: summaryOf(difference), difference }) ??
    verdictOnCode(test, outcome) ??
    (await verdictOfValidator(test, built, outcome, options));
  const problems =
    workspace && (verdict || withNotes) ? await problemsOf(workspace, built, outcome) : [];
  const known = {
    name: test.name,
    ms: outcome.ms,
    ...(report && { parts: report.parts.slice(0, MAX_PARTS) }),
    ...(problems.length > 0 && { problems }),
  };
  if (!verdict) return { ...known, status: "passed", summary: "Passed", share: 1 };
  return {
    ...known,
    share: shareOf(report),
    args: test.command ? undefined : test.args,
    command: test.command,
    input: startOf(test.input),
    stdout: report ? undefined : (test.command ? endOf : startOf)(outcome.stdout),
    stderr: endOf(outcome.stderr),
    ...verdict,
    ...explained(verdict, problems),
  };
}

/** A crash is the cause of whatever else went wrong, also where a shell has hidden its signal. */
function explained({ status }: Verdict, problems: readonly Problem[]): Partial<Verdict> {
  const error = problems.find(({ severity }) => severity === "error");
  if (!error) return {};
  const { phase, message, place } = error;
  if (status === "timeout") {
    const explanation =
      "Look for a loop that never ends, such as one that reads past the input's end.";
    const stop = { ...error, message: "It was stopped here", explanation, raw: undefined };
    return { place, problems: place && [stop] };
  }
  if (status === "limit") return { place };
  if (phase === "build") {
    return { status: "unbuilt", summary: message, place, difference: undefined };
  }
  const isAssertion = /^Assertion /.test(message);
  return {
    status: isAssertion ? "failed" : "crashed",
    summary: message,
    place,
    difference: undefined,
  };
}
