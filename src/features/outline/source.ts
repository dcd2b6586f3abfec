import { GRAMMARS } from "../../text/outline/grammars.ts";
import type { OutlineSymbol, SymbolKind } from "../../text/outline/symbol.ts";
import { symbolsOf } from "../../text/outline/symbols.ts";
import { offsetOf } from "../../text/positions.ts";
import type { TextEditor } from "../editor/api.ts";
import type { CodeNavigation } from "../languages/api.ts";

const KINDS: readonly [RegExp, SymbolKind][] = [
  [/^(function|method|constructor|operator)$/, "function"],
  [/^(class|struct|interface|enum|type)/, "type"],
  [/^(module|namespace|package)$/, "module"],
];

/** From our own parser, where the language has one. Otherwise a provider knows best, if any does. */
export async function outlineOf(
  editor: TextEditor,
  codeNavigation: CodeNavigation,
  signal?: AbortSignal,
): Promise<OutlineSymbol[]> {
  const [{ doc }, { language }] = [editor.state, editor.session.options];
  const provided = GRAMMARS[language.name] ? [] : await codeNavigation.symbolsOf(editor);
  if (provided.length === 0) return symbolsOf(doc, language, signal);
  const depths = new Map<string | undefined, number>();
  return provided.map((symbol) => {
    const depth = (depths.get(symbol.container) ?? -1) + 1;
    depths.set(symbol.name, depth);
    const kind = KINDS.find(([pattern]) => pattern.test(symbol.kind))?.[1] ?? "variable";
    return { name: symbol.name, kind, pos: offsetOf(doc, symbol), depth };
  });
}
