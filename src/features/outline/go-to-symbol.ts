import fuzzysort from "fuzzysort";
import { UserError } from "../../base/errors.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { OutlineSymbol } from "../../text/outline/symbol.ts";
import type { TextEditor } from "../editor/api.ts";
import { describeSymbol, jumpTo } from "./rows.ts";
import { outlineOf } from "./source.ts";

/** A definition comes before its prototype. */
function bestMatches(query: string, symbols: readonly OutlineSymbol[]): readonly OutlineSymbol[] {
  if (!query) return symbols;
  const isPrototype = ({ kind }: OutlineSymbol): number => Number(kind === "prototype");
  return [...fuzzysort.go(query, symbols, { key: "name", limit: symbols.length, threshold: 0 })]
    .sort(
      (a, b) =>
        b.score - a.score || isPrototype(a.obj) - isPrototype(b.obj) || a.obj.pos - b.obj.pos,
    )
    .map(({ obj }) => obj);
}

export async function goToSymbol(
  editor: TextEditor,
  { prompts, codeNavigation }: Pick<Services, "prompts" | "codeNavigation">,
): Promise<void> {
  const { doc } = editor.state;
  const symbols = await outlineOf(editor, codeNavigation);
  if (symbols.length === 0) throw new UserError(`${editor.tab.title} has no symbols to go to.`);
  const choice = await prompts.pick({
    title: "Go to Symbol",
    search: (query) => bestMatches(query.trim(), symbols),
    describe: (symbol) => ({
      ...describeSymbol(symbol),
      aside: [{ text: `${symbol.kind}  ${doc.lineAt(symbol.pos).number}`, look: "muted" }],
    }),
  });
  if (choice) jumpTo(editor, choice);
}
