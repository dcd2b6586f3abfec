// What a window shows of git unasked: the branch in the status line, and states in the tree.
import path from "node:path";
import type { Look } from "../../../widgets/canvas.ts";
import type { Owner, Registration } from "../../base/disposable.ts";
import { errorCode } from "../../base/errors.ts";
import { truncate } from "../../base/graphemes.ts";
import { describeHead, type Change } from "../../git/status.ts";
import type { GitServices } from "./services.ts";
import type { WatchedRepository } from "./watched-repository.ts";

const MAX_BRANCH_COLUMNS = 20;
/** For a folder that has changes somewhere inside. */
const FOLDER_BADGE = "*";

export function lookOf(letter: string): Look {
  return /[UD]/.test(letter) ? "error" : /[?A]/.test(letter) ? "success" : "warning";
}

export function decorate(services: GitServices, owner: Owner): void {
  const { git, layout, fileTree, tabManager, commands, screen, textEditors } = services;
  const shown = new Map<string, { badge: string; registration: Registration }>();

  function update(): void {
    const badges = new Map(git.loaded?.all.flatMap((watched) => [...badgesOf(watched)]));
    for (const [file, { badge, registration }] of shown) {
      if (badges.get(file) !== badge && shown.delete(file)) registration.dispose();
    }
    for (const [file, badge] of badges) {
      if (shown.has(file)) continue;
      const registration = owner.own(fileTree.decorate(file, { badge, look: lookOf(badge) }));
      shown.set(file, { badge, registration });
    }
    screen.invalidate();
  }

  const current = (): WatchedRepository | undefined =>
    git.loaded?.at(tabManager.currentFileTab?.path);

  layout.addStatusItem({ order: 150, command: "showchanges", text: () => describe(current()) });
  layout.addStatusItem({
    order: 7,
    look: "accent",
    command: "gitcancel",
    text: () => git.loaded?.task && `${git.loaded.task.label}…`,
  });
  layout.addHints(() =>
    git.loaded?.linesOf(textEditors.focused?.tab.path)?.isUnmerged
      ? [{ command: "viewchange", label: "Resolve" }]
      : [],
  );
  fileTree.addMenuEntries(({ path: file, kind }) =>
    kind === "file" && shown.has(file)
      ? [{ label: "Show Changes", run: () => commands.run("showchanges", { path: file }) }]
      : [],
  );
  git.on("change", update);
  // Git's own files say nothing of the work tree, so this stands in for a watch on all of it.
  fileTree.on("change", () => git.loaded?.refreshSoon());
  update();
}

function describe(watched: WatchedRepository | undefined): string | undefined {
  const { status, fault } = watched ?? {};
  if (!status) return fault && errorCode(fault) !== "ENOENT" ? "git: unreadable" : undefined;
  const { branch } = status;
  return describeHead({ ...status, branch: branch && truncate(branch, MAX_BRANCH_COLUMNS) });
}

function badgesOf({ root, status }: WatchedRepository): Map<string, string> {
  const badges = new Map<string, string>();
  const add = ({ name, letter }: Change): void => {
    const file = path.resolve(root, name);
    if (!badges.has(file)) badges.set(file, letter);
    let folder = path.dirname(file);
    for (; folder.length > root.length && !badges.has(folder); folder = path.dirname(folder)) {
      badges.set(folder, FOLDER_BADGE);
    }
  };
  status?.changes.forEach(add);
  return badges;
}
