// Whatever git is asked to throw away is kept first: in memory for an undo, and in local history.
import path from "node:path";
import { removeFrom } from "../../base/disposable.ts";
import { UserError } from "../../base/errors.ts";
import { listNames } from "../../git/errors.ts";
import { isSeries } from "../../git/status.ts";
import { readWorkFile, writeWorkFile, type WorkFile } from "../../git/work-files.ts";
import { fingerprint } from "../../text/files/fingerprint.ts";
import { catchUp, confirm, runTask, saveFiles, unsavedFiles, type Context } from "./context.ts";
import type { Step } from "./repositories.ts";

const MAX_STEPS = 50;
export const MAX_KEPT_BYTES = 32 * 2 ** 20;
/** With the files that it changed, these are all that there is of a merge in progress. */
const MERGE_FILES = "index MERGE_HEAD MERGE_MODE MERGE_MSG CHERRY_PICK_HEAD REVERT_HEAD".split(" ");

export function addStep({ repositories: { steps } }: Context, step: Step): void {
  steps.push(step);
  const size = (): number => steps.reduce((sum, { bytes }) => sum + bytes, 0);
  while (steps.length > MAX_STEPS || (steps.length > 1 && size() > MAX_KEPT_BYTES)) steps.shift();
}

export async function undoLast(context: Context): Promise<void> {
  const { repositories, notify } = context;
  const step = repositories.steps.at(-1);
  if (!step) return void notify.info("There is nothing to undo. Local History has older versions.");
  const changed = (await step.changedSince?.()) ?? [];
  const warning = ` That replaces the later changes to ${listNames(changed)}, which go to local history.`;
  if (!(await confirm(context, "Undo", `Undo ${step.label}?${changed.length ? warning : ""}`))) {
    return;
  }
  removeFrom(repositories.steps, step);
  try {
    await step.undo();
  } catch (error) {
    // It may hold the only copy of a file. It must not stand in the way of the earlier ones.
    if (step.bytes > 0) repositories.steps.unshift(step);
    throw error;
  } finally {
    await catchUp(context);
  }
  notify.info(`Undid ${step.label}.`);
}

/**
 * Runs `act`, which overwrites the files with these names, as a step that can be undone. Their
 * unsaved edits are saved first, and so are kept too. `act` may give the rest of its undo.
 */
export async function undoably(
  context: Context,
  label: string,
  names: readonly string[],
  act: () => Promise<(() => Promise<void>) | void>,
): Promise<void> {
  const { repository, workspace } = context;
  const { localHistory } = context.repositories.services;
  const read = (name: string): Promise<WorkFile> =>
    readWorkFile(workspace, repository.pathOf(name), MAX_KEPT_BYTES);
  const keep = async (name: string, file: WorkFile): Promise<boolean> =>
    file.kind !== "file" || localHistory.keep(repository.pathOf(name), file.bytes, "discarded");

  await saveFiles(context, names);
  const before = new Map<string, WorkFile>();
  let bytes = 0;
  for (const name of names) {
    const file = await read(name);
    bytes += "bytes" in file ? file.bytes.length : 0;
    if (file.kind === "large" || bytes > MAX_KEPT_BYTES) throw tooLarge(name);
    before.set(name, file);
    await keep(name, file);
  }
  const undoRest = await act().finally(() => catchUp(context));
  const after = new Map<string, string>();
  for (const name of names) after.set(name, identify(await read(name)));

  async function changedSince(): Promise<string[]> {
    const unsaved = unsavedFiles(context);
    const now = await Promise.all(names.map(async (name) => identify(await read(name))));
    return names.filter((name, index) => unsaved.has(name) || now[index] !== after.get(name));
  }

  async function undo(): Promise<void> {
    await saveFiles(context, names);
    for (const name of await changedSince()) {
      const file = await read(name);
      if (file.kind !== "large" && (await keep(name, file))) continue;
      throw new UserError(`${name} has changed since, and local history cannot keep that.`, {
        hint: "Make room for local history in Preferences, then undo again.",
      });
    }
    await undoRest?.();
    for (const [name, file] of before) {
      await writeWorkFile(workspace, repository.pathOf(name), file);
    }
  }
  addStep(context, { label, bytes, changedSince, undo });
}

function identify(file: WorkFile): string {
  return "bytes" in file ? fingerprint([file.bytes]) : file.kind;
}

function tooLarge(name: string): UserError {
  const size = `${MAX_KEPT_BYTES / 2 ** 20} MB`;
  return new UserError(`An undo can keep ${size}, and ${name} does not fit, so nothing was done.`, {
    hint: "Use git in a terminal.",
  });
}

export async function abortMerge(context: Context): Promise<void> {
  const { repository, workspace, watched, notify } = context;
  const { operation, changes, truncated, head } = await watched.refresh();
  if (!operation) return;
  // Aborting one of several picks takes back the commits that were picked before it.
  const isOneOfSeveral = (await repository.readOwnFile("sequencer/head")) !== undefined;
  if (isSeries(operation) || isOneOfSeveral || truncated) {
    throw new UserError(`Aborting this ${operation} could not be undone from here.`, {
      hint: `In a terminal, run: git ${operation} --abort`,
    });
  }
  const message = `Go back to before the ${operation}? What you have resolved so far goes too.`;
  if (!(await confirm(context, "Abort", `${message} Undo in Git brings it back.`))) return;
  const touched = changes.filter(({ kind }) => kind !== "unstaged");
  const names = touched.flatMap(({ name, oldName }) => (oldName ? [name, oldName] : name));
  await undoably(context, `aborting the ${operation}`, names, async () => {
    const files = MERGE_FILES.map((name) => path.join(repository.gitFolder, name));
    const kept = await Promise.all(files.map((file) => readWorkFile(workspace, file, Infinity)));
    await runTask(context, "Aborting", () => repository.run([operation, "--abort"]));
    return async () => {
      if ((await repository.resolve("HEAD")) !== head) {
        throw new UserError(`The branch has moved since, so the ${operation} cannot come back.`);
      }
      for (const [index, file] of files.entries()) {
        await writeWorkFile(workspace, file, kept[index]!);
      }
    };
  });
  notify.info(`The ${operation} was aborted.`);
}
