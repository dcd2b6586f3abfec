import path from "node:path";
import { packageFolder } from "../../base/folders.ts";
import type { FileSystem } from "../../workspace/workspace.ts";

export interface Template {
  readonly caption: string;
  /** Its folder under `templates/`. */
  readonly value: string;
  readonly mainFile: string;
}

export const TEMPLATES: readonly Template[] = [
  { caption: "C", value: "c", mainFile: "main.c" },
  { caption: "C++", value: "cpp", mainFile: "main.cpp" },
  { caption: "Python", value: "python", mainFile: "main.py" },
];

const TEST_PREFIX = "test_";

/**
 * A template's files by name. Its sources are a working program whose module is called `stats`;
 * that word, in names and text, becomes the user's.
 */
export async function filesOf(
  fs: FileSystem,
  template: Template,
  options: { module: string; tests: boolean },
): Promise<Map<string, string>> {
  const folder = path.join(packageFolder, "templates", template.value);
  const rename = (text: string): string =>
    text.replace(/stats|STATS/g, (word) =>
      word === "stats" ? options.module : options.module.toUpperCase(),
    );
  const names = (await fs.readdir(folder))
    .filter(({ name, kind }) => kind === "file" && (options.tests || !name.startsWith(TEST_PREFIX)))
    .map(({ name }) => name)
    .sort();
  const texts = await Promise.all(names.map((name) => fs.readFile(path.join(folder, name))));
  return new Map(names.map((name, index) => [rename(name), rename(String(texts[index]))]));
}
