import { UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { stage } from "../../git/changes.ts";
import {
  commit,
  isPushed,
  preparedMessage,
  readIdentity,
  saveIdentity,
  undoCommit,
} from "../../git/commit.ts";
import { listNames } from "../../git/errors.ts";
import { readLog } from "../../git/log.ts";
import { isSeries, type Operation, type Status } from "../../git/status.ts";
import { confirm, runTask, saveFiles, unsavedFiles, type Context } from "./context.ts";
import { addStep } from "./undo.ts";

const MAX_NAMED_FILES = 8;

/** Commits what is staged. Where nothing is, it commits every change, and says so first. */
export async function commitChanges(context: Context, amend: boolean): Promise<void> {
  const { repository, repositories, notify } = context;
  const status = await statusToCommit(context);
  if (!status) return;
  const { operation, changes } = status;
  if (isSeries(operation)) return continueSeries(context, operation);
  if (amend && !(await mayAmend(context, status))) return;
  const staged = changes.filter(({ kind }) => kind === "staged");
  const takesAll = staged.length === 0 && !amend && !operation;
  if (takesAll && changes.length === 0) return void notify.info("There are no changes to commit.");
  // Git lists new files last. A list that stops before them may lack staged ones.
  if (takesAll && status.truncated && !changes.some(({ letter }) => letter === "?")) {
    throw new UserError("There are too many changes to see whether any is staged.", {
      hint: "Stage All, in Show Changes, takes every one.",
    });
  }
  if (!(await ensureIdentity(context))) return;

  const { drafts } = repositories;
  const draft = `${amend} ${repository.root}`;
  const start = drafts.get(draft) || (await proposeMessage(context, status, amend));
  const about = describeCommit(status, takesAll, amend);
  const { message, agreed } = await askForMessage(
    context,
    amend ? "Amend" : "Commit",
    about,
    start,
  );
  if (message !== start || agreed) drafts.set(draft, message);
  if (!agreed) return;
  await runTask(context, "Committing", async ({ signal }) => {
    if (takesAll) await stage(repository);
    await commit(repository, message, { amend, signal });
  });
  drafts.delete(draft);

  const made = (await repository.resolve("HEAD")) ?? "";
  const [summary] = message.split("\n");
  const label = `${amend ? "amending" : "the commit"} "${summary}", keeping its changes as staged`;
  if (!operation) addStep(context, { label, bytes: 0, undo: () => undo(context, status, made) });
  const where = status.branch ? `to ${status.branch}` : "on no branch. Create Branch gives it one";
  notify.info(`Committed ${made.slice(0, 7)} ${where}.`);
}

async function undo({ repository, watched }: Context, before: Status, made: string): Promise<void> {
  const { head, branch } = await watched.refresh();
  if (head !== made || branch !== before.branch) {
    throw new UserError("That is no longer the last commit, so it stays.");
  }
  if (await isPushed(repository)) throw new UserError("That commit has been pushed, so it stays.");
  await undoCommit(repository, before, made);
}

async function statusToCommit(context: Context): Promise<Status | undefined> {
  const unsaved = [...unsavedFiles(context).keys()];
  if (unsaved.length > 0) {
    const answer = await context.prompts.ask({
      title: "Commit",
      message: `Save ${listNames(unsaved)} first? A commit has only what is saved.`,
      answers: ["Save", "Don't Save", "Cancel"],
    });
    if (answer === "Save") await saveFiles(context);
    else if (answer !== "Don't Save") return undefined;
  }
  const status = await context.watched.refresh();
  const conflicts = status.changes.filter(({ kind }) => kind === "conflict");
  if (conflicts.length === 0) return status;
  throw new UserError(
    `Resolve the conflicts in ${listNames(conflicts.map(({ name }) => name))} first.`,
    {
      hint: "Show Changes has them.",
    },
  );
}

async function continueSeries(context: Context, operation: Operation): Promise<void> {
  const { repository, watched, notify } = context;
  const question = `Commit what is staged, and go on with the ${operation}?`;
  if (!(await confirm(context, "Continue", question)) || !(await ensureIdentity(context))) return;
  await runTask(context, "Committing", ({ signal }) =>
    repository.run([operation, "--continue"], { signal }),
  ).catch((error: unknown) => {
    if (!watched.status?.changes.some(({ kind }) => kind === "conflict")) throw error;
  });
  const isOver = !watched.status?.operation;
  const outcome = isOver ? "is finished" : "has stopped again: see Show Changes";
  notify.info(`The ${operation} ${outcome}.`);
}

async function mayAmend(context: Context, { head, operation }: Status): Promise<boolean> {
  if (!head) throw new UserError("There is no commit to amend yet.");
  if (operation) throw new UserError(`Finish the ${operation} first, with Commit.`);
  if (!(await isPushed(context.repository))) return true;
  const message = "The last commit has been pushed. The remote will refuse an amended one.";
  const answers = ["Cancel", "Amend Anyway"];
  return (await context.prompts.ask({ title: "Amend", message, answers })) === "Amend Anyway";
}

async function proposeMessage(
  { repository }: Context,
  { operation }: Status,
  amend: boolean,
): Promise<string> {
  if (amend) return (await readLog(repository, { limit: 1 }))[0]?.message ?? "";
  return operation ? preparedMessage(repository) : "";
}

function describeCommit(status: Status, takesAll: boolean, amend: boolean): string {
  const { changes, operation, truncated } = status;
  const taken = changes.filter(({ kind }) => takesAll || kind === "staged");
  const names = taken.map(({ name, letter }) => (/[?A]/.test(letter) ? `${name} (new)` : name));
  const list = listNames(names, MAX_NAMED_FILES) + (truncated ? ", and many more" : "");
  if (takesAll) return `Nothing is staged, so this commits every change: ${list}.`;
  const left = changes.length - taken.length;
  const rest =
    left > 0 ? ` It leaves out ${count(left, "file")} with changes that are not staged.` : "";
  if (operation) return `This finishes the ${operation}.${rest}`;
  if (amend) return `This ${names.length ? `adds ${list} to` : "rewords"} the last commit.${rest}`;
  return `This commits what is staged: ${list}.${rest}`;
}

/** The message comes back even where the user cancels, so that it can be offered again. */
function askForMessage(
  { dialogs }: Context,
  title: string,
  body: string,
  start: string,
): Promise<{ message: string; agreed: boolean }> {
  const [summary = "", ...details] = start.split("\n");
  const dialog = dialogs.createDialog({ title, body, modal: true, allowClose: true, width: 72 });
  const form = dialogs.createForm([
    {
      type: "textbox",
      name: "summary",
      title: "Summary",
      value: summary,
      validate: (value) => (String(value).trim() ? undefined : "Say what has changed, in a line."),
    },
    { type: "textarea", name: "details", title: "Details", value: details.join("\n").trim() },
  ]);
  let agreed = false;
  const submit = (): unknown => (agreed = form.validate()) && dialog.hide();
  dialog.content.add(form);
  dialog.configure({
    elements: [
      { type: "filler" },
      { type: "submit", caption: title, default: true, onclick: submit },
      { type: "button", caption: "Cancel", onclick: () => dialog.hide() },
    ],
  });
  return dialog.queue().then(() => {
    const { summary, details } = form.toJson();
    dialog.dispose();
    return { message: `${String(summary).trim()}\n\n${String(details)}`.trim(), agreed };
  });
}

/** Asks for what git lacks of the user's name and e-mail. Resolves to whether it has both. */
export async function ensureIdentity({ repository, prompts }: Context): Promise<boolean> {
  const known = await readIdentity(repository);
  const ask = async (
    message: string,
    pattern: RegExp,
    complaint: string,
  ): Promise<string | undefined> => {
    const validate = (value: string): string | undefined =>
      pattern.test(value.trim()) ? undefined : complaint;
    const why = "Git puts it in each commit, for all who see it. It is saved in your git settings.";
    return (
      await prompts.askText({ title: "Git", message: `${message} ${why}`, validate })
    )?.trim();
  };
  const name = known.name ? "" : await ask("What is your name?", /\p{L}/u, "Type your name.");
  if (name === undefined) return false;
  const email = known.email
    ? ""
    : await ask("What is your e-mail address?", /^[^\s<>@]+@[^\s<>@]+$/, "Type it as name@host.");
  if (email === undefined) return false;
  await saveIdentity(repository, { name, email });
  return true;
}
