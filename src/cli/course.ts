import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { UserError } from "../base/errors.ts";
import { printable } from "../base/graphemes.ts";
import { runStep } from "../course/exchange/index.ts";
import type { Report, StepName, StepRequest, StepResult } from "../course/exchange/index.ts";
import { openLocalWorkspace } from "../workspace/local/index.ts";

type Operands = readonly string[];

export async function newCourse([course]: Operands): Promise<number> {
  return show(await step("newCourse", at(course)));
}

export async function publish(
  [course, folder]: Operands,
  { force }: { force?: boolean },
): Promise<number> {
  return show(await step("publish", { course: at(course), folder: at(folder), force }));
}

export async function get([course, name = "", folder]: Operands): Promise<number> {
  const request = { course: at(course), name, cwd: at("."), folder: folder && at(folder) };
  return show(await step("getAssignment", request));
}

export async function submit([dir]: Operands, { yes }: { yes?: boolean }): Promise<number> {
  const preview = await step("previewSubmit", at(dir));
  const { folder, costsMarks, isUrgent } = preview;
  show(preview);
  // Neither the tests nor a question may be what makes the work late.
  const trial = isUrgent ? undefined : await step("tryTests", folder);
  if (trial) show(trial);
  const hasDoubts = preview.warnings.length + (trial?.warnings.length ?? 0) > 0;
  if (!yes && process.stdin.isTTY && (costsMarks || (hasDoubts && !isUrgent))) {
    if (!(await confirm("Hand it in all the same?"))) throw new UserError("Nothing was handed in.");
  } else if (!yes && costsMarks) {
    throw new UserError("Nothing was handed in.", { hint: "To hand it in late, add --yes." });
  }
  show(await step("submit", { folder, mayCostMarks: yes || costsMarks }));
  return isUrgent ? show(await step("tryTests", folder)) : 0;
}

export async function status([dir]: Operands): Promise<number> {
  return show(await step("status", { folder: at(dir), isNamed: dir !== undefined }));
}

export async function collect(
  [course, name = "", folder]: Operands,
  preferOnTime?: boolean,
): Promise<number> {
  return show(
    await step("collect", { course: at(course), name, folder: at(folder), preferOnTime }),
  );
}

export async function returnMarks([course, name = "", results]: Operands): Promise<number> {
  return show(await step("returnMarks", { course: at(course), name, results: at(results) }));
}

export async function extend([course, name = "", login = "", ...until]: Operands): Promise<number> {
  return show(await step("extend", { course: at(course), name, login, until: until.join(" ") }));
}

export async function join([course]: Operands): Promise<number> {
  return show(await step("joinCourse", at(course)));
}

export async function staff(
  [course]: Operands,
  changes: { add?: string[]; remove?: string[] },
): Promise<number> {
  return show(await step("changeStaff", { course: at(course), ...changes }));
}

export async function backup([course, file]: Operands): Promise<number> {
  return show(await step("backUpKeys", { course: at(course), file: at(file) }));
}

export async function restore([file]: Operands): Promise<number> {
  return show(await step("restoreKeys", at(file)));
}

function at(given = "."): string {
  if (!given.startsWith("ssh://")) return path.resolve(given);
  throw new UserError("tty9 course works on the machine that has the course.", {
    hint: "Log in there, or open the folder with tty9 ssh://… and use the Tools menu.",
  });
}

async function step<Name extends StepName>(
  name: Name,
  request: StepRequest<Name>,
): Promise<StepResult<Name>> {
  const workspace = await openLocalWorkspace(os.tmpdir());
  return runStep(workspace, name, request).finally(() => workspace.close());
}

function show({ lines, warnings, isIncomplete }: Report): number {
  for (const line of lines) console.log(printable(line));
  for (const warning of warnings) console.error(printable(`Warning: ${warning}`));
  return isIncomplete ? 1 : 0;
}

async function confirm(question: string): Promise<boolean> {
  process.stderr.write(`${question} [y/N] `);
  const lines = createInterface({ input: process.stdin });
  const first = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return /^\s*y(es)?\s*$/i.test(String(first.value));
}
