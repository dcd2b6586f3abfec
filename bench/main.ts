// npm run bench [-- NAME…] [--soak]. docs/performance.md gives the method.
import { isInstalled } from "../test/support/installed.ts";
import { closeAllScopes, scoped } from "./lab.ts";
import { describeMachine, formatRow, TABLE_HEAD } from "./report.ts";
import { bytes } from "./rows/bytes.ts";
import { overflow, stepBytes, stepTime } from "./rows/debugger.ts";
import { echo, largeEcho } from "./rows/echo.ts";
import { languageServer } from "./rows/language-server.ts";
import { flood } from "./rows/flood.ts";
import { crowd, memory } from "./rows/memory.ts";
import { debugSoak, floodSoak } from "./rows/soak.ts";
import { grading, gradingScale } from "./rows/grading.ts";
import { gitEditing, gitStart } from "./rows/git.ts";
import { guests } from "./rows/guests.ts";
import { install } from "./rows/install.ts";
import { languageCost, mistake } from "./rows/language.ts";
import { large } from "./rows/large-file.ts";
import { queue } from "./rows/queue.ts";
import { rebuild } from "./rows/rebuild.ts";
import { scale } from "./rows/scale.ts";
import { reattach, start } from "./rows/start.ts";
import { debugWait, runWait } from "./rows/waits.ts";

/** Each takes a scope for its clean-up, and yields rows of the table. */
const USUAL = {
  bytes,
  "step-bytes": stepBytes,
  flood,
  echo,
  "large-echo": largeEcho,
  "language-server": languageServer,
  start,
  reattach,
  memory,
  crowd,
  large,
  install,
  rebuild,
  "run-wait": runWait,
  "debug-wait": debugWait,
  mistake,
  "language-cost": languageCost,
  "step-time": stepTime,
  overflow,
  "git-start": gitStart,
  "git-editing": gitEditing,
  guests,
  queue,
  scale,
  grading,
  "grading-scale": gradingScale,
};
const SOAKS = { "flood-soak": floodSoak, "debug-soak": debugSoak };
const ALL = { ...USUAL, ...SOAKS };
const PEERS = ["vim", "nvim", "micro", "nano", "cgdb", "tmux"];

const words = process.argv.slice(2);
const names = words.flatMap((word) => (word === "--soak" ? Object.keys(SOAKS) : word));
const unknown = names.find((name) => !Object.hasOwn(ALL, name));
if (unknown) {
  console.error(`No benchmark is called ${unknown}. Choose from: ${Object.keys(ALL).join(" ")}`);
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
      for await (const row of ALL[name](scope)) console.log(formatRow(row));
    });
  } catch (error) {
    console.error(`The benchmark ${name} failed.`, error);
    process.exitCode = 1;
  }
}
