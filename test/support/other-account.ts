import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { privateEnv, tempFolder } from "./folders.ts";
import { skipWithout, testWith, TTY9 } from "./programs.ts";

export const testAsRoot =
  process.getuid() === 0 ? testWith("setpriv", test.serial) : skipWithout("root");

/** Every Debian and Ubuntu has these, and no test makes an account. */
export const SPARE_LOGINS = ["nobody", "daemon", "games", "man"];

/**
 * Each account has a `home` of its own and an `env` that leads there. `as`, `node` and `command`
 * are the words that start any program, Node and tty9 as it; `run` runs tty9 to its end.
 */
export function otherAccounts(t, logins = SPARE_LOGINS) {
  const install = openInstall(t);
  return logins.map((login) => {
    const id = (flag) => execFileSync("id", [flag, login], { encoding: "utf8" }).trim();
    const [uid, group] = [Number(id("-u")), id("-gn")];
    const as = ["setpriv", `--reuid=${login}`, `--regid=${group}`, "--clear-groups"];
    const node = [...as, nodeFor(as, install)];
    const command = [...node, path.join(install, "bin/tty9.cjs")];
    const env = { ...privateEnv(t), USER: login, LOGNAME: login };
    const home = env.HOME;
    fs.rmSync(path.join(home, ".cache"), { recursive: true });
    execFileSync("chown", ["-R", `${login}:${group}`, home]);

    function exec([program, ...args], options = {}) {
      const { status, stdout, stderr } = spawnSync(program, args, {
        cwd: home,
        encoding: "utf8",
        timeout: 120_000,
        ...options,
        env: { ...env, ...options.env },
      });
      return { status, stdout, stderr };
    }
    const run = (args, options) => exec([...command, ...args], options);
    const shell = (script, options) => exec([...as, "sh", "-ec", script], options);
    return { login, uid, group, home, env, as, node, command, run, shell };
  });
}

export function otherAccount(t, login = "nobody") {
  return otherAccounts(t, [login])[0];
}

/** Node may be closed to other accounts, as it is in root's home folder. */
function nodeFor([setpriv, ...flags], install) {
  const canRun = spawnSync(setpriv, [...flags, "sh", "-c", 'test -x "$0"', process.execPath]);
  if (canRun.status === 0) return process.execPath;
  const copy = path.join(install, "node");
  if (!fs.existsSync(copy)) fs.copyFileSync(process.execPath, copy);
  fs.chmodSync(copy, 0o755);
  return copy;
}

/** The checkout may be closed to other accounts. */
function openInstall(t) {
  const install = tempFolder(t);
  const root = path.join(fs.realpathSync(TTY9), "../..");
  for (const name of [
    "bin",
    "dist",
    "examples",
    "keymaps",
    "runners",
    "templates",
    "package.json",
  ]) {
    fs.cpSync(path.join(root, name), path.join(install, name), { recursive: true });
  }
  const pty = "node_modules/@lydell";
  if (fs.existsSync(path.join(root, pty))) {
    fs.cpSync(path.join(root, pty), path.join(install, pty), { recursive: true });
  }
  execFileSync("chmod", ["-R", "a+rX", install]);
  return install;
}
