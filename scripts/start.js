// `npm start`: opens the arguments, or a copy of the example, which spares the checkout any edits.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import path from "node:path";
import "./setup.js";

const root = path.resolve(import.meta.dirname, "..");
let words = process.argv.slice(2);
if (words.length === 0) {
  const example = path.join(root, "playground");
  if (!existsSync(example)) cpSync(path.join(root, "examples/list"), example, { recursive: true });
  words = [example, path.join(example, "main.c")];
}

const { status } = spawnSync(process.execPath, [path.join(root, "bin/tty9.cjs"), ...words], {
  cwd: process.env.INIT_CWD ?? process.cwd(),
  stdio: "inherit",
});
process.exit(status ?? 1);
