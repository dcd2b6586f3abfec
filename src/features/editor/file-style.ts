// How a file is to be indented, from all that have a say in it.
import path from "node:path";
import type { Text } from "@codemirror/state";
import type { IndentPreference } from "../../text/editorconfig.ts";
import { detectIndentUnit } from "../../text/indentation.ts";
import type { Language } from "../../text/syntax/languages.ts";
import type { FileSystem } from "../../workspace/workspace.ts";
import type { EditorSettings } from "./settings.ts";

const MAX_EDITORCONFIG_BYTES = 64 * 1024;

/** Reads every folder's file at once: one round trip. One that cannot be read has no say. */
export async function readEditorConfig(
  fs: FileSystem,
  file: string | undefined,
): Promise<IndentPreference> {
  if (!file) return {};
  const folders = [path.dirname(file)];
  for (let folder = folders[0]!; folder !== path.dirname(folder);)
    folders.push((folder = path.dirname(folder)));
  const found = await Promise.all(
    folders.map((folder) =>
      fs.readFile(path.join(folder, ".editorconfig"), { maxBytes: MAX_EDITORCONFIG_BYTES }).then(
        (bytes) => [{ folder, bytes }],
        () => [],
      ),
    ),
  );
  if (found.flat().length === 0) return {};
  const { indentPreference } = await import("../../text/editorconfig.ts");
  const { decodeFile } = await import("../../text/files/decode.ts");
  const configs = found
    .flat()
    .map(({ folder, bytes }) => ({ folder, content: decodeFile(bytes).text.toString() }));
  return indentPreference(file, configs);
}

export function preferenceFor(indentUnit: string | undefined): IndentPreference {
  if (indentUnit === undefined) return {};
  return indentUnit === "\t"
    ? { useTabs: true }
    : { useTabs: false, indentSize: indentUnit.length };
}

/** `asked` is what the user chose for the tab, over what `.editorconfig` says. */
export function indentationFor(
  text: Text,
  language: Language,
  asked: IndentPreference,
  settings: EditorSettings,
): { indentUnit: string; tabSize: number } {
  const detected = preferenceFor(
    settings.detectIndentation.value ? detectIndentUnit(text) : undefined,
  );
  const tabSize = asked.tabSize ?? Math.floor(settings.tabSize.value);
  const useTabs =
    language.tabs === "required" ||
    (asked.useTabs ?? detected.useTabs ?? (language.tabs === "usual" || settings.useTabs.value));
  const size = asked.indentSize ?? detected.indentSize ?? tabSize;
  return { indentUnit: useTabs ? "\t" : " ".repeat(size), tabSize };
}
