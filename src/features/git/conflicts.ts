// Resolving conflicts in Show Changes: each is a hunk, with mine as the old side.
import { UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { outdated, stage, type ChangeDiff } from "../../git/changes.ts";
import {
  compareSides,
  findConflicts,
  readSides,
  rememberConflict,
  resolveConflicts,
  takeSide,
  type Sides,
} from "../../git/conflicts.ts";
import type { Change } from "../../git/status.ts";
import { readWorkFile } from "../../git/work-files.ts";
import { versionOf } from "../../text/files/comparison.ts";
import type { ReviewAction, Target } from "../diff/api.ts";
import { confirm, saveFiles, type Context } from "./context.ts";
import { MAX_KEPT_BYTES, undoably } from "./undo.ts";

export const RESOLUTIONS = [
  { key: "m", name: "Mine", whose: ["mine"] },
  { key: "t", name: "Theirs", whose: ["theirs"] },
  { key: "b", name: "Both", whose: ["mine", "theirs"] },
] as const;

type Resolution = (typeof RESOLUTIONS)[number];

export function sidesOf(context: Context, name: string, lines: readonly string[]): Promise<Sides> {
  return readSides(context.repository, name, context.watched.status?.operation, lines);
}

async function readBytes({ workspace, repository }: Context, name: string): Promise<Buffer> {
  const file = await readWorkFile(workspace, repository.pathOf(name), MAX_KEPT_BYTES);
  return file.kind === "file" ? file.bytes : Buffer.alloc(0);
}

function conflictsIn(bytes: Buffer): number {
  return findConflicts(versionOf(bytes).lines).length;
}

export async function diffConflict(
  context: Context,
  change: Change,
  unsaved: Buffer | undefined,
): Promise<ChangeDiff> {
  const workBytes = unsaved ?? (await readBytes(context, change.name));
  const sides = await sidesOf(context, change.name, versionOf(workBytes).lines);
  if (conflictsIn(workBytes) > 0) {
    return { change, workBytes, comparison: compareSides(workBytes, sides) };
  }
  const [, , ours, theirs] = await context.repository.indexEntries(change.name);
  const [mine, other] = sides.mine === "ours" ? [ours, theirs] : [theirs, ours];
  const deletion = mine ? "They deleted this file." : "You deleted this file.";
  const cause = mine && other ? "It has no conflict markers." : deletion;
  const keys = "Press m to keep your whole version, t for theirs, or s to take the file as it is.";
  return { change, note: `${cause} ${keys}` };
}

export function conflictActions(context: Context): ReviewAction<Change, ChangeDiff>[] {
  return RESOLUTIONS.map((resolution) => ({
    key: resolution.key,
    label: ({ item }) => (item.kind === "conflict" ? resolution.name : undefined),
    run: (target) => resolve(context, target, resolution),
  }));
}

async function resolve(
  context: Context,
  { item, part }: Target<Change, ChangeDiff>,
  resolution: Resolution,
): Promise<void> {
  const { repository, workspace } = context;
  const { name } = item;
  const choice = resolution.name.toLowerCase();
  if (!part && !(await confirm(context, "Resolve", `Keep ${choice} in all of ${name}?`))) return;
  await undoably(context, `keeping ${choice} in ${name}`, [name], async () => {
    const bytes = await readBytes(context, name);
    if (part && !part.diff.workBytes?.equals(bytes)) throw outdated(name);
    const { head, operation } = await context.watched.refresh();
    const unresolve = await rememberConflict(repository, name);
    const { unended, ...whose } = await sidesOf(context, name, versionOf(bytes).lines);
    const sides = resolution.whose.map((each) => whose[each]);
    if (conflictsIn(bytes) > 0) {
      const resolved = resolveConflicts(bytes, sides, { only: part?.index, unended });
      await workspace.fs.writeFile(repository.pathOf(name), resolved);
      if (conflictsIn(resolved) === 0) await stage(repository, item);
    } else if (sides.length > 1) {
      throw new UserError(`${name} has no conflict markers, so only one side can be kept.`);
    } else {
      await takeSide(repository, name, sides[0]!);
    }
    return async () => {
      const now = await context.watched.refresh();
      if (now.head === head && now.operation === operation) return unresolve();
      throw new UserError(`That conflict is over. Local History has ${name} as it was.`);
    };
  });
  await tellIfAllResolved(context);
}

/** Takes the file as it is. */
export async function markResolved(context: Context, name: string): Promise<void> {
  await saveFiles(context, [name]);
  const left = conflictsIn(await readBytes(context, name));
  const warning = `${name} still has ${count(left, "conflict")}, with the <<<<<<< lines. Take it so?`;
  const question = { title: "Resolve", message: warning, answers: ["Cancel", "Take It"] };
  if (left > 0 && (await context.prompts.ask(question)) !== "Take It") return;
  await stage(context.repository, { name, kind: "conflict", letter: "U" });
  await tellIfAllResolved(context);
}

async function tellIfAllResolved({ watched, notify }: Context): Promise<void> {
  const { changes, operation } = await watched.refresh();
  if (changes.some(({ kind }) => kind === "conflict")) return;
  notify.info(
    `All conflicts are resolved.${operation ? ` Commit finishes the ${operation}.` : ""}`,
  );
}
