import path from "node:path";
import { decodeText } from "../../base/lenient-json.ts";
import type { Properties } from "../../text/editorconfig.ts";
import type { FileSystem } from "../../workspace/workspace.ts";
import type { Tab, TabManager } from "../tabs/api.ts";
import type { EditorConfig } from "./api.ts";

const MAX_BYTES = 64 * 1024;
const NONE: Properties = new Map();

export function followEditorConfig(fs: FileSystem, tabManager: TabManager): EditorConfig {
  const known = new WeakMap<Tab, { file: string; properties: Promise<Properties> }>();

  async function of(tab: Tab, file = tab.path): Promise<Properties> {
    if (!file) return NONE;
    let entry = known.get(tab);
    if (entry?.file !== file) known.set(tab, (entry = { file, properties: read(fs, file) }));
    return entry.properties;
  }
  // Now, so that it travels along with the file.
  tabManager.on("tabCreate", ({ tab }) => void of(tab));
  return { of };
}

/** Reads every folder's file at once: one round trip. One that cannot be read has no say. */
async function read(fs: FileSystem, file: string): Promise<Properties> {
  const folders = [path.dirname(file)];
  for (let folder = folders[0]!; folder !== path.dirname(folder);) {
    folders.push((folder = path.dirname(folder)));
  }
  const found = await Promise.all(
    folders.map((folder) =>
      fs.readFile(path.join(folder, ".editorconfig"), { maxBytes: MAX_BYTES }).then(
        (bytes) => [{ folder, content: decodeText(bytes) }],
        () => [],
      ),
    ),
  );
  const configs = found.flat();
  if (configs.length === 0) return NONE;
  return (await import("../../text/editorconfig.ts")).resolveProperties(file, configs);
}
