// What each provider asks of a server.
import * as lsp from "vscode-languageserver-protocol/node";
import { within } from "../../base/async.ts";
import { UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import {
  completionsOf,
  plainText,
  signatureOf,
  symbolsOf,
  type ServerSymbol,
} from "../../language/lsp/answers.ts";
import { mayDefine } from "../../language/lsp/c-names.ts";
import { edited, editsIn } from "../../language/lsp/edits.ts";
import { findLayout } from "../../run/c/layout.ts";
import { offsetOf } from "../../text/positions.ts";
import type { CallSignature, Completion, SourceLocation, SourceSymbol } from "../languages/api.ts";
import { index, mentionsElsewhere } from "./clangd-index.ts";
import type { Inquiry } from "./inquiry.ts";

export { actions } from "./actions.ts";
export { Inquiry } from "./inquiry.ts";
export { rename } from "./rename.ts";

/** clangd's symbols only add to those of the other providers, so they are not worth more. */
const EXTRA_SYMBOLS_MS = 1000;

/** For what is asked at each key: a server's complaint about half a line is no news. */
const quietly = (): undefined => undefined;

export async function complete(inquiry: Inquiry): Promise<Completion[] | undefined> {
  if (!inquiry.can("completionProvider")) return undefined;
  const { text, request, client, server } = inquiry;
  const head = offsetOf(text, request.position);
  const last = text.sliceString(Math.max(0, head - 1), head);
  // Told that `>` was typed, a server completes after `->` and not after `a >`.
  const context = server.completionTriggers.includes(last)
    ? { triggerKind: lsp.CompletionTriggerKind.TriggerCharacter, triggerCharacter: last }
    : { triggerKind: lsp.CompletionTriggerKind.Invoked };
  return inquiry
    .ask(lsp.CompletionRequest.type, { ...inquiry.cursor, context })
    .then((answer) => completionsOf(answer, text, request.position, client.encoding))
    .then((all) =>
      // The name has its arguments already.
      /^\w*\(/.test(text.sliceString(head, head + 100))
        ? all.map((it) => (it.snippet ? { ...it, snippet: undefined, insert: it.label } : it))
        : all,
    )
    .catch(quietly);
}

export async function signature(inquiry: Inquiry): Promise<CallSignature | undefined> {
  if (!inquiry.can("signatureHelpProvider")) return undefined;
  return inquiry
    .ask(lsp.SignatureHelpRequest.type, inquiry.cursor)
    .then(signatureOf)
    .catch(quietly);
}

export async function hover(inquiry: Inquiry): Promise<string | undefined> {
  if (!inquiry.can("hoverProvider")) return undefined;
  return plainText((await inquiry.ask(lsp.HoverRequest.type, inquiry.cursor))?.contents);
}

export async function define(inquiry: Inquiry): Promise<SourceLocation[]> {
  if (!inquiry.can("definitionProvider")) return [];
  const ask = async (): Promise<SourceLocation[]> =>
    inquiry.placesOf(await inquiry.ask(lsp.DefinitionRequest.type, inquiry.cursor));
  const { workspace } = inquiry.context;
  const first = await ask();
  const isOwn = first.some(({ path }) => isWithin(workspace.info.root, path));
  if (!inquiry.server.isClangd || !isOwn) return first;

  // So far clangd may know only the declaration.
  const candidates = (await mentionsElsewhere(inquiry)).matches.filter(mayDefine);
  if (candidates.length === 0) return first;
  const { root } = await findLayout(workspace, inquiry.path);
  const near = candidates.filter(({ path }) => isWithin(root, path));
  await index(inquiry, near.length > 0 ? near : candidates);
  const found = await ask();
  // It takes the workspace for one program, and may lead to a namesake in another.
  const isAstray =
    near.length > 0 &&
    found.some((it) => !isWithin(root, it.path) && candidates.some(({ path }) => path === it.path));
  return isAstray
    ? near.map(({ path, line, column }) => ({ path, line, column, isGuess: true }))
    : found;
}

export async function references(inquiry: Inquiry): Promise<SourceLocation[]> {
  if (!inquiry.can("referencesProvider")) return [];
  if (inquiry.server.isClangd) {
    const { matches, isWhole } = await mentionsElsewhere(inquiry);
    // A part of the list would pass for all of it. The fallback says that it guesses.
    if (!isWhole || !(await index(inquiry, matches))) return [];
  }
  const params = { ...inquiry.cursor, context: { includeDeclaration: true } };
  return inquiry.placesOf(await inquiry.ask(lsp.ReferencesRequest.type, params));
}

async function placed(inquiry: Inquiry, symbols: readonly ServerSymbol[]): Promise<SourceSymbol[]> {
  const all = symbols.map(async ({ location, ...symbol }) => {
    const place = await inquiry.placeOf(location);
    return place ? [{ ...symbol, ...place }] : [];
  });
  return (await Promise.all(all)).flat();
}

export async function documentSymbols(inquiry: Inquiry): Promise<SourceSymbol[]> {
  if (!inquiry.can("documentSymbolProvider")) return [];
  const { textDocument } = inquiry;
  const answer = await inquiry.ask(lsp.DocumentSymbolRequest.type, { textDocument });
  const symbols = await placed(inquiry, symbolsOf(answer, textDocument.uri));
  return symbols.sort((a, b) => a.line - b.line);
}

export async function projectSymbols(inquiry: Inquiry, query: string): Promise<SourceSymbol[]> {
  if (!inquiry.can("workspaceSymbolProvider")) return [];
  const asking = inquiry.ask(lsp.WorkspaceSymbolRequest.type, { query });
  const answer = await (inquiry.server.isClangd ? within(EXTRA_SYMBOLS_MS, asking) : asking);
  const { root } = inquiry.context.workspace.info;
  const symbols = await placed(inquiry, symbolsOf(answer, ""));
  return symbols.filter(({ path }) => isWithin(root, path));
}

/** `original` is the selection, or else the whole text. */
export async function format(inquiry: Inquiry, original: string): Promise<string | undefined> {
  const { text, textDocument, client, request } = inquiry;
  const { indentUnit, tabSize } = request.editor.session.options;
  const insertSpaces = indentUnit !== "\t";
  const options = { insertSpaces, tabSize: insertSpaces ? indentUnit.length : tabSize };
  const isWhole = original.length === text.length;
  const span = isWhole ? { from: 0, to: text.length } : request.editor.state.selection.main;
  if (text.sliceString(span.from, span.to) !== original) {
    throw new UserError("The selection changed while it was being formatted.", {
      hint: "Try again.",
    });
  }
  if (isWhole) inquiry.need("documentFormattingProvider", "format");
  else inquiry.need("documentRangeFormattingProvider", "format a selection");
  const edits = await (isWhole
    ? inquiry.ask(lsp.DocumentFormattingRequest.type, { textDocument, options })
    : inquiry.ask(lsp.DocumentRangeFormattingRequest.type, {
        ...{ textDocument, options },
        range: inquiry.rangeOf(span),
      }));
  return edited(text, editsIn(text, edits ?? [], client.encoding), span.from, span.to);
}
