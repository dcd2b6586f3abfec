import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { until } from "../support/until.ts";

export const SIZE = { cols: 80, rows: 24 };

/** Reads a stream from now on. `match` waits for a pattern, and gives the match. */
export function record(stream) {
  const seen = {
    text: "",
    match: (pattern) =>
      until(
        () => pattern.exec(seen.text),
        () => `${pattern} in ${JSON.stringify(seen.text.slice(-500))}`,
      ),
  };
  stream.setEncoding("utf8").on("data", (text) => (seen.text += text));
  return seen;
}

/** As `ps` gives it: `T` for stopped, and empty for one that has ended. */
export function stateOf(pid) {
  const { stdout } = spawnSync("ps", ["-o", "state=", "-p", String(pid)], { encoding: "utf8" });
  return stdout.trim().slice(0, 1).replace("Z", "");
}

export function isAlive(pid) {
  return stateOf(pid) !== "";
}

export async function gather(batches) {
  const all = [];
  for await (const batch of batches) all.push(...batch);
  return all;
}

/** What `seq COUNT` prints. */
export function numbers(count, lineEnd = "\n") {
  return Array.from({ length: count }, (_, index) => index + 1 + lineEnd).join("");
}

export function read(...names) {
  return fs.readFileSync(path.join(...names), "utf8");
}
