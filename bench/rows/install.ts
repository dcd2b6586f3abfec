import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const ROOT = path.resolve(import.meta.dirname, "../..");

/** The bytes of these packages and of all that they bring. Other platforms' are not installed. */
function sizeOfPackages(names) {
  let total = 0;
  for (const name of names) {
    const folder = path.join(ROOT, "node_modules", name);
    if (!fs.existsSync(folder)) continue;
    for (const file of fs.readdirSync(folder, { recursive: true })) {
      total += fs.lstatSync(path.join(folder, file)).size;
    }
    const { dependencies, optionalDependencies } = manifestIn(folder);
    total += sizeOfPackages(Object.keys({ ...dependencies, ...optionalDependencies }));
  }
  return total;
}

function manifestIn(folder) {
  return JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
}

export async function* install() {
  const args = ["pack", "--dry-run", "--json", "--ignore-scripts"];
  const [{ unpackedSize }] = JSON.parse(execFileSync("npm", args, { cwd: ROOT, stdio: "pipe" }));
  const dependencies = sizeOfPackages(Object.keys(manifestIn(ROOT).dependencies));
  yield {
    work: "Install size, with dependencies",
    note: "without the optional node-pty",
    unit: "MB",
    figures: { tty9: (unpackedSize + dependencies) / 1e6 },
    target: { atMost: 25 },
  };
}
