// Who else can reach a folder, as far as its mode and those of the folders above it tell.
import fs from "node:fs/promises";
import path from "node:path";
import { ignoreMissing } from "../../base/errors.ts";
import { myUid } from "./accounts.ts";
import type { Course } from "./course.ts";

/** The folder and those above it, with links resolved. */
async function chainOf(folder: string): Promise<{ folder: string; mode: number; uid: number }[]> {
  const chain = [];
  for (let each = await fs.realpath(folder); ; each = path.dirname(each)) {
    const { mode, uid } = await fs.stat(each);
    chain.push({ folder: each, mode, uid });
    if (each === path.dirname(each)) return chain;
  }
}

/** A group counts as other accounts: on many servers all students are in one. */
export async function isOpenToOthers(folder: string): Promise<boolean> {
  const chain = await chainOf(folder).catch(ignoreMissing);
  return chain?.every(({ mode }) => mode & 0o011) ?? false;
}

/** What would keep students out of the course, or let one of them harm another. */
export async function warningsAbout(course: Course): Promise<string[]> {
  const warnings: string[] = [];
  for (const { folder, mode, uid } of (await chainOf(course.folder)).slice(1)) {
    if (!(mode & 0o001)) {
      const who = mode & 0o010 ? "Students outside its group" : "Students";
      const remedy = uid === myUid() ? ` chmod o+x ${folder} lets them, without listing it.` : "";
      warnings.push(`${who} cannot pass through ${folder} to reach the course.${remedy}`);
    } else if (mode & 0o002 && !(mode & 0o1000)) {
      warnings.push(`Any account can move the course away, since all can write to ${folder}.`);
    }
  }
  return warnings;
}
