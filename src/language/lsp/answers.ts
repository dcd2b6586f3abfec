// A server's completions, descriptions, signatures and symbols, in the forms that tty9 shows.
import type { Text } from "@codemirror/state";
import * as lsp from "vscode-languageserver-protocol/node";
import { prefixAt } from "../../text/completion.ts";
import { offsetOf, positionAt, type TextPosition } from "../../text/positions.ts";
import { expandSnippet } from "../../text/snippet.ts";
import type { Encoding } from "./definitions.ts";
import { editsIn, type FileEdit } from "./edits.ts";
import { fromServer } from "./positions.ts";

const MAX_COMPLETIONS = 500;
const MAX_PROSE = 8000;
const MAX_SYMBOLS = 5000;

const KINDS = new Map<number, string>(
  Object.entries(lsp.SymbolKind).map(([name, kind]) => [
    kind,
    name.replace(/\B[A-Z]/, " $&").toLowerCase(),
  ]),
);

type Prose = lsp.MarkupContent | lsp.MarkedString | lsp.MarkedString[] | null | undefined;

/** Markdown loses its fences and escapes. Some servers send it though we ask for plain text. */
export function plainText(prose: Prose): string {
  if (Array.isArray(prose)) return prose.map(plainText).filter(Boolean).join("\n\n");
  const text = (typeof prose === "string" ? prose : (prose?.value ?? "")).slice(0, MAX_PROSE);
  const isMarkdown = lsp.MarkupContent.is(prose) ? prose.kind === "markdown" : /^```/m.test(text);
  const unmarked = (part: string, index: number): string =>
    index % 2 === 1 ? part : part.replace(/\\([^\w\s]|_)/g, "$1").replaceAll("&nbsp;", " ");
  const plain = isMarkdown
    ? text
        .split(/^```.*\n?/m)
        .map(unmarked)
        .join("")
    : text;
  return plain.replace(/\n{3,}/g, "\n\n").trim();
}

export interface ServerCompletion {
  readonly label: string;
  readonly detail?: string;
  readonly documentation?: string;
  readonly insert: string;
  readonly snippet?: string;
  readonly from: TextPosition;
  readonly edits: readonly FileEdit[];
}

/** The best first. Those that do not start with what has been typed are left out. */
export function completionsOf(
  answer: lsp.CompletionItem[] | lsp.CompletionList | null | undefined,
  text: Text,
  cursor: TextPosition,
  encoding: Encoding,
): ServerCompletion[] {
  const head = offsetOf(text, cursor);
  const wordStart = head - prefixAt(text, head).length;
  const order = ({ sortText, label }: lsp.CompletionItem): string => sortText ?? label;
  const items = (Array.isArray(answer) ? answer : (answer?.items ?? [])).flatMap((item) => {
    const { textEdit: edit, filterText, insertText } = item;
    const range = edit && ("range" in edit ? edit.range : edit.insert);
    let start = range ? offsetOf(text, fromServer(text, range.start, encoding)) : wordStart;
    let label = filterText ?? /^\s*([^(]+|.*)/.exec(item.label)![1]!;
    let template = edit?.newText ?? insertText ?? item.label;
    // An edit may put back the dot before the word, which is no part of the name.
    const lead = text.sliceString(start, wordStart);
    if (lead === "." && label.startsWith(lead) && template.startsWith(lead)) {
      [start, label, template] = [wordStart, label.slice(1), template.slice(1)];
    }
    const fits = label.toLowerCase().startsWith(text.sliceString(start, head).toLowerCase());
    return fits ? [{ item, start, label, template, order: order(item) }] : [];
  });
  return items
    .sort((a, b) => Number(a.order > b.order) - Number(a.order < b.order))
    .slice(0, MAX_COMPLETIONS)
    .map(({ item, start, label, template }) => {
      const isSnippet =
        item.insertTextFormat === lsp.InsertTextFormat.Snippet && template.includes("$");
      // Many labels go on with the parameters, after the name.
      const shown = item.label.replace(/^[\s•]/, "");
      const rest = shown.startsWith(label) ? shown.slice(label.length) : "";
      const detail = [rest.trim(), item.detail?.split("\n")[0]].filter(Boolean).join(" → ");
      return {
        label,
        detail,
        documentation: plainText(item.documentation),
        insert: isSnippet ? expandSnippet(template).text : template,
        snippet: isSnippet ? template : undefined,
        from: positionAt(text, start),
        edits: editsIn(text, item.additionalTextEdits ?? [], encoding),
      };
    });
}

export interface ServerSignature {
  readonly label: string;
  readonly parameter?: { readonly from: number; readonly to: number };
}

export function signatureOf(
  help: lsp.SignatureHelp | null | undefined,
): ServerSignature | undefined {
  const signature = help?.signatures[help.activeSignature ?? 0] ?? help?.signatures[0];
  if (!signature) return undefined;
  const { label, parameters = [] } = signature;
  const active = signature.activeParameter ?? help?.activeParameter ?? 0;
  let [from, to] = [0, label.indexOf("(") + 1];
  for (const { label: part } of parameters.slice(0, active + 1)) {
    from = typeof part === "string" ? label.indexOf(part, to) : part[0];
    to = typeof part === "string" ? from + part.length : part[1];
  }
  const isKnown = active < parameters.length && from >= 0;
  return { label: label.slice(0, MAX_PROSE), parameter: isKnown ? { from, to } : undefined };
}

export interface ServerSymbol {
  readonly name: string;
  readonly kind: string;
  readonly container?: string;
  readonly location: lsp.Location;
}

type AnySymbol = lsp.DocumentSymbol | lsp.SymbolInformation | lsp.WorkspaceSymbol;

/** A tree of the file `uri` becomes a list. */
export function symbolsOf(
  symbols: readonly AnySymbol[] | null | undefined,
  uri: string,
  parent?: string,
): ServerSymbol[] {
  return (symbols ?? []).slice(0, MAX_SYMBOLS).flatMap((symbol) => {
    const own = { name: String(symbol.name), kind: KINDS.get(symbol.kind) ?? "symbol" };
    if ("location" in symbol) {
      const location = { range: lsp.Range.create(0, 0, 0, 0), ...symbol.location };
      return [{ ...own, container: symbol.containerName || undefined, location }];
    }
    const location = { uri, range: symbol.selectionRange };
    return [{ ...own, container: parent, location }, ...symbolsOf(symbol.children, uri, own.name)];
  });
}
