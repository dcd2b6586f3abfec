import test from "ava";
import { isInstalled, TTY9 } from "./installed.ts";

export { isInstalled, TTY9 };

/** `test` where `available`; else a skip that says what is missing. CI skips nothing. */
export function testIf(available, missing, declare = test) {
  return available || process.env.CI ? declare : skipWithout(missing);
}

/** For what no install can supply, such as a privilege. */
export function skipWithout(missing) {
  return (title, body) => test.skip(`${title} (needs ${missing})`, body);
}

/** `test`, for a test that needs an optional program. */
export function testWith(program, declare = test) {
  return testIf(isInstalled(program), program, declare);
}
