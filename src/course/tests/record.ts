// Makes a pair of a run that the user has seen.
import path from "node:path/posix";
import { UserError } from "../../base/errors.ts";
import { stemOf } from "../../run/c/layout.ts";
import { quote } from "../../run/expand/shell.ts";
import { readLimits } from "../../run/limits.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { limitsWith } from "../assignment.ts";
import { type BuildOptions, buildTarget } from "./build.ts";
import { isTeachers, TestFiles } from "./files.ts";
import { findTests } from "./find.ts";
import { programTarget } from "./formats/pairs.ts";
import { workspaceLauncher } from "./launcher.ts";
import { chooseProgram, findCandidates } from "./program.ts";
import { nearestProject } from "./project.ts";
import { asUnixText, textOf } from "./text.ts";
import type { Outcome, Suite } from "./types.ts";
import { openWorkFolder } from "./work-folder.ts";

export interface PastRun {
  readonly file: string;
  readonly args: readonly string[];
  readonly input: Buffer;
  /** What its terminal showed: both streams, and the echo of the input. */
  readonly transcript: string;
}

/** Where a new test for a program belongs. */
export interface NewTestPlace {
  readonly folder: string;
  /** From `folder`. */
  readonly program: string;
  /** The folder for the pair. */
  readonly tests: string;
}

export interface SavedTest {
  readonly answer: string;
  /** Why the user should look at the answer before they trust it. */
  readonly doubt?: string;
}

const ENDINGS = ["in", "out", "ans", "args", "code"];
/** A run's transcript holds only its end. */
const CHECKED_LENGTH = 64 * 1024;

/** The nearest project whose program this is, or else the file's own folder. */
export async function placeForTest(workspace: Workspace, file: string): Promise<NewTestPlace> {
  const own = path.dirname(file).replace(/\/src$/, "");
  const near = (await nearestProject(workspace, own)) ?? own;
  const { assignment } = await findTests(workspace, near);
  const isTeacher = await isTeachers(new TestFiles(workspace.fs, near), assignment);
  const folder = assignment ? near : own;
  const files = new TestFiles(workspace.fs, folder);
  const candidates = await findCandidates(
    files,
    isTeacher ? ["solution", "starter"] : ["."],
    assignment?.files,
  );
  const ran = path.relative(folder, file).replace(isTeacher ? /^(solution|starter)\// : /^/, "");
  const usual = assignment?.program ?? chooseProgram(candidates, "");
  const program = assignment?.program ?? (candidates.includes(ran) ? ran : usual);
  if (!program || /^(tests?|hidden)\//.test(ran) || (ran.startsWith("test_") && ran !== program)) {
    throw new UserError(
      `Could not make a test of ${path.basename(file)}: it is not the project's program.`,
      {
        hint: "Run the file with the main function first.",
      },
    );
  }
  return {
    folder,
    program,
    tests: path.join(folder, "tests", program === usual ? "" : stemOf(program)),
  };
}

/** What is wrong with a name for a new test, if anything. */
export async function faultInName(
  { fs }: Workspace,
  { tests }: NewTestPlace,
  name: string,
): Promise<string | undefined> {
  if (!/^[\p{L}\p{N}_][\p{L}\p{N}_ .+-]{0,99}$/u.test(name)) return "Use letters, digits, - and _.";
  const names = (await fs.readdir(tests).catch(() => [])).map((entry) => entry.name.toLowerCase());
  const isTaken = ENDINGS.some((ending) => names.includes(`${name.toLowerCase()}.${ending}`));
  return isTaken ? "There is a test of that name already." : undefined;
}

export async function freeName({ fs }: Workspace, { tests }: NewTestPlace): Promise<string> {
  const numbers = (await fs.readdir(tests).catch(() => [])).map(({ name }) =>
    Number(/^(\d{1,9})\./.exec(name)?.[1] ?? 0),
  );
  return String(numbers.reduce((a, b) => Math.max(a, b), 0) + 1);
}

async function runAgain(
  workspace: Workspace,
  suite: Suite,
  program: string,
  run: PastRun,
  options: BuildOptions,
): Promise<Outcome> {
  const work = await openWorkFolder(workspace, suite, []);
  try {
    const built = await buildTarget(
      workspace,
      work.path,
      { ...programTarget(suite.assignment), file: program },
      options,
    );
    if (!built.ok) throw new UserError(`No test was saved: ${program} does not build now.`);
    const launch = workspaceLauncher(workspace, options.signal, await readLimits(workspace));
    const limits = suite.assignment?.limits ?? limitsWith();
    return await launch({
      ...built,
      command: [...built.command, ...run.args],
      input: run.input,
      limits,
    });
  } finally {
    await work.remove();
  }
}

/** The terminal mixed the output with other text, so each line must only be among it, in order. */
function wasShown(output: string, transcript: string): boolean {
  const plain = output.slice(-CHECKED_LENGTH).replace(/\x1b\[[\d;?]*[A-Za-z]/g, "");
  let at = 0;
  return Array.from(plain.replace(/[\s\p{C}]/gu, "")).every(
    (letter) => (at = transcript.indexOf(letter, at) + 1) > 0,
  );
}

/** It runs the program once more, since a terminal cannot tell output from errors and echo. */
export async function saveAsTest(
  workspace: Workspace,
  { folder, program, tests }: NewTestPlace,
  name: string,
  run: PastRun,
  options: BuildOptions = {},
): Promise<SavedTest> {
  const suite = await findTests(workspace, folder);
  const { status, stdout, exceeded } = await runAgain(workspace, suite, program, run, options);
  const hasEnded = !exceeded && !status.signal;
  const contents = {
    in: run.input,
    args: run.args.length > 0 ? `${run.args.map(quote).join(" ")}\n` : undefined,
    code: hasEnded && status.code !== 0 ? `${status.code}\n` : undefined,
    out: exceeded ? "" : stdout,
  };
  await workspace.fs.mkdir(tests);
  for (const [ending, content] of Object.entries(contents)) {
    if (content !== undefined) {
      await workspace.fs.writeFile(path.join(tests, `${name}.${ending}`), content);
    }
  }
  const answer = path.join(tests, `${name}.out`);
  if (!hasEnded) {
    return {
      answer,
      doubt: "The program does not finish with this input. Write the right output here.",
    };
  }
  if (wasShown(textOf(asUnixText(stdout)), run.transcript)) return { answer };
  return {
    answer,
    doubt: "The program printed something else this time. Check that this is right.",
  };
}
