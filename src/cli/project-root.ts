import fs from "node:fs";
import path from "node:path";
import { isWithin } from "../base/paths.ts";

/**
 * The nearest folder at or above `folder` with Cloud9's files. Outside the current folder they must
 * be the user's own, or anybody could plant a runner in /tmp.
 */
export function projectRootFor(folder: string): string {
  for (let each = folder; ; each = path.dirname(each)) {
    const marks = [".c9/runners", ".c9/project.settings"].map((name) => path.join(each, name));
    const found = marks.filter((mark) => fs.existsSync(mark));
    const isOwn = found.every((mark) => fs.statSync(mark).uid === process.getuid?.());
    if (found.length > 0 && (isOwn || isWithin(process.cwd(), each))) return each;
    if (each === path.dirname(each)) break;
  }
  return process.cwd();
}
