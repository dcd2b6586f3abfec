import fs from "node:fs";
import path from "node:path";

/**
 * The nearest folder at or above `folder` with Cloud9's files. Outside the current folder they must
 * be the user's own, or anybody could plant a runner in /tmp.
 */
export function projectRootFor(folder: string): string {
  const isInside = (each: string): boolean => `${each}/`.startsWith(path.join(process.cwd(), "/"));
  for (let each = folder; ; each = path.dirname(each)) {
    const marks = [".c9/runners", ".c9/project.settings"].map((name) => path.join(each, name));
    const found = marks.filter((mark) => fs.existsSync(mark));
    const isOwn = found.every((mark) => fs.statSync(mark).uid === process.getuid?.());
    if (found.length > 0 && (isOwn || isInside(each))) return each;
    if (each === path.dirname(each)) break;
  }
  return process.cwd();
}
