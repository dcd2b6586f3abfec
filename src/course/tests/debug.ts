// What the debugger needs to run one test.
import path from "node:path/posix";
import { UserError } from "../../base/errors.ts";
import type { BuildRequest } from "../../run/c/index.ts";
import { isSource } from "../../run/c/layout.ts";
import { parseCommandLine, takeRedirections } from "../../run/format/command-line.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { testRecipe, whyNoProgram } from "./build.ts";
import { spellCommand } from "./describe.ts";
import { TestFiles } from "./files.ts";
import { findTests } from "./find.ts";
import { chooseProgram, findCandidates } from "./program.ts";
import type { TestCase } from "./types.ts";
import { claimDebugFolder, openWorkFolder } from "./work-folder.ts";

/** Its files stay until the next is made, so that the run can be started again. */
export interface DebugPlan {
  readonly file: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  /** A file that holds the test's input. */
  readonly stdin: string;
  readonly test?: BuildRequest["test"];
}

const INTERPRETER = /^(python3?|node)$/;

/** The arguments that a test's own command gives the program, where it does nothing else. */
function startOf(test: TestCase): { program?: string; args: readonly string[]; stdin?: string } {
  const { command, args, target } = test;
  if (!command) return { args };
  // What comes before `&&` builds the program, as the debugger does for itself.
  const line = parseCommandLine(spellCommand(command).split("&&").at(-1) ?? "");
  const taken = command[1] === "-c" ? takeRedirections(line.args) : { words: command.slice(1) };
  if (taken && (line.command.startsWith("./") || line.command === target.linkAs)) {
    return { ...taken, program: path.basename(line.command), args: taken.words };
  }
  if (taken?.words[0]?.includes(".") && INTERPRETER.test(line.command)) {
    return { ...taken, program: taken.words[0], args: taken.words.slice(1) };
  }
  throw new UserError(
    `Could not debug ${test.name}: its command does more than start the program.`,
    {
      hint: `It is: ${spellCommand(command)}`,
    },
  );
}

export async function planDebug(
  workspace: Workspace,
  folder: string,
  name: string,
): Promise<DebugPlan> {
  if (workspace.link) return (await workspace.link.services()).planDebug(folder, name);
  const { fs } = workspace;
  const suite = await findTests(workspace, folder);
  const test = suite.cases.find((each) => each.name === name);
  if (!test) throw new UserError(`There is no longer a test called ${name}.`);
  const { target } = test;
  const { program = "", args, stdin } = startOf(test);
  const scratch = await claimDebugFolder(workspace);
  const work = await openWorkFolder(workspace, suite, [test], scratch);
  const files = new TestFiles(fs, work.path);
  const isScript = /\.(py|[cm]?js|sh)$/.test(program);
  const source =
    target.file ??
    (isScript ? program : chooseProgram(await findCandidates(files, ["."]), program));
  if (!source) throw new UserError((await whyNoProgram(workspace, work.path)).output);
  const file = files.pathOf(source);
  const input = path.join(scratch, "input");
  await fs.writeFile(input, test.input);
  // A test's own compile line often puts a main of the teacher's before the student's.
  const isTest =
    target.kind === "test" || (target.kind === "none" && !!target.file && isSource(file));
  return {
    file,
    args,
    cwd: work.path,
    env: { ...target.env, ...(test.format === "autotest" ? {} : test.env) },
    stdin: stdin ? files.pathOf(stdin) : input,
    test: isTest ? await testRecipe(workspace, work.path, file) : undefined,
  };
}
