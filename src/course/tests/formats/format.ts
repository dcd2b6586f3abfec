import type { Assignment } from "../../assignment.ts";
import type { TestFiles } from "../files.ts";
import type { SupportFile, TestCase, TestLimits } from "../types.ts";

/** A test as its format gives it. `findTests` settles the rest. */
export interface Draft extends Omit<TestCase, "fingerprint" | "points" | "limits"> {
  readonly points?: number;
  /** They override the assignment's. */
  readonly limits?: Partial<TestLimits>;
}

/** One search of a folder, which each format adds to. */
export interface Search {
  readonly files: TestFiles;
  readonly assignment: Assignment | undefined;
  readonly env: Readonly<Record<string, string>>;
  readonly drafts: Draft[];
  readonly support: SupportFile[];
  readonly notes: string[];
  /** The files that a format has taken. No other format sees them, and they are no support files. */
  readonly taken: Set<string>;
  /** See `Suite`. */
  readonly publicFiles: Set<string>;
}

export const TEST_FOLDERS = ["tests", "test", "hidden"];

export const isHidden = (name: string): boolean => name.startsWith("hidden/");

/** `tests/lists/empty` is called `lists/empty`. */
export const testName = (stem: string): string => stem.replace(/^tests?\//, "");

/** The files in the folders for tests that no format has taken yet. */
export async function untaken({ files, taken }: Search): Promise<string[]> {
  const lists = await Promise.all(TEST_FOLDERS.map((folder) => files.list(folder)));
  return lists.flat().filter((name) => !taken.has(name));
}

/** Nothing for a file that is not there. */
export async function readYaml(files: TestFiles, name: string): Promise<unknown> {
  if (!(await files.has(name))) return undefined;
  return (await import("./yaml.ts")).parseYaml(await files.text(name), files.pathOf(name));
}
