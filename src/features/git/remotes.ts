// Pull and push, with the questions of git and ssh as dialogs.
import { Owner } from "../../base/disposable.ts";
import { UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { addOrigin, listRemotes, push, removeOrigin } from "../../git/branches.ts";
import type { RunOptions } from "../../git/command.ts";
import { GitError } from "../../git/errors.ts";
import { pull } from "../../git/pull.ts";
import type { Status } from "../../git/status.ts";
import { serveQuestions, type SshQuestion } from "../../workspace/ssh/askpass.ts";
import { ensureIdentity } from "./commit.ts";
import { runTask, saveFirst, type Context } from "./context.ts";

export async function pullChanges(context: Context): Promise<void> {
  const { repository, watched, notify } = context;
  const { branch, head, operation } = await onBranch(context);
  if (operation) throw new UserError(`Finish the ${operation} first, with Commit.`);
  if ((await listRemotes(repository)).length === 0) {
    throw new UserError("This repository has no remote to pull from.", {
      hint: "Push asks for one.",
    });
  }
  if (!(await saveFirst(context, "Pull"))) return;
  const conflicts = (): number =>
    watched.status?.changes.filter(({ kind }) => kind === "conflict").length ?? 0;
  const attempt = async (isFirst: boolean): Promise<void> => {
    try {
      await transfer(context, "Pulling", (options) => pull(repository, branch, options));
    } catch (error) {
      if (isFirst && error instanceof GitError && error.lacksIdentity) {
        return (await ensureIdentity(context)) ? attempt(false) : undefined;
      }
      if (conflicts() === 0) throw error;
    }
    // With `autoStash`, git succeeds although the changes that it puts back conflict.
    if (conflicts() > 0) {
      const files = count(conflicts(), "file");
      notify.error(`You and they changed the same lines, in ${files}. Show Changes resolves that.`);
    } else {
      const isNew = watched.status?.head !== head;
      notify.info(isNew ? `Pulled into ${branch}.` : "There was nothing new.");
    }
  };
  inBackground(context, attempt(true));
}

export async function pushChanges(context: Context): Promise<void> {
  const { repository, notify } = context;
  const { branch, head, upstream, changes } = await onBranch(context);
  if (!head) throw new UserError("There is nothing to push yet.", { hint: "Commit first." });
  const remotes = await listRemotes(repository);
  const remote = upstream ? undefined : await chooseRemote(context, remotes);
  if (!upstream && !remote) return;
  const rest = changes.length > 0 ? " Changes that are not committed did not go." : "";
  const attempt = async (): Promise<void> => {
    try {
      await transfer(context, "Pushing", (options) => push(repository, remote, options));
    } catch (error) {
      // The next push asks again, so that a mistyped address can be put right.
      const isMistyped = error instanceof GitError && error.lacksRemote;
      if (isMistyped && remote && remotes.length === 0) await removeOrigin(repository);
      throw error;
    }
    notify.info(`Pushed ${branch}.${rest}`);
  };
  inBackground(context, attempt());
}

/** The user's next keys do not wait for the network. */
function inBackground({ notify }: Context, work: Promise<unknown>): void {
  work.catch((error: unknown) => notify.error(error));
}

async function onBranch({ watched }: Context): Promise<Status & { branch: string }> {
  const status = await watched.refresh();
  const { branch, operation } = status;
  if (branch) return { ...status, branch };
  if (operation) throw new UserError(`Finish the ${operation} first, with Commit.`);
  throw new UserError("You are on no branch: the head is detached.", {
    hint: "Use Switch Branch or Create Branch first.",
  });
}

async function chooseRemote(
  { repository, prompts }: Context,
  remotes: readonly string[],
): Promise<string | undefined> {
  if (remotes.length === 1) return remotes[0];
  if (remotes.length > 1) {
    const choices = remotes.map((label) => ({ label }));
    return (await prompts.choose("Push To", choices))?.label;
  }
  const url = await prompts.askText({
    title: "Push",
    message:
      "This repository has no remote yet. Give the address of an empty repository to push to.",
    action: "Push",
    validate: (value) => (/^[^-\s]/.test(value.trim()) ? undefined : "Paste its address."),
  });
  if (url === undefined) return undefined;
  await addOrigin(repository, url.trim());
  return "origin";
}

function transfer(
  context: Context,
  label: string,
  work: (options: RunOptions) => Promise<void>,
): Promise<void> {
  const { workspace } = context;
  return runTask(context, label, async (controller) => {
    const owner = new Owner();
    const ask = async (question: SshQuestion): Promise<string | undefined> => {
      const answer = await showQuestion(context, label, question);
      // Left alone, ssh would ask twice more.
      if (answer === undefined && !question.signal.aborted) controller.abort();
      return answer;
    };
    try {
      const asking = await serveQuestions(ask, owner, workspace);
      // Before OpenSSH 8.4, ssh uses SSH_ASKPASS only where there is a DISPLAY.
      const DISPLAY = workspace.info.env.DISPLAY || ":0";
      const env = { ...asking, DISPLAY, GIT_ASKPASS: asking.SSH_ASKPASS! };
      await work({ env, signal: controller.signal });
    } finally {
      owner.dispose();
    }
  });
}

async function showQuestion(
  { prompts }: Context,
  title: string,
  { kind, text, signal }: SshQuestion,
): Promise<string | undefined> {
  const message = text.trim();
  if (kind === "secret") {
    return prompts.askText({ title, message, password: !message.startsWith("Username") }, signal);
  }
  if (message.includes("(yes/no")) {
    const validate = (typed: string): string | undefined =>
      /^(yes|no|SHA256:\S+)$/i.test(typed) ? undefined : "Type yes or no.";
    return prompts.askText({ title, message, validate }, signal);
  }
  // The first is the default, and an Enter meant for the editor must not agree to anything.
  const answers = kind === "confirm" ? ["No", "Yes"] : ["OK"];
  const answer = await prompts.ask({ title, message, answers }, signal);
  return answer === "No" ? undefined : answer && "yes";
}
