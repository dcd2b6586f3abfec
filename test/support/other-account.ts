import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { tempFolder } from "./folders.ts";
import { skipWithout, testWith, TTY9 } from "./programs.ts";

export const testAsRoot =
  process.getuid() === 0 ? testWith("setpriv", test.serial) : skipWithout("root");

/** The account `nobody`: its group, and the words that start Node and tty9 as it. */
export function otherAccount(t) {
  // The checkout, and Node, may be closed to other accounts.
  const install = tempFolder(t);
  for (const name of ["bin", "dist"]) {
    fs.cpSync(path.join(TTY9, "../..", name), path.join(install, name), { recursive: true });
  }
  fs.copyFileSync(process.execPath, path.join(install, "node"));
  execFileSync("chmod", ["-R", "a+rX", install]);
  const group = execFileSync("id", ["-gn", "nobody"], { encoding: "utf8" }).trim();
  const node = [
    "setpriv",
    "--reuid=nobody",
    `--regid=${group}`,
    "--clear-groups",
    path.join(install, "node"),
  ];
  return { group, node, command: [...node, path.join(install, "bin/tty9.cjs")] };
}
