// Reads and writes what is at a path, without following a link there.
import path from "node:path";
import { ignoreMissing } from "../base/errors.ts";
import type { GitWorkspace } from "./command.ts";

export type WorkFile =
  | { readonly kind: "missing" | "folder" | "large" }
  | { readonly kind: "link"; readonly bytes: Buffer }
  | { readonly kind: "file"; readonly bytes: Buffer; readonly mode: number };

export async function readWorkFile(
  { fs, proc }: GitWorkspace,
  file: string,
  maxBytes: number,
): Promise<WorkFile> {
  const entries = await fs.readdir(path.dirname(file)).catch(ignoreMissing);
  const entry = entries?.find(({ name }) => name === path.basename(file));
  if (!entry) return { kind: "missing" };
  if (entry.isLink) {
    const { stdout } = await proc.exec("readlink", [file], { cwd: "/" });
    return { kind: "link", bytes: Buffer.from(stdout.slice(0, -1)) };
  }
  if (entry.kind === "folder") return { kind: "folder" };
  const { size, mode } = await fs.stat(file);
  if (size > maxBytes) return { kind: "large" };
  return { kind: "file", bytes: await fs.readFile(file), mode: mode & 0o777 };
}

/** Puts back what `readWorkFile` gave. */
export async function writeWorkFile(
  workspace: GitWorkspace,
  file: string,
  wanted: WorkFile,
): Promise<void> {
  const { fs } = workspace;
  if (wanted.kind === "folder" || wanted.kind === "large") return;
  const { kind } = await readWorkFile(workspace, file, -1);
  if (kind !== "missing" && (kind === "link" || wanted.kind !== "file")) await fs.remove(file);
  if (!("bytes" in wanted)) return;
  await fs.mkdir(path.dirname(file));
  if (wanted.kind === "link") return fs.symlink(String(wanted.bytes), file);
  const { mode } = await fs.writeFile(file, wanted.bytes, { mode: wanted.mode });
  if ((mode & 0o777) !== wanted.mode) await fs.chmod(file, wanted.mode);
}
