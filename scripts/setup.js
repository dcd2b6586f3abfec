// Makes a fresh clone ready to run: installs what is missing, then builds.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";

const root = path.resolve(import.meta.dirname, "..");

function run(command, ...args) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// A global install from a git URL runs this script without the development dependencies.
if (!existsSync(path.join(root, "node_modules/esbuild"))) {
  run("npm", "ci", "--global=false", "--ignore-scripts", "--include=dev");
}
run(process.execPath, "scripts/build.js");
