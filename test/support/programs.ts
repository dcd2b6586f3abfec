import { spawnSync } from "node:child_process";
import path from "node:path";
import test from "ava";

/** The built program, or an installed one. */
export const TTY9 =
  process.env.TTY9_UNDER_TEST ?? path.resolve(import.meta.dirname, "../../bin/tty9.cjs");

export function isInstalled(program) {
  return spawnSync("sh", ["-c", 'command -v "$1"', "sh", program]).status === 0;
}

/** `test` where `available`; else a skip that says what is missing. CI skips nothing. */
export function testIf(available, missing, declare = test) {
  if (available || process.env.CI) return declare;
  return (title, body) => test.skip(`${title} (needs ${missing})`, body);
}

/** `test`, for a test that needs an optional program. */
export function testWith(program, declare = test) {
  return testIf(isInstalled(program), program, declare);
}
