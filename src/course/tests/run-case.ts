import { describeError } from "../../base/errors.ts";
import { CRASH_REPORT_VARIABLE } from "../../run/checks/runtime/report.ts";
import { judge, type JudgeOptions } from "./judge.ts";
import type {
  BuiltTarget,
  FailedTarget,
  Launch,
  Launcher,
  ReadyTarget,
  TestCase,
  TestResult,
} from "./types.ts";

export interface CaseHost extends JudgeOptions {
  readonly launch: Launcher;
}

const MAX_BUILD_OUTPUT = 8000;
const NO_INPUT = Buffer.alloc(0);

function unbuilt({ name }: TestCase, { output, problems, isFault }: FailedTarget): TestResult {
  const errors = problems.filter(({ severity }) => severity === "error");
  const [first] = errors;
  const [line = "", ...more] = output.trim().split("\n");
  const isSentence = !first && more.length === 0;
  return {
    name,
    status: isFault ? "fault" : "unbuilt",
    share: 0,
    ms: 0,
    summary: isSentence ? line : `Did not build${first ? `: ${first.message}` : ""}`,
    place: first?.place,
    problems: errors.slice(0, 10),
    buildOutput: isSentence ? undefined : output.slice(0, MAX_BUILD_OUTPUT),
  };
}

/** The checks add to their report file, so each run has its own. */
function withOwnReport(built: ReadyTarget): ReadyTarget {
  const file = built.env[CRASH_REPORT_VARIABLE];
  const own = `${file}-${Math.random().toString(36).slice(2, 10)}`;
  return file ? { ...built, env: { ...built.env, [CRASH_REPORT_VARIABLE]: own } } : built;
}

function launchOf(test: TestCase, { command, argv0, cwd, env }: ReadyTarget): Launch {
  const what = test.command
    ? { command: test.command }
    : { command: [...command, ...test.args], argv0 };
  const { input, limits, stackMB } = test;
  return { ...what, cwd, env: { ...env, ...test.env }, input, limits, stackMB };
}

async function launchAndJudge(
  test: TestCase,
  built: ReadyTarget,
  host: CaseHost,
): Promise<TestResult> {
  if (test.setup) {
    const expected = { rules: test.expected.rules, code: test.expected.code };
    const setup = { ...test, command: test.setup, input: NO_INPUT, expected };
    const result = await judge(setup, built, await host.launch(launchOf(setup, built)), host);
    if (result.status !== "passed") {
      return { ...result, summary: `Setup failed: ${result.summary}` };
    }
  }
  return judge(test, built, await host.launch(launchOf(test, built)), host);
}

/** Never rejects: a launcher's failure is a result, with the status `fault`. */
export async function runCase(
  test: TestCase,
  built: BuiltTarget,
  host: CaseHost,
): Promise<TestResult> {
  const unrun = { name: test.name, share: 0, ms: 0 };
  if (test.unsupported) return { ...unrun, status: "skipped", summary: test.unsupported };
  if (test.expected.filter && !host.launchFilter) {
    return {
      ...unrun,
      status: "skipped",
      summary: "Its postprocess_output_command is not run here",
    };
  }
  if (!built.ok) return unbuilt(test, built);
  return launchAndJudge(test, withOwnReport(built), host).catch((error: unknown) => ({
    ...unrun,
    status: "fault",
    summary: describeError(error),
  }));
}
