// Which folder's tests are meant.
import path from "node:path/posix";
import { isWithin } from "../../base/paths.ts";
import type { Workspace } from "../../workspace/workspace.ts";

export const NO_TESTS_HINT =
  "Put an input in tests/NAME.in and the right output in tests/NAME.out, or write a tests/test_NAME.c with a main.";

const MARKS = /^(assignment\.json|tests?|tests\.txt|autotest|problem\.yaml|.+\.ans|test_.+\.c\w*)$/;

/** A folder of tests stands for the project that holds it. */
export function projectOf(folder: string): string {
  return /^(tests|hidden)$/.test(path.basename(folder)) ? path.dirname(folder) : folder;
}

/** The nearest folder at or above `start` that seems to have tests, up to the workspace's. */
export async function nearestProject(
  { fs, info }: Workspace,
  start: string,
): Promise<string | undefined> {
  for (let folder = projectOf(start); ; folder = path.dirname(folder)) {
    const [entries, classroom] = await Promise.all([
      fs.readdir(folder).catch(() => []),
      fs.stat(path.join(folder, ".github/classroom")).catch(() => undefined),
    ]);
    const isPart =
      /\/(tests?|hidden|autotest|data)(\/|$)/.test(`/${path.relative(info.root, folder)}`) &&
      !entries.some(({ name }) => name === "assignment.json");
    if (!isPart && (classroom || entries.some(({ name }) => MARKS.test(name)))) return folder;
    if (folder === info.root || !isWithin(info.root, folder)) return undefined;
  }
}
