// The past: commits, what each changed, and who last changed each line.
import type { FileDiff } from "../text/files/comparison.ts";
import { diffEntries } from "./changes.ts";
import { exactName, fieldsOf, literal } from "./command.ts";
import { entryOf, type Repository } from "./repository.ts";
import type { Change } from "./status.ts";

/** Each file of a commit takes two processes to show. The rest are listed by name. */
const MAX_COMPARED_FILES = 30;
const FILES_AT_ONCE = 3;
const FORMAT = ["%H", "%P", "%an", "%at", "%D", "%B"];
/** Besides turning programs off, these undo settings that would change the output. */
const PLAIN = ["--no-ext-diff", "--no-textconv", "--no-color", "--encoding=UTF-8", "--no-abbrev"];
const RAW = ["--raw", "-z", "-M", "--root"];

export interface Commit {
  readonly id: string;
  readonly parents: readonly string[];
  readonly author: string;
  /** In milliseconds. */
  readonly time: number;
  /** The branches and tags that point at it. */
  readonly refs: string;
  readonly message: string;
  /** In a file's history: what the commit did to that file. */
  readonly changes: readonly Change[];
}

export interface LogOptions {
  readonly limit: number;
  readonly from?: string;
  /** Only the commits that changed this file, under this name or an earlier one. */
  readonly name?: string;
}

/** The newest first. */
export async function readLog(repository: Repository, options: LogOptions): Promise<Commit[]> {
  const { limit, from = "HEAD", name } = options;
  const format = `--format=${FORMAT.join("%x00")}`;
  const ofFile = name === undefined ? ["--"] : [...RAW, "--follow", "--", literal(name)];
  const args = ["log", "-z", ...PLAIN, format, `--max-count=${limit}`, from, ...ofFile];
  const fields = fieldsOf((await repository.read(args)).text).reverse();
  const commits: Commit[] = [];
  while (fields.length > 0) {
    const [id = "", parents = "", author = "", time, refs = "", message = ""] = FORMAT.map(() =>
      fields.pop(),
    );
    commits.push({
      id: id.trim(),
      parents: parents.split(" ").filter(Boolean),
      author,
      time: Number(time) * 1000,
      refs,
      message: message.trim(),
      changes: takeChanges(fields),
    });
  }
  return commits;
}

/** Takes the records of `--raw -z` from `fields`, whose next one is the last. */
function takeChanges(fields: string[]): Change[] {
  const changes: Change[] = [];
  while (/^\n?:/.test(fields.at(-1) ?? "")) {
    const [oldMode, mode, oldId, id, [letter = ""] = ""] = fields.pop()!.trim().slice(1).split(" ");
    const oldName = /[RC]/.test(letter) ? fields.pop() : undefined;
    const sides = { before: entryOf(oldMode, oldId), after: entryOf(mode, id) };
    changes.push({ name: fields.pop() ?? "", oldName, kind: "staged", letter, ...sides });
  }
  return changes;
}

/** A merge is compared with its first parent. */
export async function diffCommit(
  repository: Repository,
  commit: Commit,
  signal?: AbortSignal,
): Promise<FileDiff[]> {
  let { changes } = commit;
  if (changes.length === 0) {
    const trees = [...commit.parents.slice(0, 1), commit.id];
    const args = ["diff-tree", "-r", "--no-commit-id", ...PLAIN, ...RAW, ...trees];
    changes = takeChanges(fieldsOf((await repository.read(args)).text).reverse());
  }
  const diffs: FileDiff[] = changes.map(({ name }) => ({ name }));
  const pending = changes.slice(0, MAX_COMPARED_FILES).entries();
  async function work(): Promise<void> {
    for (const [index, change] of pending) {
      signal?.throwIfAborted();
      diffs[index] = { name: change.name, ...(await diffEntries(repository, change)) };
    }
  }
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));
  if (changes.length > MAX_COMPARED_FILES) {
    const note = `Only the first ${MAX_COMPARED_FILES} files are compared. These changed too:`;
    diffs.splice(MAX_COMPARED_FILES, 0, { note });
  }
  return diffs;
}

/** A line that is not committed has none. */
export type Origin = Pick<Commit, "id" | "author" | "time"> | undefined;

/** For each line of `content`, which stands in for the file. */
export async function blame(
  repository: Repository,
  name: string,
  content: Buffer,
): Promise<Origin[]> {
  const options = ["--incremental", "--no-textconv", "--encoding=UTF-8", "--contents", "-"];
  const args = ["blame", ...options, "--", exactName(name)];
  const { text } = await repository.readWorkTree(args, { input: content });
  const commits = new Map<string, { id: string; author: string; time: number }>();
  const origins: Origin[] = [];
  let commit;
  for (const line of text.split("\n")) {
    const [, id, first, count] = /^([\da-f]{40,}) \d+ (\d+) (\d+)$/.exec(line) ?? [];
    if (id) {
      commits.set(id, (commit = commits.get(id) ?? { id, author: "", time: 0 }));
      const origin = /^0+$/.test(id) ? undefined : commit;
      for (let n = 0; n < Number(count); n++) origins[Number(first) - 1 + n] = origin;
    } else if (commit && line.startsWith("author ")) commit.author = line.slice("author ".length);
    else if (commit && line.startsWith("author-time ")) {
      commit.time = Number(line.split(" ")[1]) * 1000;
    }
  }
  return origins;
}
