import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { describeError, UserError } from "../base/errors.ts";
import { printable } from "../base/graphemes.ts";
import {
  describeResult,
  isFailure,
  runTests,
  tally,
  type TestResult,
  type TestRun,
} from "../course/tests/index.ts";
import { NO_TESTS_HINT, projectOf } from "../course/tests/project.ts";
import { openLocalWorkspace } from "../workspace/local/index.ts";
import { cannotReach } from "./paths.ts";
import { projectRootFor } from "./project-root.ts";

interface Request {
  readonly dir?: string;
  readonly only?: readonly string[];
  readonly json?: boolean;
}

const JSON_VERSION = 1;
const [PASSED, FAILED, NOT_RUN] = [0, 1, 2];
const INDENT = "     ";

function folderOf(dir: string): string {
  try {
    if (fs.statSync(dir).isDirectory()) return projectOf(fs.realpathSync(dir));
  } catch (cause) {
    throw cannotReach(`test ${dir}`, cause);
  }
  throw new UserError(`Could not test ${dir}: it is a file.`, {
    hint: `Name a folder, or one test with --only ${path.parse(dir).name}.`,
  });
}

/** Prints each result as it comes. A failure that has been described is not described again. */
function printer(): (result: TestResult) => void {
  const { stdout, env } = process;
  const color = stdout.isTTY && !env.NO_COLOR && env.TERM !== "dumb";
  const style = { cwd: process.cwd(), columns: (stdout.columns || 100) - INDENT.length };
  const firstWith = new Map<string, string>();
  return (result) => {
    const isPass = result.status === "passed";
    const [word, code] = isPass ? ["ok", 32] : isFailure(result) ? ["FAIL", 31] : ["skip", 33];
    const mark = (result.status === "fault" ? "ERR" : word).padEnd(INDENT.length);
    let text = describeResult(
      isPass ? { ...result, summary: "", parts: [] } : result,
      style,
    ).trim();
    const name = printable(result.name).replaceAll("\n", " ");
    if (firstWith.has(text)) text = isPass ? "" : `The same as for ${firstWith.get(text)}.`;
    else firstWith.set(text, name);
    const details = text && `${text.replace(/^/gm, INDENT)}\n`;
    stdout.write(`${color ? `\x1b[${code}m${mark}\x1b[m` : mark}${name}\n${details}`);
  };
}

/** A test that the machine could not run is no pass. One that cannot be honoured is only named. */
function exitCodeOf({ results }: TestRun): number {
  const some = (status: string): boolean => results.some((each) => each.status === status);
  const ran = results.some(({ status }) => !["unbuilt", "skipped", "fault"].includes(status));
  if (!ran) return NOT_RUN;
  return results.some(isFailure) || some("fault") ? FAILED : PASSED;
}

function jsonOf({ folder, tests, results, notes }: TestRun): object {
  const entries = new Map(tests.map((each) => [each.name, each]));
  const scored = results.map((result) => {
    const { format, hidden, points = 1 } = entries.get(result.name) ?? {};
    const message = describeResult(result, { cwd: folder });
    return { ...result, format, hidden, points, score: result.share * points, message };
  });
  const passed = results.filter(({ status }) => status === "passed").length;
  return { folder, passed, failed: results.filter(isFailure).length, notes, tests: scored };
}

async function run({ dir = ".", only, json }: Request, signal: AbortSignal): Promise<TestRun> {
  const folder = folderOf(dir);
  const root = projectRootFor(folder);
  // A Makefile above the folder is no part of what is tested, unless a project says so.
  const workspace = await openLocalWorkspace(fs.existsSync(path.join(root, ".c9")) ? root : folder);
  try {
    const done = await runTests(workspace, folder, {
      only,
      signal,
      onResult: json ? undefined : printer(),
    });
    if (done.tests.length > 0) return done;
    throw new UserError(`There are no tests in ${folder}.`, {
      hint: done.notes.join(" ") || NO_TESTS_HINT,
    });
  } finally {
    await workspace.close();
  }
}

export async function test(request: Request): Promise<number> {
  const stopper = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => stopper.abort(signal));
  }
  process.stdout.on("error", () => stopper.abort("SIGPIPE"));
  const printJson = (body: object): void =>
    console.log(JSON.stringify({ version: JSON_VERSION, ...body }, null, 2));
  try {
    const done = await run(request, stopper.signal);
    if (request.json) printJson(jsonOf(done));
    else {
      console.log(
        printable([...done.notes.map((note) => `Note: ${note}`), tally(done.results)].join("\n")),
      );
    }
    return exitCodeOf(done);
  } catch (error) {
    if (stopper.signal.aborted) {
      return 128 + os.constants.signals[stopper.signal.reason as NodeJS.Signals];
    }
    if (request.json) printJson({ error: describeError(error), tests: [] });
    process.stderr.write(`tty9: ${printable(describeError(error))}\n`);
    return NOT_RUN;
  }
}
