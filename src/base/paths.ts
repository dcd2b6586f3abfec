import path from "node:path";

interface Places {
  readonly root: string;
  readonly home: string;
}

/** Whether `file` is `folder`, or somewhere inside it. Both are absolute. */
export function isWithin(folder: string, file: string): boolean {
  return file === folder || file.startsWith(path.join(folder, "/"));
}

/** A path as the user would type it: relative where it is inside the workspace. */
export function shortPath({ root }: Pick<Places, "root">, file: string): string {
  return isWithin(root, file) ? path.relative(root, file) || "." : file;
}

/** The absolute form of a path that the user typed. `~/` is their home. */
export function typedPath({ root, home }: Places, typed: string): string {
  return typed.startsWith("~/")
    ? path.resolve(home, `.${typed.slice(1)}`)
    : path.resolve(root, typed);
}

/** Puts `home` in place of a `~` that is the whole of a path, or its first folder. */
export function expandHome(home: string, typed: string): string {
  return typed.replace(/^~(?=\/|$)/, () => home);
}
