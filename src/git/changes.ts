// Shows, stages and discards changes, by file or by hunk.
import path from "node:path";
import { UserError } from "../base/errors.ts";
import {
  applyHunk,
  bytesOf,
  diffFiles,
  MAX_COMPARED_BYTES,
  revertHunk,
  type Comparison,
  type FileDiff,
} from "../text/files/comparison.ts";
import { splitLines, type Hunk } from "../text/files/line-diff.ts";
import { exactName, literal } from "./command.ts";
import { asStored, conversionOf } from "./conversion.ts";
import { isPlainFile, MODES, Repository, type Entry } from "./repository.ts";
import type { Change } from "./status.ts";
import { readWorkFile } from "./work-files.ts";

export interface ChangeDiff extends FileDiff {
  readonly change: Change;
  /** Why its hunks cannot be staged or discarded one by one, if they cannot. */
  readonly indivisible?: string;
  /** The work tree's side of an unstaged change, before git's conversion of line ends. */
  readonly workBytes?: Buffer;
}

/** Compares two files that git holds. */
export async function diffEntries(
  repository: Repository,
  { before, after, oldName }: Pick<Change, "before" | "after" | "oldName">,
): Promise<FileDiff> {
  const [old, current] = await Promise.all([repository.content(before), repository.content(after)]);
  const renamed = oldName && `Renamed from ${oldName}.`;
  return withNotes(diffFiles(old, current), renamed, describeModes(before, after));
}

/** `unsaved` stands in for the file of an unstaged change. */
export async function diffChange(
  repository: Repository,
  change: Change,
  unsaved?: Buffer,
): Promise<ChangeDiff> {
  const { name, before, after } = change;
  const isPlain = [before, after].every((entry) => !entry || isPlainFile(entry));
  const whole = (diff: FileDiff): string | undefined =>
    isPlain && diff.comparison?.isExact ? undefined : "git does not treat it as lines of text";
  if (change.kind === "staged") {
    const diff = await diffEntries(repository, change);
    return { ...diff, change, indivisible: whole(diff) };
  }
  const [old, file, conversion] = await Promise.all([
    repository.content(before),
    readWorkFile(repository.workspace, repository.pathOf(exactName(name)), MAX_COMPARED_BYTES),
    conversionOf(repository, name),
  ]);
  if (file.kind === "folder") {
    return { ...(await diffFolder(repository, change)), change, indivisible: "it is a folder" };
  }
  const onDisk = "bytes" in file ? file.bytes : file.kind === "large" ? undefined : Buffer.alloc(0);
  const workBytes = unsaved ?? onDisk;
  const diff = diffFiles(old, old && workBytes && asStored(conversion, workBytes, old));
  const opaque = conversion.opaque && `git converts it by its ${conversion.opaque} attribute`;
  const caveat = opaque && `Shown as it is on disk: ${opaque}.`;
  const noted = withNotes(diff, caveat, describeModes(before, after));
  return { ...noted, change, workBytes, indivisible: opaque ?? whole(diff) };
}

async function diffFolder(repository: Repository, { name, before }: Change): Promise<FileDiff> {
  if (before?.mode !== MODES.submodule) {
    return { note: "A folder: another repository, or too many files to list." };
  }
  const inner = await Repository.open(repository.workspace, repository.pathOf(name));
  const id = (await inner.resolve("HEAD")) ?? "no commit";
  return diffEntries(repository, { before, after: { ...before, id } });
}

function describeModes(before: Entry | undefined, after: Entry | undefined): string | undefined {
  if (!before || !after || before.mode === after.mode) return undefined;
  if (!isPlainFile(before) || !isPlainFile(after)) return "It is another kind of file now.";
  return after.mode === MODES.executable ? "Now executable." : "No longer executable.";
}

function withNotes(diff: FileDiff, ...notes: (string | undefined)[]): FileDiff {
  return { ...diff, note: [...notes, diff.note].filter(Boolean).join(" ") || undefined };
}

