// Tests run in the project itself, unless its files must be put together or commands could harm them.
import path from "node:path/posix";
import { ignoreMissing, UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import { digest } from "../../run/c/cache.ts";
import { isHeader, isSource } from "../../run/c/layout.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { isTeachers, TestFiles } from "./files.ts";
import type { Suite, TestCase } from "./types.ts";

export interface WorkFolder {
  readonly path: string;
  /** The user's own file that one here stands for. */
  originOf(file: string): string;
  remove(): Promise<void>;
}

/** A folder of this age was left by a run that was killed. */
const STALE_MS = 24 * 60 * 60 * 1000;

const MAX_COPY_MB = 1024;

const runsCommands = ({ format }: TestCase): boolean =>
  format === "autotest" || format === "classroom";

const isCode = (name: string): boolean => isSource(name) || isHeader(name);

async function sweep({ fs }: Workspace, parent: string): Promise<void> {
  for (const { name } of await fs.readdir(parent)) {
    const folder = path.join(parent, name);
    if (Date.now() - (await fs.stat(folder)).mtimeMs > STALE_MS) {
      await fs.remove(folder, { recursive: true });
    }
  }
}

/** The same name each time lets the build cache serve. A run that finds it taken has another. */
async function claimFolder(workspace: Workspace, project: string): Promise<string> {
  const { fs, info } = workspace;
  const parent = path.join(info.cacheFolder, "tests");
  const usual = path.join(parent, digest(project));
  const spare = path.join(parent, digest(Math.random()));
  await fs.mkdir(spare, { mode: 0o700 });
  await sweep(workspace, parent).catch(() => {});
  return fs.rename(spare, usual).then(
    () => usual,
    () => spare,
  );
}

/** One program is debugged at a time, so this empties the folder that the last one had. */
export async function claimDebugFolder({ fs, info }: Workspace): Promise<string> {
  const folder = path.join(info.cacheFolder, "tests", digest(["debug", info.root]));
  await fs.remove(folder, { recursive: true }).catch(ignoreMissing);
  await fs.mkdir(folder, { mode: 0o700 });
  return folder;
}

/** Files keep their times, which make goes by. */
async function copyProject({ fs, proc }: Workspace, folder: string, to: string): Promise<void> {
  const names = (await fs.readdir(folder))
    .filter(({ name }) => name !== ".git")
    .map(({ name }) => `./${name}`);
  const sizes = await proc.exec("du", ["-sk", ...names], { cwd: folder });
  const kilobytes = sizes.stdout.split("\n").reduce((sum, line) => sum + (parseInt(line) || 0), 0);
  if (kilobytes > MAX_COPY_MB * 1024) {
    throw new UserError(
      `These tests run in a copy of ${folder}, which holds more than ${MAX_COPY_MB} MB.`,
    );
  }
  const { code, stderr } = await proc.exec("cp", ["-RPpf", ...names, to], { cwd: folder });
  if (code !== 0) {
    throw new UserError(`Could not copy ${folder} for its tests: ${stderr.split("\n")[0]}.`);
  }
}

/** In a `debugFolder`, sources are links, so that breakpoints in the user's own are met. */
export async function openWorkFolder(
  workspace: Workspace,
  { folder, assignment, support }: Suite,
  cases: readonly TestCase[],
  debugFolder?: string,
): Promise<WorkFolder> {
  const { fs } = workspace;
  const files = new TestFiles(fs, folder);
  const handedIn = (await isTeachers(files, assignment)) ? assignment?.files : undefined;
  const hasCommands = cases.some(runsCommands);
  if (!handedIn && !hasCommands) {
    return { path: folder, originOf: (file) => file, remove: () => Promise.resolve() };
  }

  const top = handedIn ? "solution" : ".";
  const supplied = support.map(({ name, file }) => [name, file] as const);
  const origins = new Map(supplied);
  for (const name of await files.list(top)) {
    const relative = path.relative(top, name);
    // Grading takes only what is handed in, so the solution may lean on nothing else.
    if (!handedIn || handedIn.includes(relative)) origins.set(relative, files.pathOf(name));
  }
  const holder = debugFolder ?? (await claimFolder(workspace, folder));
  const work = path.join(holder, "work");
  const remove = (): Promise<void> => fs.remove(holder, { recursive: true }).catch(() => {});
  try {
    await fs.mkdir(work);
    const isCopied = !handedIn && !debugFolder;
    for (const [name, origin] of isCopied ? supplied : origins) {
      const file = path.join(work, name);
      await fs.mkdir(path.dirname(file));
      // A link keeps a source's version, for the build cache. A command could write through one.
      const isLinked = debugFolder
        ? /\.(py|[cm]?js|go|rs)$/.test(name) || isCode(name)
        : !hasCommands && isCode(name);
      if (isLinked) await fs.symlink(origin, file);
      else await fs.copy(await fs.realpath(origin), file);
    }
    if (isCopied) await copyProject(workspace, folder, work);
  } catch (error) {
    await remove();
    throw error;
  }
  const originOf = (file: string): string =>
    (isWithin(work, file) && origins.get(path.relative(work, file))) || file;
  return { path: work, originOf, remove };
}
