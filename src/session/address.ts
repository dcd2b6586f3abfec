// Where a workspace's session listens. The client loads this, so it stays light.
import { lstatSync, mkdirSync, readdirSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { errorCode, reasonFor, UserError } from "../base/errors.ts";

/** `sun_path` holds 104 bytes on macOS, and a socket's name needs some of them. */
const MAX_FOLDER_BYTES = 70;

/** A short, stable name for a workspace: 64 bits of FNV-1a, which spares loading `node:crypto`. */
export function workspaceKey(location: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(location)) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash.toString(16).padStart(16, "0");
}

/** Under the temp folder, since XDG_RUNTIME_DIR goes at logout and home may be on NFS. */
export function socketFolder(): string {
  const uid = process.getuid?.() ?? 0;
  const preferred = path.join(os.tmpdir(), `tty9-${uid}`);
  const folder = Buffer.byteLength(preferred) <= MAX_FOLDER_BYTES ? preferred : `/tmp/tty9-${uid}`;
  const hint = "Set TMPDIR to a folder of your own.";
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (cause) {
    if (errorCode(cause) !== "EEXIST") {
      throw new UserError(`Could not make ${folder}: ${reasonFor(cause)}.`, { hint, cause });
    }
  }
  const stat = lstatSync(folder);
  if (!stat.isDirectory() || stat.uid !== uid || (stat.mode & 0o077) !== 0) {
    throw new UserError(`${folder} is not a private folder of yours, so it is unsafe to use.`, {
      hint: `Remove it. If you cannot: ${hint}`,
    });
  }
  return folder;
}

export function socketPath(location: string): string {
  return path.join(socketFolder(), `${workspaceKey(location)}.sock`);
}

/** Of live sessions and dead ones. */
export function allSocketPaths(): string[] {
  const folder = socketFolder();
  const names = readdirSync(folder).filter((name) => /^[0-9a-f]{16}\.sock$/.test(name));
  return names.map((name) => path.join(folder, name));
}
