// Reads the source files of a project, as they are when a run or the tests start.
import path from "node:path";
import { detectLanguage, PLAIN_TEXT } from "../../text/syntax/languages.ts";
import type { Workspace } from "../../workspace/workspace.ts";

export const SOURCE_LIMITS = { files: 200, fileBytes: 256 * 1024, bytes: 2 * 2 ** 20 };
/** The search gives up on a large tree after so many names. */
const MAX_NAMES = 5000;

export interface Sources {
  /** By absolute path. */
  readonly files: ReadonlyMap<string, Buffer>;
  /** False where a limit has left some out. */
  readonly isWhole: boolean;
}

function isSource(name: string): boolean {
  return detectLanguage(name, "") !== PLAIN_TEXT && !/(^|\/)\./.test(name);
}

/** `first` are taken before the rest of the folder. Ignored and hidden files are not searched. */
export async function listSources(
  { search }: Workspace,
  folder: string,
  first: readonly string[],
): Promise<{ paths: string[]; isWhole: boolean }> {
  const paths = new Set(first);
  let [seen, isWhole] = [0, true];
  for await (const names of search.files(folder)) {
    for (const name of names.filter(isSource)) paths.add(path.join(folder, name));
    isWhole = paths.size <= SOURCE_LIMITS.files && (seen += names.length) <= MAX_NAMES;
    if (!isWhole) break;
  }
  return { paths: [...paths].slice(0, SOURCE_LIMITS.files), isWhole };
}

export async function readSources(
  workspace: Workspace,
  folder: string,
  first: readonly string[],
): Promise<Sources> {
  const { fs } = workspace;
  const listed = await listSources(workspace, folder, first);
  const chosen = listed.paths;
  let { isWhole } = listed;
  const stats = await Promise.all(chosen.map((file) => fs.stat(file).catch(() => undefined)));
  let room = SOURCE_LIMITS.bytes;
  const fitting = chosen.filter((_, index) => {
    const stat = stats[index];
    if (stat?.kind !== "file") return false;
    const fits = stat.size <= Math.min(room, SOURCE_LIMITS.fileBytes);
    if (fits) room -= stat.size;
    else isWhole = false;
    return fits;
  });
  const files = await Promise.all(
    fitting.map(async (file) => [file, await fs.readFile(file)] as const),
  );
  return { files: new Map(files), isWhole };
}
