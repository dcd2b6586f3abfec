import os from "node:os";
import path from "node:path";
import { findTests, runTests } from "../../src/course/tests/index.ts";
import { openLocalWorkspace } from "../../src/workspace/local/index.ts";
import { shareRuntime, tempFolder } from "../support/folders.ts";

/** Gives this process a cache of its own. Call it once, at the top of a test file. */
export function usePrivateCache(ava) {
  const teardowns = [];
  const folder = tempFolder({ teardown: (undo) => teardowns.push(undo) });
  process.env.XDG_CACHE_HOME = process.env.XDG_CONFIG_HOME = process.env.XDG_CONFIG_DIRS = folder;
  shareRuntime(path.join(folder, "tty9", os.hostname()));
  ava.after.always(() => teardowns.forEach((undo) => undo()));
}

export async function lab(t, files) {
  const folder = tempFolder(t, files);
  const workspace = await openLocalWorkspace(folder);
  t.teardown(() => workspace.close());
  return {
    folder,
    workspace,
    find: () => findTests(workspace, folder),
    /** The results, by the tests' names. */
    async run(options) {
      const { results } = await runTests(workspace, folder, options);
      return Object.fromEntries(results.map((result) => [result.name, result]));
    },
  };
}

export const statusesOf = (results) =>
  Object.fromEntries(Object.entries(results).map(([name, { status }]) => [name, status]));

export const assignment = (more) =>
  JSON.stringify({ version: 1, title: "Double", files: ["double.c"], ...more }, null, 1);
