import fs from "node:fs/promises";
import path from "node:path";
import { systemError } from "./stat.ts";

/** As many as Linux follows. */
const MAX_LINKS = 40;

/** Every name on the way from `file` to what it leads to. The last need not exist, nor its folder. */
export async function linkChain(file: string): Promise<string[]> {
  const chain: string[] = [];
  for (let next = file; chain.length <= MAX_LINKS;) {
    const folder = await fs.realpath(path.dirname(next)).catch(() => path.dirname(next));
    const name = path.join(folder, path.basename(next));
    chain.push(name);
    const target = await fs.readlink(name).catch(() => undefined);
    if (target === undefined) return chain;
    // Not `path.resolve`: a `..` after a linked folder is for the system to follow.
    next = path.isAbsolute(target) ? target : `${folder}/${target}`;
  }
  throw systemError("ELOOP", "too many links", file);
}
