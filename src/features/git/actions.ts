// Finds the repository for a command, and hands it to the part that carries it out.
import type { Owner } from "../../base/disposable.ts";
import { UserError } from "../../base/errors.ts";
import { ifString, valueAt } from "../../base/values.ts";
import { Repository } from "../../git/repository.ts";
import { askForBranch, chooseBranch } from "./branches.ts";
import { showChanges } from "./changes.ts";
import { commitChanges } from "./commit.ts";
import { confirm, type Context } from "./context.ts";
import { goToChange, revertChange, viewChange } from "./in-editor.ts";
import { showBlame, showFileHistory, showLog } from "./log.ts";
import { pullChanges, pushChanges } from "./remotes.ts";
import type { GitServices } from "./services.ts";
import { abortMerge, undoLast } from "./undo.ts";

type Action = (context: Context, file: string | undefined, owner: Owner) => unknown;

const ACTIONS = {
  showchanges: showChanges,
  gitcommit: (context) => commitChanges(context, false),
  gitamend: (context) => commitChanges(context, true),
  gitundo: undoLast,
  nextchange: (context) => goToChange(context, 1),
  previouschange: (context) => goToChange(context, -1),
  viewchange: viewChange,
  revertchange: revertChange,
  gitlog: (context) => showLog(context),
  gitfilehistory: showFileHistory,
  gitblame: showBlame,
  gitswitch: chooseBranch,
  gitbranch: (context) => askForBranch(context),
  gitpull: pullChanges,
  gitpush: pushChanges,
  gitabort: abortMerge,
  gitinit: showChanges,
} satisfies Record<string, Action>;

export type Actions = typeof ACTIONS;

const IN_EDITOR = new Set<keyof Actions>(["nextchange", "previouschange", "viewchange"]);
const OFFER_TO_START = new Set<keyof Actions>(["gitinit", "showchanges", "gitcommit"]);

export async function run(
  name: keyof Actions,
  services: GitServices,
  owner: Owner,
  args: unknown,
): Promise<void> {
  const { git, tabManager, workspace } = services;
  const file = ifString(valueAt(args, ["path"])) ?? tabManager.currentFileTab?.path;
  const repositories = await git.load();
  // A `git init` or a clone may have put the file in another repository. The editor's keys do not wait.
  const all = !IN_EDITOR.has(name);
  if (all || !repositories.linesOf(file)?.place) await repositories.discover({ all });
  const isRoot = repositories.at(undefined)?.root === workspace.info.root;
  if (name === "gitinit" && isRoot) throw new UserError("This folder is a repository already.");
  if (name === "gitinit" || (!repositories.at(file) && OFFER_TO_START.has(name))) {
    if (!(await start(services, repositories.at(undefined)?.root))) return;
    await repositories.discover();
  }
  const watched = repositories.at(name === "gitinit" ? undefined : file);
  if (!watched) {
    throw new UserError("This folder is not in a git repository.", {
      hint: "Start a Repository makes one. File > Local History works without.",
    });
  }
  if (!watched.status) await watched.refresh();
  const context = { ...services, repositories, watched, repository: watched.repository! };
  await ACTIONS[name](context, file, owner);
}

async function start(services: GitServices, outer: string | undefined): Promise<boolean> {
  const { workspace } = services;
  const { root, home } = workspace.info;
  const message = [
    `Start a git repository in ${root}? It keeps the versions that you commit, in a folder .git.`,
    outer && `This folder is inside the repository ${outer} already.`,
    root === home && "This is your whole home folder. A project's folder is the usual place.",
  ];
  if (!(await confirm(services, "Start", message.filter(Boolean).join("\n\n")))) return false;
  await Repository.create(workspace, root);
  return true;
}
