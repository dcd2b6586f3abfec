// Beginners' Makefiles name neither their headers nor themselves, so make would keep old code.
import path from "node:path";
import { memoized } from "../../base/async.ts";
import type { FileStat } from "../../workspace/workspace.ts";
import { isSource } from "./layout.ts";
import type { Makefile } from "./makefile.ts";
import type { Project } from "./project.ts";

/** A Makefile of more is trusted to know what depends on what. */
const MAX_TARGETS = 200;

export interface StaleSource {
  /** As the Makefile names it. */
  readonly name: string;
  /** The header or Makefile that is newer than what was made from the source. */
  readonly cause: string;
}

/** The project's headers that `source` includes, at any remove. A name that two have tells nothing. */
async function headersOf(project: Project, source: string): Promise<string[]> {
  const reached = new Set([source]);
  for (const file of reached) {
    for (const name of (await project.outline(file)).includes) {
      const [header, namesake] = project.layout.headers.filter((h) => path.basename(h) === name);
      if (header && !namesake) reached.add(header);
    }
  }
  return [...reached].slice(1);
}

/** The sources of `goal` that need compiling again for a reason that make does not know. */
export async function staleSources(
  project: Project,
  makefile: Makefile,
  goal: string,
): Promise<StaleSource[]> {
  const targets = [...makefile.closureOf(goal)];
  if (targets.length > MAX_TARGETS) return [];
  const pathOf = (name: string): string => path.resolve(makefile.folder, name);
  const statOf = memoized((name: string): Promise<FileStat | undefined> =>
    project.workspace.fs.stat(pathOf(name)).catch(() => undefined),
  );

  async function staleIn(target: string): Promise<StaleSource[]> {
    const made = await statOf(target);
    if (!made?.writable || made.kind !== "file") return [];
    const isNewer = async (name: string): Promise<boolean> =>
      ((await statOf(name))?.mtimeMs ?? 0) > made.mtimeMs;
    const known = makefile.prerequisitesOf(target);
    if ((await Promise.all(known.map(isNewer))).includes(true)) return [];
    for (const name of known.filter(isSource)) {
      for (const cause of [...(await headersOf(project, pathOf(name))), makefile.file]) {
        if (await isNewer(cause)) return [{ name, cause }];
      }
    }
    return [];
  }
  return (await Promise.all(targets.map(staleIn))).flat();
}
