// Free of AVA, so that the benchmark can use it too.
import { spawnSync } from "node:child_process";
import path from "node:path";

/** The built program, or an installed one. */
export const TTY9 =
  process.env.TTY9_UNDER_TEST ?? path.resolve(import.meta.dirname, "../../bin/tty9.cjs");

export function isInstalled(program) {
  return spawnSync("sh", ["-c", 'command -v "$1"', "sh", program]).status === 0;
}
