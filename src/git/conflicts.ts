// The regions that git leaves between markers in a file that it could not merge.
import { UserError } from "../base/errors.ts";
import { utf8 } from "../text/files/codecs.ts";
import { bytesOf, versionOf, type Comparison } from "../text/files/comparison.ts";
import { detectCodec } from "../text/files/detect.ts";
import type { Hunk } from "../text/files/line-diff.ts";
import { refuseObstacles } from "./changes.ts";
import { exactName, literal } from "./command.ts";
import { MODES, type Repository } from "./repository.ts";
import type { Operation } from "./status.ts";

/** The lines of its markers, from 0. `base` is `middle` where the ancestor's lines are not shown. */
export interface Conflict {
  readonly start: number;
  readonly base: number;
  readonly middle: number;
  readonly end: number;
  /** A side has a line like the middle marker, such as a heading's underline. */
  readonly isAmbiguous?: boolean;
}

/** Git's "ours" is above the middle marker, and its "theirs" below. */
export type Side = "ours" | "theirs";

/** What a file's markers do not say. */
export interface Sides {
  readonly mine: Side;
  readonly theirs: Side;
  /** Those that end with no line end. Git has added one, to put a marker below. */
  readonly unended: readonly Side[];
}

const STAGES = { ours: 2, theirs: 3 };
/** How `git stash pop` and `git checkout --merge` name the work that was not committed. */
const OWN_WORK = /^>+ (Stashed changes|local)\s*$/;

/** A rebase or a stash puts the user's work on top of the others', so git calls it "theirs". */
export async function readSides(
  repository: Repository,
  name: string,
  operation: Operation | undefined,
  lines: readonly string[],
): Promise<Sides> {
  const stages = await repository.indexEntries(name);
  const last = findConflicts(lines).at(-1);
  const isStashed = async (): Promise<boolean> =>
    last
      ? OWN_WORK.test(lines[last.end]!)
      : (await repository.resolve("refs/stash")) !== undefined &&
        (await repository.resolve(`refs/stash:${name}`)) === stages[STAGES.theirs]?.id;
  const isReversed = operation ? operation === "rebase" : await isStashed();
  const unended: Side[] = [];
  for (const side of last?.end === lines.length - 1 ? (["ours", "theirs"] as const) : []) {
    const bytes = await repository.content(stages[STAGES[side]]);
    if (bytes?.length && !bytes.subarray(-1).includes("\n")) unended.push(side);
  }
  return { mine: isReversed ? "theirs" : "ours", theirs: isReversed ? "ours" : "theirs", unended };
}

const MARKER = /^(<{7,}|\|{7,}|={7,}(?=\r?\n?$)|>{7,})(?=\s|$)/;

export function findConflicts(lines: readonly string[]): Conflict[] {
  const conflicts: Conflict[] = [];
  let open: { start: number; size: number; base?: number; middles: number[] } | undefined;
  for (const [line, text] of lines.entries()) {
    const marker = MARKER.exec(text)?.[0];
    if (!marker) continue;
    // Longer markers within a conflict are text, or belong to a conflict within the ancestor.
    if (marker.startsWith("<") && marker.length <= (open?.size ?? Infinity)) {
      open = { start: line, size: marker.length, middles: [] };
    } else if (marker.length !== open?.size) continue;
    else if (marker.startsWith("=")) open.middles.push(line);
    else if (open.middles.length === 0) open.base ??= marker.startsWith("|") ? line : undefined;
    else if (marker.startsWith(">")) {
      const [middle = line, another] = open.middles;
      const { start, base = middle } = open;
      conflicts.push({ start, base, middle, end: line, isAmbiguous: another !== undefined });
      open = undefined;
    }
  }
  return conflicts;
}

/** The lines that take the place of a conflict, markers and all. */
export function linesOf(
  lines: readonly string[],
  { start, base, middle, end, isAmbiguous }: Conflict,
  sides: readonly Side[],
  unended: readonly Side[] = [],
): string[] {
  if (isAmbiguous) {
    throw new UserError(`The conflict at line ${start + 1} has more than one ======= line.`, {
      hint: "Only one parts the two sides, so resolve it by editing the file.",
    });
  }
  const of = { ours: lines.slice(start + 1, base), theirs: lines.slice(middle + 1, end) };
  const kept = sides.flatMap((side) => of[side]);
  const last = sides.findLast((side) => of[side].length > 0);
  const isUnended = last && unended.includes(last) && end === lines.length - 1;
  return isUnended ? kept.with(-1, kept.at(-1)!.replace(/\r?\n$/, "")) : kept;
}

/** The file with one side of each conflict, against the file with the other. Each is a hunk. */
export function compareSides(bytes: Buffer, { mine, theirs, unended }: Sides): Comparison {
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
    for (const line of linesOf(lines, conflict, [mine], unended)) before.push(line);
    for (const line of linesOf(lines, conflict, [theirs], unended)) after.push(line);
    hunks.push({ from, to: before.length, newFrom, newTo: after.length });
    next = conflict.end + 1;
  }
  shareUpTo(lines.length);
  return { before: { lines: before, codec }, after: { lines: after, codec }, hunks, isExact: true };
}

/** Resolves the conflict with that number, or with none all of them. */
export function resolveConflicts(
  bytes: Buffer,
  sides: readonly Side[],
  { only, unended }: { only?: number; unended?: readonly Side[] } = {},
): Buffer {
  const { lines: marked, codec } = versionOf(bytes);
  const lines = [...marked];
  const chosen = findConflicts(marked).filter((_, index) => (only ?? index) === index);
  for (const conflict of chosen.reverse()) {
    const { start, end } = conflict;
    lines.splice(start, end + 1 - start, linesOf(marked, conflict, sides, unended).join(""));
  }
  // The lines of a UTF-16 file are in UTF-8.
  const own = detectCodec(bytes);
  return own === codec ? bytesOf(lines) : own.encode(utf8.decode(bytesOf(lines)));
}

/** For a conflict that has no markers: takes one side's whole file, or its deletion. */
export async function takeSide(repository: Repository, name: string, side: Side): Promise<void> {
  const entry = (await repository.indexEntries(name))[STAGES[side]];
  // Git would delete a folder there, such as a submodule with work in it.
  if (entry?.mode !== MODES.submodule) await refuseObstacles(repository, name);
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
