import path from "node:path";
import { openLocalWorkspace } from "../../src/workspace/local/index.ts";
import { shareRuntime, tempFolder, writeFiles } from "../support/folders.ts";

/** A real workspace on `files`, with a home, a cache and a temporary folder of its own. */
export async function localProject(t, files, env = {}) {
  const [folder, home] = [tempFolder(t, files), tempFolder(t)];
  const workspace = await openLocalWorkspace(folder);
  t.teardown(() => workspace.close());
  const cacheFolder = path.join(home, "cache");
  shareRuntime(cacheFolder);
  Object.assign(workspace.info, { home, cacheFolder, tempFolder: tempFolder(t) });
  Object.assign(workspace.info.env, { HOME: home, ...env });
  const at = (name) => path.join(folder, name);
  return {
    workspace,
    folder,
    path: at,
    write: (more) => writeFiles(folder, more),
    byPath: (texts) =>
      Object.fromEntries(Object.entries(texts).map(([name, text]) => [at(name), text])),
  };
}
