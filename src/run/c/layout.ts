// Where a program's sources and headers may be, by the usual names of folders.
import path from "node:path";
import type { FolderEntry, Workspace } from "../../workspace/workspace.ts";

/** Bounds on the search below `src/` and its like. The file's own folder is always listed. */
const MAX_FOLDERS = 200;
const MAX_DEPTH = 5;
const MAX_HEADER_FOLDERS = 50;

const SOURCE_FOLDER = /^(src|srcs|source|sources|lib)$/i;
const HEADER_FOLDER = /^(include|includes|inc|headers)$/i;
/** These hold programs that use the sources beside them. */
const CLIENT_FOLDER = /^(tests?|examples?|apps?|demos?)$/i;

export const isCpp = (file: string): boolean => /\.(cc|cpp|cxx|c\+\+|C)$/.test(file);
export const isSource = (file: string): boolean => file.endsWith(".c") || isCpp(file);
export const isHeader = (file: string): boolean => /\.(h|hh|hpp|hxx|h\+\+|H)$/.test(file);
export const isMakefile = (file: string): boolean => /(^|\/)(GNUm|M|m)akefile$/.test(file);
export const isCMakeLists = (file: string): boolean => path.basename(file) === "CMakeLists.txt";
export const isBuildFile = (file: string): boolean => isMakefile(file) || isCMakeLists(file);
export const stemOf = (file: string): string => path.parse(file).name;

export interface ProjectLayout {
  /** The folder that holds `src/` and `include/`, or else the file's own. Compilers run in it. */
  readonly root: string;
  readonly sources: readonly string[];
  readonly headers: readonly string[];
  /** `src/` and its like. */
  readonly sourceFolders: readonly string[];
  readonly includeFlags: readonly string[];
}

const isPart = (name: string): boolean => SOURCE_FOLDER.test(name) || HEADER_FOLDER.test(name);

function rootOf(folder: string, { root, home }: Workspace["info"]): string {
  for (let at = folder, steps = 0; steps < MAX_DEPTH; at = path.dirname(at), steps++) {
    const [name, parent] = [path.basename(at), path.dirname(at)];
    // ~/src holds many projects, and is part of none.
    if (parent === home || parent === "/" || (steps > 0 && !at.startsWith(`${root}/`))) break;
    if (isPart(name) || (steps <= 1 && CLIENT_FOLDER.test(name))) return parent;
  }
  return folder;
}

/** A path from `root` that no tool can take for an option or a response file. */
export function asArgument(file: string, root: string): string {
  const relative = path.relative(root, file) || ".";
  return /^[-@=]/.test(relative) ? `./${relative}` : relative;
}

/** The visible entries of a folder, by their paths. */
export async function entriesOf(
  workspace: Workspace,
  folder: string,
): Promise<(FolderEntry & { path: string })[]> {
  const entries = await workspace.fs.readdir(folder).catch(() => []);
  return entries
    .filter(({ name }) => !name.startsWith("."))
    .map((entry) => ({ ...entry, path: path.join(folder, entry.name) }));
}

export async function findLayout(
  workspace: Workspace,
  file: string,
  root = rootOf(path.dirname(file), workspace.info),
): Promise<ProjectLayout> {
  const folder = path.dirname(file);
  const files: string[] = [];
  const seen = new Set([folder, root]);
  const belongs = (subfolder: string): boolean =>
    root !== workspace.info.home && isPart(path.relative(root, subfolder).split("/")[0] ?? "");

  for (let level = [...seen], depth = 0; level.length > 0 && depth <= MAX_DEPTH; depth++) {
    const entries = (await Promise.all(level.map((each) => entriesOf(workspace, each)))).flat();
    level = [];
    for (const { kind, isLink, path: entry } of entries) {
      if (kind === "file") files.push(entry);
      const mayEnter = kind === "folder" && (depth === 0 || !isLink) && seen.size < MAX_FOLDERS;
      if (mayEnter && !seen.has(entry) && belongs(entry)) {
        seen.add(entry);
        level.push(entry);
      }
    }
  }
  files.sort();

  const headers = files.filter(isHeader);
  const includeFolders = [...seen].filter(
    (each) => path.dirname(each) === root && HEADER_FOLDER.test(path.basename(each)),
  );
  const sourceFolders = [...seen].filter(
    (each) => path.dirname(each) === root && SOURCE_FOLDER.test(path.basename(each)),
  );
  // `-iquote`, so that a string.h of the user's does not hide the system's.
  const quoteFolders = new Set([
    root,
    ...sourceFolders.sort(),
    ...headers.map((each) => path.dirname(each)).filter(belongs),
  ]);
  return {
    root,
    sources: files.filter(isSource),
    headers,
    sourceFolders,
    includeFlags: [
      ...includeFolders.sort().flatMap((each) => ["-I", asArgument(each, root)]),
      ...[...quoteFolders]
        .slice(0, MAX_HEADER_FOLDERS)
        .flatMap((each) => ["-iquote", asArgument(each, root)]),
    ],
  };
}
