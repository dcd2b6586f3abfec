// Installs the committed tree in each way that users do, and has each copy act out the story.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";

const root = path.resolve(import.meta.dirname, "..");
const scratch = mkdtempSync(path.join(os.tmpdir(), "tty9-install-"));

function run(command, args, options) {
  execFileSync(command, args, { cwd: root, stdio: "inherit", ...options });
}

try {
  run("npm", ["pack", "--loglevel=error", "--pack-destination", scratch]);
  const tarball = path.join(scratch, readdirSync(scratch)[0]);
  const ways = {
    tarball: [tarball],
    "no scripts": [tarball, "--ignore-scripts"],
    git: [`git+${pathToFileURL(root)}`, "--install-links"],
  };
  for (const [way, args] of Object.entries(ways)) {
    console.log(`\nInstalling: ${way}`);
    const prefix = path.join(scratch, way.replace(" ", "-"));
    run("npm", ["install", "--global", "--prefix", prefix, "--loglevel=error", ...args], {
      cwd: scratch,
    });
    const env = { ...process.env, TTY9_UNDER_TEST: path.join(prefix, "bin/tty9") };
    run("npx", ["ava", "test/story.test.ts"], { env });
  }

  console.log("\nInstalling: archive");
  run(path.join(scratch, "tarball/bin/tty9"), ["self", "archive", path.join(scratch, "a.tar.gz")]);
  const unpacked = mkdtempSync(path.join(scratch, "archive "));
  run("tar", ["-xzf", "../a.tar.gz", "--strip-components=1"], { cwd: unpacked });
  const env = { ...process.env, TTY9_UNDER_TEST: path.join(unpacked, "bin/tty9.cjs") };
  // The tests start tty9 with the Node that runs them.
  const ava = ["node_modules/.bin/ava", "test/story.test.ts"];
  run(path.join(unpacked, "libexec/node"), ava, { env });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
