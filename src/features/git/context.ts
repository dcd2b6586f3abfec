// What every git command starts from.
import { UserError } from "../../base/errors.ts";
import { GitError, listNames } from "../../git/errors.ts";
import type { Repository } from "../../git/repository.ts";
import type { SourceDocument } from "../documents/api.ts";
import type { Repositories } from "./repositories.ts";
import type { GitServices } from "./services.ts";
import type { WatchedRepository } from "./watched-repository.ts";

/** Options for a tab whose text would be out of date after a restart. */
export const REPORT = { readOnly: true, meta: { $transient: true } } as const;

/** One window, and the repository that its command is about. */
export interface Context extends GitServices {
  readonly repositories: Repositories;
  readonly watched: WatchedRepository;
  readonly repository: Repository;
}

/** The open files of the repository that have unsaved edits, by their names in it. */
export function unsavedFiles({ repositories, watched }: Context): Map<string, SourceDocument> {
  const edited = repositories.filesIn(watched).filter(({ document }) => document.changed);
  return new Map(edited.map(({ place, document }) => [place!.name, document]));
}

/** Those of `names` that have unsaved edits; with none, all that have. */
export async function saveFiles(context: Context, names?: readonly string[]): Promise<void> {
  const { tabManager, save } = context;
  for (const [name, { path }] of unsavedFiles(context)) {
    if (names && !names.includes(name)) continue;
    if (await save.save(await tabManager.open({ path }))) continue;
    throw new UserError(`${name} was not saved, so nothing more was done.`);
  }
}

/** Before git rewrites files. Resolves to whether to go on. */
export async function saveFirst(context: Context, title: string): Promise<boolean> {
  const names = [...unsavedFiles(context).keys()];
  if (names.length === 0) return true;
  const message = `Save ${listNames(names)} first? Git can only keep what is saved.`;
  const answer = await context.prompts.ask({ title, message, answers: ["Save", "Cancel"] });
  if (answer === "Save") await saveFiles(context);
  return answer === "Save";
}

/** After git has rewritten files: the user's next key must find the new text. */
export async function catchUp({ repositories, watched }: Context): Promise<void> {
  const checks = repositories.filesIn(watched).map(({ document }) => document.check());
  await Promise.allSettled([...checks, watched.refresh()]);
  await Promise.all(repositories.filesIn(watched).map((lines) => lines.followIndex()));
}

/** Runs what may take long, such as a hook or a transfer. The status line shows it. */
export async function runTask<T>(
  context: Context,
  label: string,
  work: (controller: AbortController) => Promise<T>,
): Promise<T> {
  const { repositories, tabManager } = context;
  if (repositories.task) {
    throw new UserError(`Git is still ${repositories.task.label.toLowerCase()}.`, {
      hint: "Wait for it, or use Cancel Git Command.",
    });
  }
  const controller = new AbortController();
  repositories.task = { label, controller };
  repositories.changed();
  try {
    return await work(controller);
  } catch (error) {
    if (controller.signal.aborted) throw new UserError(`${label} was cancelled.`);
    if (error instanceof GitError && error.isAbridged) {
      await tabManager.open({ ...REPORT, title: "Git Output", value: error.output });
      throw new UserError(error.message, { hint: "The tab Git Output has all that it said." });
    }
    throw error;
  } finally {
    repositories.task = undefined;
    await catchUp(context);
  }
}

export async function confirm(
  { prompts }: Pick<GitServices, "prompts">,
  action: string,
  message: string,
): Promise<boolean> {
  return (await prompts.ask({ title: action, message, answers: [action, "Cancel"] })) === action;
}
