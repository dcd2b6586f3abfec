import path from "node:path";
import { ignoreMissing, UserError } from "../base/errors.ts";
import { MAX_COMPARED_BYTES } from "../text/files/comparison.ts";
import { fieldsOf, Git, literal, type GitWorkspace } from "./command.ts";

export const MODES = { none: "000000", executable: "100755", link: "120000", submodule: "160000" };

/** A file as a commit or the index has it. */
export interface Entry {
  readonly mode: string;
  readonly id: string;
}

/** Gives nothing for the zeros that stand for no file. */
export function entryOf(mode = MODES.none, id = ""): Entry | undefined {
  return mode === MODES.none ? undefined : { mode, id };
}

export function isPlainFile({ mode }: Entry): boolean {
  return mode.startsWith("100");
}

export class Repository extends Git {
  private constructor(
    workspace: GitWorkspace,
    root: string,
    /** Has this work tree's HEAD and index. */
    readonly gitFolder: string,
    /** Has the branches, which all work trees share. */
    readonly commonFolder: string,
  ) {
    super(workspace, root);
  }

  /** `root` is a folder that has a `.git`, with links resolved. */
  static async open(workspace: GitWorkspace, root: string): Promise<Repository> {
    const questions = ["--show-toplevel", "--git-dir", "--git-common-dir"];
    const ask = async (...options: string[]): Promise<string> =>
      (await new Git(workspace, root).read(["rev-parse", ...options])).text.slice(0, -1);
    const lines = (await ask(...questions)).split("\n");
    // An answer may hold a line feed. Then each question is asked by itself.
    const answers =
      lines.length === questions.length ? lines : await Promise.all(questions.map((it) => ask(it)));
    const [top, own = "", common = ""] = answers.map((answer) => path.resolve(root, answer));
    // Its configuration could name any folder, such as the reader's home.
    if (top !== root) throw new UserError(`The .git in ${root} is for another folder: ${top}.`);
    return new Repository(workspace, root, own, common);
  }

  static async create(workspace: GitWorkspace, root: string): Promise<void> {
    await new Git(workspace, root).run(["-c", "advice.defaultBranchName=false", "init", "-q"]);
  }

  pathOf(name: string): string {
    return path.join(this.root, name);
  }

  /** A file of git's own, such as MERGE_MSG. */
  async readOwnFile(name: string): Promise<string | undefined> {
    const file = path.join(this.gitFolder, name);
    return (await this.workspace.fs.readFile(file).catch(ignoreMissing))?.toString();
  }

  /** By stage: 0 as a rule; in a conflict, 1 for the base, 2 for ours and 3 for theirs. */
  async indexEntries(name: string): Promise<(Entry | undefined)[]> {
    const { text } = await this.read(["ls-files", "--stage", "-z", "--", literal(name)]);
    const stages: (Entry | undefined)[] = [];
    for (const field of fieldsOf(text)) {
      const [, mode, id, stage, listed] = /^(\d+) (\w+) (\d)\t(.*)$/s.exec(field) ?? [];
      if (listed === name) stages[Number(stage)] = entryOf(mode, id);
    }
    return stages;
  }

  /** No entry is an empty file. Gives nothing for one that is too large to compare. */
  async content(
    entry: Entry | undefined,
    maxBytes = MAX_COMPARED_BYTES,
  ): Promise<Buffer | undefined> {
    if (!entry) return Buffer.alloc(0);
    if (entry.mode === MODES.submodule) return Buffer.from(`Submodule at ${entry.id}\n`);
    const { bytes, truncated } = await this.read(["cat-file", "blob", entry.id], { maxBytes });
    return truncated ? undefined : bytes;
  }

  /** Gives nothing where there is no such commit. */
  async resolve(revision: string): Promise<string | undefined> {
    const { text } = await this.read(["rev-parse", "-q", "--verify", revision], { allow: [1] });
    return text.trim() || undefined;
  }
}