function pathspecsOf({ name, oldName }: Change): string[] {
  return [name, ...(oldName ? [oldName] : [])].map(literal);
}

/** With no change, stages all that the status lists. */
export async function stage(repository: Repository, change?: Change): Promise<void> {
  if (change) return void (await repository.run(["add", "--all", "--", ...pathspecsOf(change)]));
  const [shown = ""] = (await repository.config("^status\\.showuntrackedfiles$")).values();
  await repository.run(["add", /^(no|false|off|0)$/i.test(shown) ? "--update" : "--all"]);
}

/** The file itself stays as it is. */
export async function unstage(repository: Repository, change: Change): Promise<void> {
  await repository.run(["reset", "-q", "--", ...pathspecsOf(change)]);
}

/** Makes the file what the index has, or deletes one that the index lacks. */
export async function discard(repository: Repository, change: Change): Promise<void> {
  const { name, letter, oldName = name } = change;
  const { workspace } = repository;
  const isNew = /[?A]/.test(letter);
  if (!isNew) await refuseObstacles(repository, oldName);
  if (isNew || oldName !== name) await workspace.fs.remove(repository.pathOf(exactName(name)));
  if (isNew) return;
  await repository.run(["checkout-index", "--force", "-u", "--", exactName(oldName)]);
}

/** To make room for a file, git deletes a folder in its place, or a file in its folder's place. */
export async function refuseObstacles(repository: Repository, name: string): Promise<void> {
  for (let each = name; each !== "."; each = path.dirname(each)) {
    const { kind } = await readWorkFile(repository.workspace, repository.pathOf(each), -1);
    if (kind === "missing" || (kind === "folder") === (each !== name)) continue;
    throw new UserError(`Something else is in the place of ${each} now.`, {
      hint: "Move it away first.",
    });
  }
}

/** Whether its one hunk is the coming or going of the file. */
export function isWholeFile({ letter }: Change): boolean {
  return /[?AD]/.test(letter);
}

/** Stages a hunk of an unstaged change, or unstages one of a staged change. */
export async function moveHunk(
  repository: Repository,
  diff: ChangeDiff,
  hunk: Hunk,
): Promise<void> {
  const { name, kind, before, after } = diff.change;
  const comparison = divisible(diff);
  const [indexed] = await repository.indexEntries(name);
  if (!indexed || indexed.id !== (kind === "staged" ? after : before)?.id) throw outdated(name);
  const input = (kind === "staged" ? revertHunk : applyHunk)(comparison, hunk);
  const { text } = await repository.run(["hash-object", "-w", "--no-filters", "--stdin"], {
    input,
  });
  const line = `${indexed.mode} ${text.trim()}\t${name}\0`;
  await repository.run(["update-index", "-z", "--index-info"], { input: line });
}

/** The work tree's file without one hunk. Its other lines keep their line ends. */
export function withoutHunk(diff: ChangeDiff, hunk: Hunk): Buffer {
  const { before, after } = divisible(diff);
  const lines = splitLines(diff.workBytes?.toString("latin1") ?? "");
  const converted = lines.filter((line, index) => line !== after.lines[index]).length;
  const old = before.lines.slice(hunk.from, hunk.to).join("");
  const isCrlf = converted > 0 && 2 * converted >= lines.length - 1;
  const restored = isCrlf ? old.replace(/\r?\n/g, "\r\n") : old;
  return bytesOf(lines.toSpliced(hunk.newFrom, hunk.newTo - hunk.newFrom, restored));
}

function divisible({ comparison, indivisible, change }: ChangeDiff): Comparison {
  if (comparison && !indivisible) return comparison;
  throw new UserError(`${change.name} cannot be taken hunk by hunk: ${indivisible}.`, {
    hint: "Choose the whole file in the list.",
  });
}

export function outdated(name: string): UserError {
  return new UserError(`${name} has changed since it was shown, so nothing was done.`, {
    hint: "Look at it again.",
  });
}
