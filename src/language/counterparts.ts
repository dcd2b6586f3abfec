// The header of a source, and the source of a header.
import path from "node:path";
import { findLayout, isHeader, isSource, stemOf } from "../run/c/layout.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { distance, projectFiles } from "./project-files.ts";

/** The nearest files of the other kind that have the name of `file`. Several are equally near. */
export async function counterpartsOf(
  workspace: Workspace,
  { file }: { readonly file: string },
  signal: AbortSignal,
): Promise<string[]> {
  const isOther = isHeader(file) ? isSource : isHeader;
  const fits = (other: string): boolean => isOther(other) && stemOf(other) === stemOf(file);
  const { sources, headers } = await findLayout(workspace, file);
  const near = [...sources, ...headers].filter(fits);
  const found = near.length > 0 ? near : await projectFiles(workspace, file, fits, signal);
  // `src/net/io.c` goes with `include/net/io.h`, and not with `include/disk/io.h`.
  const folderName = (each: string): string => path.basename(path.dirname(each));
  const rank = (other: string): number =>
    folderName(other) === folderName(file) ? distance(file, other) / 100 : distance(file, other);
  const best = Math.min(...found.map(rank));
  return found.filter((other) => rank(other) === best);
}
