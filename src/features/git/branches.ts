import { describeTime } from "../../base/times.ts";
import {
  checkBranchName,
  createBranch,
  isHeadUnnamed,
  listBranches,
  switchBranch,
} from "../../git/branches.ts";
import { UserError } from "../../base/errors.ts";
import { runTask, saveFirst, type Context } from "./context.ts";

export async function chooseBranch(context: Context): Promise<void> {
  const { repository, watched, prompts, notify } = context;
  const [status, branches] = await Promise.all([watched.refresh(), listBranches(repository)]);
  if (status.operation) throw new UserError(`Finish the ${status.operation} first, or abort it.`);
  const choices = branches
    .filter(({ name }) => name !== status.branch)
    .map((branch) => ({
      branch,
      label: branch.remoteRef?.slice("refs/remotes/".length) ?? branch.name,
      detail: describeTime(branch.time),
    }));
  const title = `Switch from ${status.branch ?? "a detached head"}`;
  const choice = await prompts.choose(title, [
    ...choices,
    { label: "New Branch…", branch: undefined },
  ]);
  if (!choice) return;
  const { branch } = choice;
  if (!branch) return void (await askForBranch(context));
  if (!status.branch && (await isHeadUnnamed(repository))) {
    const why =
      "Your last commits are on no branch, and would be hard to find again. Name one for them.";
    if (!(await askForBranch(context, why))) return;
  }
  if (!(await saveFirst(context, "Switch Branch"))) return;
  await runTask(context, "Switching", ({ signal }) => switchBranch(repository, branch, { signal }));
  notify.info(`Switched to ${branch.name}.`);
}

/** Makes a branch at the last commit, and switches to it. No file changes. */
export async function askForBranch(
  context: Context,
  message = "Its name. It starts where you are now, with your changes.",
): Promise<boolean> {
  const { repository, prompts, notify } = context;
  const typed = await prompts.askText({
    title: "Create Branch",
    message,
    action: "Create",
    validate: (value) => checkBranchName(repository, value.trim()),
  });
  if (typed === undefined) return false;
  await runTask(context, "Switching", () => createBranch(repository, typed.trim()));
  notify.info(`Switched to a new branch, ${typed.trim()}.`);
  return true;
}
