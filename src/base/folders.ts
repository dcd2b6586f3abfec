// Where tty9 keeps things on the machine that this process runs on.
import os from "node:os";
import path from "node:path";

/** The installed package: `runners/`, `keymaps/` and `bin/` are in it. Bundles sit as deep as this file. */
export const packageFolder = path.resolve(import.meta.dirname, "../..");

/** scripts/dev.js defines this, as the path of the unpacked program. */
declare const DEV_SCRIPT: string | undefined;

/** The words that start tty9 on this machine. */
export const selfCommand = [
  process.execPath,
  typeof DEV_SCRIPT === "string" ? DEV_SCRIPT : path.join(packageFolder, "bin/tty9.cjs"),
] as const;

function xdgFolder(variable: string, fallback: string): string {
  const chosen = process.env[variable];
  const base = chosen && path.isAbsolute(chosen) ? chosen : path.join(os.homedir(), fallback);
  return path.join(base, "tty9");
}

export function configFolder(): string {
  return xdgFolder("XDG_CONFIG_HOME", ".config");
}

/** What the user cannot make again, on whichever host they log in: keys and receipts. */
export function dataFolder(): string {
  return xdgFolder("XDG_DATA_HOME", ".local/share");
}

/** Site defaults, the most important first. */
export function siteFolders(env = process.env): string[] {
  const bases = (env.XDG_CONFIG_DIRS || "/etc/xdg").split(":");
  return bases.filter((base) => path.isAbsolute(base)).map((base) => path.join(base, "tty9"));
}

/** Keyed by host, since one home folder is often mounted on many. */
export function stateFolder(): string {
  return path.join(xdgFolder("XDG_STATE_HOME", ".local/state"), os.hostname());
}

export function cacheFolder(): string {
  return path.join(xdgFolder("XDG_CACHE_HOME", ".cache"), os.hostname());
}
