import { hasLostBytes } from "../base/errors.ts";
import { fieldsOf, literal } from "./command.ts";
import { entryOf, type Entry, type Repository } from "./repository.ts";

/** Some 2,000 changed files, or 10,000 new ones. */
const MAX_STATUS_BYTES = 256 * 1024;
/** New folders that hold more than about 1,000 files are listed as folders. */
const MAX_NEW_FILES_BYTES = 32 * 1024;
const MAX_OPENED_FOLDERS = 100;

/** What git keeps while it waits for conflicts to be resolved. The first that is there counts. */
export const OPERATION_FILES = {
  "rebase-merge": "rebase",
  "rebase-apply": "rebase",
  MERGE_HEAD: "merge",
  CHERRY_PICK_HEAD: "cherry-pick",
  REVERT_HEAD: "revert",
} as const;

export type Operation = (typeof OPERATION_FILES)[keyof typeof OPERATION_FILES] | "am";

/** A file that is both staged and changed again has a change of each kind. */
export interface Change {
  /** From the top of the work tree. That of a new folder ends with a slash. */
  readonly name: string;
  /** The name that it had, in a staged rename. */
  readonly oldName?: string;
  readonly kind: "conflict" | "staged" | "unstaged";
  /** As in `git status --short`: A, M, D, R, T, U for a conflict, and ? for a new file. */
  readonly letter: string;
  /** What it is compared with: HEAD's entry for a staged change, else the index's. */
  readonly before?: Entry;
  /** An unstaged change has a mode here, but no id. */
  readonly after?: Entry;
}

export interface Status {
  /** Absent for a detached head. */
  readonly branch?: string;
  /** Absent before the first commit. */
  readonly head?: string;
  readonly upstream?: string;
  readonly ahead: number;
  readonly behind: number;
  readonly operation?: Operation;
  readonly changes: readonly Change[];
  /** There are more changes than are listed. */
  readonly truncated: boolean;
}

export async function readStatus(repository: Repository): Promise<Status> {
  // To look inside a submodule, git would start another git there, with that one's filters.
  const args = ["status", "--porcelain=v2", "-z", "--branch", "--ignore-submodules=dirty"];
  const [{ text, truncated }, own] = await Promise.all([
    repository.readWorkTree(args, { maxBytes: MAX_STATUS_BYTES }),
    repository.workspace.fs.readdir(repository.gitFolder),
  ]);
  const [file, named] =
    Object.entries(OPERATION_FILES).find(([file]) => own.some(({ name }) => name === file)) ?? [];
  // `git am` shares its folder with a kind of rebase.
  const isAm =
    file === "rebase-apply" && (await repository.readOwnFile(`${file}/applying`)) !== undefined;
  const operation = isAm ? "am" : named;
  const status = parseStatus(text);
  const changes = await openNewFolders(repository, status.changes);
  return { ...status, changes, operation, truncated };
}

/** Whether git has more commits to make once this one is done. */
export function isSeries(operation: Operation | undefined): operation is "rebase" | "am" {
  return operation === "rebase" || operation === "am";
}

function parseStatus(text: string): Omit<Status, "truncated"> {
  const headers = new Map<string, string>();
  const changes: Change[] = [];
  const fields = fieldsOf(text).values();
  for (const field of fields) {
    const words = field.split(" ");
    const from = (index: number): string => words.slice(index).join(" ");
    const [type, code = "", , headMode, indexMode, workMode, headId, indexId] = words;
    if (type === "#") headers.set(code, from(2));
    else if (type === "?") changes.push(newFile(from(1)));
    else if (type === "u") changes.push({ name: from(10), kind: "conflict", letter: "U" });
    else if (type === "1" || type === "2") {
      const name = from(type === "1" ? 8 : 9);
      const source = type === "2" ? fields.next().value : undefined;
      const [staged = ".", unstaged = "."] = code;
      const [inHead, inIndex] = [entryOf(headMode, headId), entryOf(indexMode, indexId)];
      if (staged !== ".") {
        const oldName = staged === "R" ? source : undefined;
        const sides = { before: inHead, after: inIndex };
        changes.push({ name, oldName, kind: "staged", letter: staged, ...sides });
      }
      if (unstaged !== ".") {
        const oldName = unstaged === "R" ? source : undefined;
        const sides = { before: inIndex, after: entryOf(workMode) };
        changes.push({ name, oldName, kind: "unstaged", letter: unstaged, ...sides });
      }
    }
  }
  const [ahead = 0, behind = 0] = headers.get("branch.ab")?.match(/\d+/g)?.map(Number) ?? [];
  const [branch, head] = [headers.get("branch.head"), headers.get("branch.oid")];
  return {
    branch: branch === "(detached)" ? undefined : branch,
    head: head === "(initial)" ? undefined : head,
    upstream: headers.get("branch.upstream"),
    ahead,
    behind,
    changes,
  };
}

function newFile(name: string): Change {
  return { name, kind: "unstaged", letter: "?" };
}

/** Puts the files of new folders in their place, unless there are very many. */
async function openNewFolders(
  repository: Repository,
  changes: readonly Change[],
): Promise<readonly Change[]> {
  const folders = changes.filter(({ name }) => name.endsWith("/") && !hasLostBytes(name));
  if (folders.length === 0 || folders.length > MAX_OPENED_FOLDERS) return changes;
  const pathspecs = folders.map(({ name }) => literal(name));
  const { text, truncated } = await repository.read(
    ["ls-files", "--others", "--exclude-standard", "-z", "--", ...pathspecs],
    { maxBytes: MAX_NEW_FILES_BYTES },
  );
  if (truncated) return changes;
  return [...changes.filter((each) => !folders.includes(each)), ...fieldsOf(text).map(newFile)];
}

/** `main ↑1 ↓2`, `main (merge)`, `1a2b3c4 (detached)`. */
export function describeHead({ branch, head, ahead, behind, operation }: Status): string {
  const state = operation ?? (branch ? undefined : "detached");
  return [branch ?? head?.slice(0, 7), ahead && `↑${ahead}`, behind && `↓${behind}`]
    .concat(state && `(${state})`)
    .filter(Boolean)
    .join(" ");
}
