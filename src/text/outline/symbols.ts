import type { Text } from "@codemirror/state";
import { UserError } from "../../base/errors.ts";
import { runInSlices, type Work } from "../slices.ts";
import type { Language } from "../syntax/languages.ts";
import { loadMode } from "../syntax/modes.ts";
import { MAX_HIGHLIGHTED_LINE, Tokenizer } from "../syntax/tokenizer.ts";
import { GRAMMARS } from "./grammars.ts";
import type { OutlineSymbol, SymbolKind } from "./symbol.ts";
import { symbolsByGrammar } from "./walk.ts";

const MAX_OUTLINE_LENGTH = 2_000_000;

/** For languages with no grammar here. The group `name` is the symbol; `level` nests it. */
const LINE_PATTERNS: Record<string, readonly [RegExp, SymbolKind]> = {
  Shell: [/^\s*(?:function\s+(?=[\w-])|(?=[\w-]+\s*\(\)))(?<name>[\w-]+)/d, "function"],
  Make: [/^(?<name>[^\s.:=#][^:=#]*)::?(?![:=])/d, "target"],
  Markdown: [/^#(?<level>#{0,5})\s+(?<name>.+)/d, "heading"],
  Assembly: [/^(?<name>[A-Za-z_][\w.]*):/d, "target"],
};

const DEFINITION =
  /^\s*(?:\w+\s+){0,4}(?:def|fun|func|function|sub|procedure|class|struct|interface|module|object)\s+(?<name>[\w.:]+)/d;

async function workFor(doc: Text, language: Language): Promise<Work<OutlineSymbol[]> | undefined> {
  const grammar = await GRAMMARS[language.name]?.();
  if (grammar) return symbolsByGrammar(doc.toString(), grammar);
  const mode = await loadMode(language);
  const [pattern, kind] = LINE_PATTERNS[language.name] ?? [DEFINITION, "function"];
  return mode && symbolsByLine(doc, new Tokenizer(mode), pattern, kind);
}

function* symbolsByLine(
  doc: Text,
  tokenizer: Tokenizer,
  pattern: RegExp,
  kind: SymbolKind,
): Work<OutlineSymbol[]> {
  const symbols: OutlineSymbol[] = [];
  let state = tokenizer.startState();
  for (let n = 1; n <= doc.lines; n++) {
    const { text, from } = doc.line(n);
    const { tokens, after } = tokenizer.line(text, state);
    state = after;
    const match = pattern.exec(text.slice(0, MAX_HIGHLIGHTED_LINE));
    const { name, level = "" } = match?.groups ?? {};
    const offset = match?.indices?.groups?.name?.[0] ?? 0;
    const within = tokens.find((token) => token.from <= offset && offset < token.to)?.kind;
    if (name && within !== "comment" && within !== "string") {
      symbols.push({ name: name.trim(), kind, pos: from + offset, depth: level.length });
    }
    yield;
  }
  return symbols;
}

/** What a file defines, in its order. Works in slices, and gives nothing once `signal` aborts. */
export async function symbolsOf(
  doc: Text,
  language: Language,
  signal?: AbortSignal,
): Promise<OutlineSymbol[]> {
  if (doc.length > MAX_OUTLINE_LENGTH) {
    throw new UserError("This file is too large for an outline.", { hint: "Use Find instead." });
  }
  const work = await workFor(doc, language);
  if (!work || signal?.aborted) return [];
  return new Promise((resolve, reject) => {
    const running = runInSlices(work, resolve, { onFailure: reject });
    signal?.addEventListener("abort", () => {
      running.dispose();
      resolve([]);
    });
  });
}
