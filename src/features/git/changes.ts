// Show Changes: the changed files, and the keys that stage and discard.
import path from "node:path";
import { UserError } from "../../base/errors.ts";
import {
  diffChange,
  discard,
  isWholeFile,
  moveHunk,
  outdated,
  stage,
  unstage,
  withoutHunk,
  type ChangeDiff,
} from "../../git/changes.ts";
import { MODES } from "../../git/repository.ts";
import type { Change } from "../../git/status.ts";
import type { ReviewAction, Target } from "../diff/api.ts";
import { commitChanges } from "./commit.ts";
import { conflictActions, diffConflict, markResolved } from "./conflicts.ts";
import { confirm, saveFiles, unsavedFiles, type Context } from "./context.ts";
import { lookOf } from "./decorations.ts";
import { undoably } from "./undo.ts";

type ChangeTarget = Target<Change, ChangeDiff>;
type ChangeAction = ReviewAction<Change, ChangeDiff>;

const KINDS = { conflict: "conflict", unstaged: "not staged", staged: "staged" };
const ORDER = Object.keys(KINDS);
const UNDO_HINT = "Undo in Git brings it back.";

export async function showChanges(context: Context, file: string | undefined): Promise<void> {
  const { repository, watched, diffs, git, documents, notify, workspace } = context;
  const { root } = repository;
  if ((await watched.refresh()).truncated) {
    notify.info("There are too many changes to list them all. A .gitignore can leave some out.");
  }
  await diffs.review<Change, ChangeDiff>({
    id: `git changes ${root}`,
    title: root === workspace.info.root ? "Changes" : `Changes: ${path.basename(root)}`,
    emptyText: "No changes.",
    actions: [...conflictActions(context), ...stagingActions(context)],
    list: () => listChanges(context),
    identify: ({ kind, name }) => `${kind} ${name}`,
    fileOf: ({ name }) => repository.pathOf(name),
    prefer: ({ name }) => repository.pathOf(name) === file,
    describe: ({ letter, name, kind }) => ({
      spans: [
        { text: ` ${KINDS[kind].padEnd(10)} `, look: kind === "staged" ? "accent" : "muted" },
        { text: letter, look: lookOf(letter) },
        { text: ` ${name}` },
      ],
    }),
    heading: ({ name, kind }) => (kind === "conflict" ? `- mine, + theirs: ${name}` : name),
    diff: async (change) => [await diffOf(context, change)],
    open: ({ item, part }) =>
      context.tabManager.open({
        path: repository.pathOf(item.name),
        position: part && { line: part.hunk.newFrom },
        focus: true,
      }),
    watch: (onChange) => [git.on("change", onChange), documents.on("change", onChange)],
  });
}

/** Git's own list, and the files whose only changes are not saved yet. */
async function listChanges(context: Context): Promise<Change[]> {
  const { watched, repository } = context;
  // The repository of a file is let go when that file closes.
  const status = watched.disposed ? await watched.refresh() : watched.status;
  if (!status) throw watched.fault;
  const changes = [...status.changes];
  for (const name of unsavedFiles(context).keys()) {
    if (changes.some((each) => each.name === name && each.kind !== "staged")) continue;
    const [entry] = await repository.indexEntries(name);
    if (entry) changes.push({ name, kind: "unstaged", letter: "M", before: entry, after: entry });
  }
  const rank = ({ kind }: Change): number => ORDER.indexOf(kind);
  return changes.sort((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1));
}

function diffOf(context: Context, change: Change): Promise<ChangeDiff> {
  const unsaved = unsavedFiles(context).get(change.name)?.toBytes();
  if (change.kind === "conflict") return diffConflict(context, change, unsaved);
  return diffChange(context.repository, change, unsaved);
}

function stagingActions(context: Context): ChangeAction[] {
  const { repository, watched } = context;
  const hunkOf = ({ item, part }: ChangeTarget): ChangeTarget["part"] =>
    isWholeFile(item) ? undefined : part;
  const action = (
    key: string,
    label: ChangeAction["label"],
    run: (target: ChangeTarget) => Promise<void>,
  ): ChangeAction => ({
    key,
    label,
    run: (target) => run(target).finally(() => watched.refresh()),
  });
  const labelFor = (kind: Change["kind"], label: string) => (target: ChangeTarget) =>
    target.item.kind === kind ? label + (hunkOf(target) ? " Hunk" : "") : undefined;

  async function move(target: ChangeTarget): Promise<void> {
    const [{ item }, part] = [target, hunkOf(target)];
    if (item.kind === "conflict") return markResolved(context, item.name);
    if (item.kind === "unstaged") await saveFiles(context, [item.name]);
    if (part) await moveHunk(repository, part.diff, part.hunk);
    else await (item.kind === "staged" ? unstage : stage)(repository, item);
  }

  async function stageAll(): Promise<void> {
    await saveFiles(context);
    await stage(repository);
  }

  const hasConflicts = (): boolean =>
    watched.status?.changes.some(({ kind }) => kind === "conflict") ?? false;
  const stageLabel = labelFor("unstaged", "Stage");
  return [
    action("s", (it) => (it.item.kind === "conflict" ? "Resolved" : stageLabel(it)), move),
    action("u", labelFor("staged", "Unstage"), move),
    action("d", labelFor("unstaged", "Discard"), (target) => {
      const part = hunkOf(target);
      return part ? discardHunk(context, part) : discardFile(context, target.item);
    }),
    action(
      "c",
      () => (hasConflicts() ? undefined : "Commit"),
      () => commitChanges(context, false),
    ),
    action("a", ({ part }) => (part || hasConflicts() ? undefined : "Stage All"), stageAll),
  ];
}

async function discardFile(context: Context, change: Change): Promise<void> {
  const { name, oldName, letter, before } = change;
  if (name.endsWith("/") || before?.mode === MODES.submodule) {
    throw new UserError(`${name} is a folder, so it is not discarded from here.`, {
      hint: before ? "Use git in a terminal." : "The tree deletes a folder, into its trash.",
    });
  }
  const isNew = /[?A]/.test(letter);
  const question = isNew
    ? `Delete ${name}, which git does not have?`
    : `Discard the changes to ${name}?`;
  if (!(await confirm(context, "Discard", `${question} ${UNDO_HINT}`))) return;
  const label = isNew ? `deleting ${name}` : `discarding the changes to ${name}`;
  const names = oldName ? [name, oldName] : [name];
  await undoably(context, label, names, () => discard(context.repository, change));
}

async function discardHunk(
  context: Context,
  { diff, hunk }: NonNullable<ChangeTarget["part"]>,
): Promise<void> {
  const { name } = diff.change;
  const bytes = withoutHunk(diff, hunk);
  const question = `Discard the change at line ${hunk.newFrom + 1} of ${name}?`;
  if (!(await confirm(context, "Discard", `${question} ${UNDO_HINT}`))) return;
  await undoably(context, `discarding a change to ${name}`, [name], async () => {
    const { fs } = context.workspace;
    const file = context.repository.pathOf(name);
    if (!diff.workBytes?.equals(await fs.readFile(file))) throw outdated(name);
    await fs.writeFile(file, bytes);
  });
}
