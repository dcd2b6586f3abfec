// Reads a folder's tests, within limits that no real course reaches.
import path from "node:path/posix";
import { cached } from "../../base/async.ts";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { decodeText } from "../../base/text-file.ts";
import type { FileSystem, FolderEntry } from "../../workspace/workspace.ts";
import type { Assignment } from "../assignment.ts";
import { asUnixText, decodeUnicode } from "./text.ts";

const MB = 1024 * 1024;
const MAX_FILE_MB = 64;
const MAX_TOTAL_MB = 512;
const MAX_FILES = 20_000;
const MAX_DEPTH = 8;
/** What archivers, editors and tools leave beside the tests. */
const LITTER = /^(\.|__MACOSX$|__pycache__$|node_modules$|CMakeFiles$)|~$/;

const collator = new Intl.Collator("en", { numeric: true });

/** Every name here is a path from `folder`. Each file is read once. */
export class TestFiles {
  readonly #contents = new Map<string, Promise<Buffer>>();
  readonly #listings = new Map<string, Promise<FolderEntry[]>>();
  #bytes = 0;

  constructor(
    private readonly fs: Pick<FileSystem, "readFile" | "readdir">,
    readonly folder: string,
  ) {}

  pathOf(name: string): string {
    return path.resolve(this.folder, name);
  }

  async has(name: string, kind: FolderEntry["kind"] = "file"): Promise<boolean> {
    const entries = await this.#entries(path.dirname(name));
    return entries.some((entry) => entry.name === path.basename(name) && entry.kind === kind);
  }

  /** The files in a folder and `depth` levels below it, with 2 before 10. */
  async list(folder: string, depth = MAX_DEPTH): Promise<string[]> {
    const found: string[] = [];
    for (const { name, kind, isLink } of await this.#entries(folder)) {
      if (LITTER.test(name)) continue;
      const inner = path.join(folder, name);
      if (kind === "file") found.push(inner);
      else if (kind === "folder" && !isLink && depth > 0) {
        found.push(...(await this.list(inner, depth - 1)));
      }
      if (found.length > MAX_FILES) {
        throw new UserError(`${this.pathOf(folder)} holds more than ${MAX_FILES} files.`);
      }
    }
    return found;
  }

  bytes(name: string): Promise<Buffer> {
    return cached(this.#contents, name, async () => {
      const file = this.pathOf(name);
      const bytes = await this.fs
        .readFile(file, { maxBytes: MAX_FILE_MB * MB })
        .catch((cause: unknown) => {
          throw new UserError(`Could not read ${file}: ${reasonFor(cause)}.`, { cause });
        });
      if ((this.#bytes += bytes.length) <= MAX_TOTAL_MB * MB) return bytes;
      throw new UserError(`The tests in ${this.folder} hold more than ${MAX_TOTAL_MB} MB.`);
    });
  }

  /** The same whether it was written on Windows or on Unix. */
  async content(name: string): Promise<Buffer> {
    return asUnixText(await this.bytes(name));
  }

  async text(name: string): Promise<string> {
    return decodeText(await this.bytes(name)).replace(/\r\n?/g, "\n");
  }

  /** For a file whose letters go into a test, so that none may be guessed. */
  async exactText(name: string): Promise<string> {
    return decodeUnicode(await this.bytes(name), this.pathOf(name)).replace(/\r\n?/g, "\n");
  }

  #entries(folder: string): Promise<FolderEntry[]> {
    return cached(this.#listings, folder, async () => {
      const entries = await this.fs
        .readdir(this.pathOf(folder))
        .catch(ignoreMissing)
        .catch((cause: unknown) => {
          throw new UserError(`Could not read ${this.pathOf(folder)}: ${reasonFor(cause)}.`, {
            cause,
          });
        });
      return (entries ?? []).sort((a, b) => collator.compare(a.name, b.name));
    });
  }
}

/** Whether this is an assignment as its teacher keeps it, and not a student's copy. */
export async function isTeachers(files: TestFiles, assignment?: Assignment): Promise<boolean> {
  if (!assignment) return false;
  return (await files.has("solution", "folder")) || files.has("starter", "folder");
}
