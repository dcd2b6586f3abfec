// The regions that git leaves between markers in a file that it could not merge.
import { bytesOf, versionOf, type Comparison } from "../text/files/comparison.ts";
import type { Hunk } from "../text/files/line-diff.ts";
import { exactName, literal } from "./command.ts";
import type { Repository } from "./repository.ts";
import type { Operation } from "./status.ts";

/** The lines of its markers, from 0. `base` is `middle` where the ancestor's lines are not shown. */
export interface Conflict {
  readonly start: number;
  readonly base: number;
  readonly middle: number;
  readonly end: number;
}

/** Git's "ours" is above the middle marker, and its "theirs" below. */
export type Side = "ours" | "theirs";

/** A rebase replays the user's commits on top of the others', so there git's words are reversed. */
export function sideOf(whose: "mine" | "theirs", operation: Operation | undefined): Side {
  return (whose === "mine") === (operation === "rebase") ? "theirs" : "ours";
}

const MARKER = /^(<{7,}|\|{7,}|={7,}(?=\r?\n?$)|>{7,})(?=\s|$)/;

export function findConflicts(lines: readonly string[]): Conflict[] {
  const conflicts: Conflict[] = [];
  let open: { start: number; size: number; base?: number; middle?: number } | undefined;
  for (const [line, text] of lines.entries()) {
    const marker = MARKER.exec(text)?.[0];
    // Markers of another length are text, or belong to a conflict within the ancestor.
    if (!marker || (open && marker.length !== open.size)) continue;
    if (marker.startsWith("<")) open = { start: line, size: marker.length };
    else if (!open) continue;
    else if (marker.startsWith("=")) open.middle ??= line;
    else if (open.middle === undefined) open.base ??= marker.startsWith("|") ? line : undefined;
    else if (marker.startsWith(">")) {
      const { start, middle, base = middle } = open;
      conflicts.push({ start, base, middle, end: line });
      open = undefined;
    }
  }
  return conflicts;
}

/** The lines that take the place of a conflict, markers and all. */
export function linesOf(
  lines: readonly string[],
  { start, base, middle, end }: Conflict,
  sides: readonly Side[],
): string[] {
  return sides.flatMap((side) =>
    side === "ours" ? lines.slice(start + 1, base) : lines.slice(middle + 1, end),
  );
}

/** The file with one side of each conflict, against the file with the other. Each is a hunk. */
export function compareSides(bytes: Buffer, [first, second]: readonly [Side, Side]): Comparison {
  const { lines, codec } = versionOf(bytes);
  const [before, after]: [string[], string[]] = [[], []];
  const hunks: Hunk[] = [];
  let next = 0;
  const shareUpTo = (end: number): void => {
    for (const line of lines.slice(next, end)) for (const side of [before, after]) side.push(line);
  };
  for (const conflict of findConflicts(lines)) {
    shareUpTo(conflict.start);
    const [from, newFrom] = [before.length, after.length];
    for (const line of linesOf(lines, conflict, [first])) before.push(line);
    for (const line of linesOf(lines, conflict, [second])) after.push(line);
    hunks.push({ from, to: before.length, newFrom, newTo: after.length });
    next = conflict.end + 1;
  }
  shareUpTo(lines.length);
  return { before: { lines: before, codec }, after: { lines: after, codec }, hunks, isExact: true };
}

/** Resolves the conflict with that number, or with none all of them. */
export function resolveConflicts(bytes: Buffer, sides: readonly Side[], only?: number): Buffer {
  const lines = [...versionOf(bytes).lines];
  const chosen = findConflicts(lines).filter((_, index) => (only ?? index) === index);
  for (const conflict of chosen.reverse()) {
    const { start, end } = conflict;
    lines.splice(start, end + 1 - start, linesOf(lines, conflict, sides).join(""));
  }
  return bytesOf(lines);
}

/** For a conflict that has no markers: takes one side's whole file, or its deletion. */
export async function takeSide(repository: Repository, name: string, side: Side): Promise<void> {
  const stage = side === "ours" ? 2 : 3;
  const entry = (await repository.indexEntries(name))[stage];
  if (!entry) return void (await repository.run(["rm", "-q", "--force", "--", literal(name)]));
  const input = `${entry.mode} ${entry.id} 0\t${name}\0`;
  await repository.run(["update-index", "-z", "--index-info"], { input });
  await repository.run(["checkout-index", "--force", "-u", "--", exactName(name)]);
}

/** Gives a function that makes a file unmerged again, once it has been staged. */
export async function rememberConflict(
  repository: Repository,
  name: string,
): Promise<() => Promise<void>> {
  const stages = await repository.indexEntries(name);
  const lines = stages.flatMap((entry, stage) =>
    entry ? `${entry.mode} ${entry.id} ${stage}` : [],
  );
  const removal = `0 ${"0".repeat(stages.find(Boolean)?.id.length ?? 40)}`;
  const input = [removal, ...lines].map((line) => `${line}\t${name}\0`).join("");
  return async () => void (await repository.run(["update-index", "-z", "--index-info"], { input }));
}
