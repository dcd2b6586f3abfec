// Finds where a name of C or C++ is used, so that clangd need read only those files.
import type { Text } from "@codemirror/state";
import { isHeader, isSource } from "../../run/c/layout.ts";
import type { TextMatch, Workspace } from "../../workspace/workspace.ts";

const INCLUDE = ["*.{c,h,cc,hh,cpp,hpp,cxx,hxx,c++,h++,C,H}"];
const MAX_MATCHES = 20_000;
const LOOK_AHEAD = 2000;

export async function mentionsOf(
  { search }: Pick<Workspace, "search">,
  folder: string,
  name: string,
  signal: AbortSignal,
): Promise<{ matches: TextMatch[]; isWhole: boolean }> {
  const query = { pattern: name, wholeWord: true, caseSensitive: true, include: INCLUDE };
  const matches: TextMatch[] = [];
  for await (const batch of search.text(folder, query, signal)) {
    for (const match of batch) {
      if (isSource(match.path) || isHeader(match.path)) matches.push(match);
    }
    if (matches.length > MAX_MATCHES) return { matches, isWhole: false };
  }
  return { matches, isWhole: true };
}

/** Code at the left margin of a source file declares or defines something. */
export function mayDefine({ path, preview, previewColumn }: TextMatch): boolean {
  return isSource(path) && previewColumn === 0 && /^\w/.test(preview) && !/\);\s*$/.test(preview);
}

/** Of a declaration whose name is from `from` to `to`: whether it is a definition as well. */
export function isDefinition(text: Text, from: number, to: number): boolean {
  const before = text.sliceString(text.lineAt(from).from, from);
  const after = text.sliceString(to, to + LOOK_AHEAD);
  const isFunctionOrTag = /^\s*\(/.test(after) || /\b(struct|union|enum|class)\s+$/.test(before);
  return isFunctionOrTag ? /^[^;]*\{/.test(after) : !/\bextern\b/.test(before);
}
