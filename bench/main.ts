// npm run bench [-- NAME…] [--soak]. docs/performance.md gives the method.
import { isInstalled } from "../test/support/installed.ts";
import { closeAllScopes, scoped } from "./lab.ts";
import { describeMachine, formatRow, TABLE_HEAD } from "./report.ts";
import { echo, largeEcho } from "./rows/echo.ts";
import { crowd, memory } from "./rows/memory.ts";
import { reattach, start } from "./rows/start.ts";

/** Each takes a scope for its clean-up, and yields rows of the table. */
const USUAL = { echo, "large-echo": largeEcho, start, reattach, memory, crowd };
const PEERS = ["vim", "nvim", "micro", "nano", "cgdb", "tmux"];

const names = process.argv.slice(2);
const unknown = names.filter((name) => !(name in USUAL));
if (unknown.length > 0) {
  console.error(
    `No benchmark is called ${unknown[0]}. Choose from: ${Object.keys(USUAL).join(" ")}`,
  );
  process.exit(2);
}

for (const signal of ["SIGINT", "SIGTERM"]) {
  process.on(signal, () => closeAllScopes().finally(() => process.exit(1)));
}

console.log(`${describeMachine()}\n`);
const missing = PEERS.filter((peer) => !isInstalled(peer));
if (missing.length > 0) console.log(`Not installed, so left out: ${missing.join(", ")}.\n`);
console.log(TABLE_HEAD);
for (const name of names.length > 0 ? names : Object.keys(USUAL)) {
  try {
    await scoped(async (scope) => {
      for await (const row of USUAL[name](scope)) console.log(formatRow(row));
    });
  } catch (error) {
    console.error(`The benchmark ${name} failed.`, error);
    process.exitCode = 1;
  }
}
