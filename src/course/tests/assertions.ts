// With NDEBUG, a test program's every `assert` passes.
import path from "node:path/posix";
import type { CompileCommand } from "../../run/c/index.ts";
import { isHeader, isSource } from "../../run/c/layout.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { TestFiles } from "./files.ts";
import type { FailedTarget } from "./types.ts";

const DEFINES_NDEBUG = /^[ \t]*#[ \t]*define[ \t]+NDEBUG\b/m;
const FOLDER_DEPTH = 2;

async function fileWithNdebug(files: TestFiles): Promise<string | undefined> {
  for (const name of await files.list(".", FOLDER_DEPTH).catch(() => [])) {
    if (!isHeader(name) && !isSource(name)) continue;
    if (DEFINES_NDEBUG.test(await files.text(name).catch(() => ""))) return name;
  }
  return undefined;
}

/** Only the preprocessor knows whether a definition is reached, and reached before `<assert.h>`. */
async function isAssertEmpty({ proc }: Workspace, command: CompileCommand): Promise<boolean> {
  const [compiler = "", ...flags] = command.arguments;
  const { stdout } = await proc.exec(compiler, [...flags, "-E", "-dM", command.file], {
    cwd: command.directory,
  });
  const [, body] = /^#define assert\(.*?\) (.*)$/m.exec(stdout) ?? [];
  return body !== undefined && !body.includes("#") && /\(\(?void\) ?0\)|\(0\)/.test(body);
}

/** Nothing where the test's assertions are checked. A flag is the teacher's fault, and not the code's. */
export async function whyNoAssertions(
  workspace: Workspace,
  cwd: string,
  command: CompileCommand,
): Promise<FailedTarget | undefined> {
  const files = new TestFiles(workspace.fs, cwd);
  if (!/\bassert\s*\(/.test(await files.text(command.file))) return undefined;
  const failure = (cause: string, isFault?: boolean): FailedTarget => ({
    ok: false,
    output: `${cause}, so assert would check nothing.`,
    problems: [],
    isFault,
  });
  if (command.arguments.findLast((flag) => /^-[DU]NDEBUG\b/.test(flag))?.startsWith("-D")) {
    return failure(`${path.basename(command.file)} is built with -DNDEBUG`, true);
  }
  const culprit = await fileWithNdebug(files);
  const isOff = culprit && (await isAssertEmpty(workspace, command));
  return isOff ? failure(`${culprit} defines NDEBUG`) : undefined;
}
