// The texts that one question reads: unsaved ones from the editor, and the rest from the disk.
import { memoized } from "../../base/async.ts";
import { runInSlices, type Work } from "../../text/slices.ts";
import type { Workspace } from "../../workspace/workspace.ts";

const MAX_FILE_BYTES = 2_000_000;
const FILES_AT_ONCE = 16;
/** What has been learned from files is let go once no question has come for this long. */
const KEEP_MS = 60_000;

const learned = new Map<string, { readonly version: string; readonly value: unknown }>();
let forgetting: NodeJS.Timeout | undefined;

export class Texts {
  constructor(
    readonly workspace: Workspace,
    private readonly unsaved: Readonly<Record<string, string>>,
    readonly signal: AbortSignal,
  ) {}

  /** Nothing where there is no such file. */
  readonly versionOf = memoized(async (file: string): Promise<string | undefined> => {
    if (file in this.unsaved) return this.unsaved[file];
    const stat = await this.workspace.fs.stat(file).catch(() => undefined);
    return stat?.kind === "file" ? stat.version : undefined;
  });

  /** As the editor would hold it. A file that cannot be read is empty. */
  async read(file: string): Promise<string> {
    this.signal.throwIfAborted();
    if (file in this.unsaved) return this.unsaved[file]!;
    const bytes = await this.workspace.fs
      .readFile(file, { maxBytes: MAX_FILE_BYTES })
      .catch(() => undefined);
    return new TextDecoder().decode(bytes).replace(/\r\n?/g, "\n");
  }

  /** What `compute` makes of a file's text. It is kept, under `kind`, until the file changes. */
  async learn<T>(kind: string, file: string, compute: (text: string) => Promise<T>): Promise<T> {
    const [key, version = ""] = [`${kind} ${file}`, await this.versionOf(file)];
    const known = learned.get(key);
    const value =
      known?.version === version ? (known.value as T) : await compute(await this.read(file));
    this.signal.throwIfAborted();
    learned.set(key, { version, value });
    forgetting = forgetting?.refresh() ?? setTimeout(() => learned.clear(), KEEP_MS).unref();
    return value;
  }

  /** Those of `files` that have `name` as a whole word. */
  async mentioning(name: string, files: readonly string[]): Promise<string[]> {
    const pattern = wordPattern(name);
    const found = await inBatches(
      files,
      async (file) => (await this.read(file)).search(pattern) >= 0,
    );
    return files.filter((_, index) => found[index]);
  }
}

export function wordPattern(name: string): RegExp {
  return new RegExp(
    `(?<![\\p{L}\\w$])${name.replace(/[$.*+?()[\]{}|\\^/]/g, "\\$&")}(?![\\p{L}\\w$])`,
    "gu",
  );
}

export async function inBatches<T, R>(
  items: readonly T[],
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  for (let at = 0; at < items.length; at += FILES_AT_ONCE) {
    results.push(...(await Promise.all(items.slice(at, at + FILES_AT_ONCE).map(work))));
  }
  return results;
}

/** Lets keys in between the slices. */
export function finish<T>(work: Work<T>): Promise<T> {
  return new Promise((resolve, reject) => runInSlices(work, resolve, { onFailure: reject }));
}
