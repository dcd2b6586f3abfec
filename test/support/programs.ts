import test from "ava";
import { isInstalled, TTY9 } from "./installed.ts";

export { isInstalled, TTY9 };

/** `test` where `available`; else a skip that says what is missing. CI skips nothing. */
export function testIf(available, missing, declare = test) {
  if (available || process.env.CI) return declare;
  return (title, body) => test.skip(`${title} (needs ${missing})`, body);
}

/** `test`, for a test that needs an optional program. */
export function testWith(program, declare = test) {
  return testIf(isInstalled(program), program, declare);
}
