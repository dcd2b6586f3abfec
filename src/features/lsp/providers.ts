// Puts the servers behind the public extension points. The requests load on first use.
import { lazy } from "../../base/async.ts";
import type { Owner } from "../../base/disposable.ts";
import type { LanguageRequest } from "../languages/api.ts";
import type { WindowContext } from "./context.ts";
import type { Inquiry } from "./inquiry.ts";
import type { Server } from "./server.ts";

type Requests = typeof import("./requests.ts");

export function addProviders(context: WindowContext, owner: Owner): Owner {
  const { languages, format, textEditors, serverPool: pool } = context;
  const load = lazy(() => import("./requests.ts"));
  /** Gives nothing where the file has no server. */
  async function ask<T>(
    request: LanguageRequest,
    act: (requests: Requests, inquiry: Inquiry) => Promise<T>,
  ): Promise<T | undefined> {
    const { text } = request.document;
    const server = await (await pool.load()).follow(request.document);
    if (!server) return undefined;
    const requests = await load();
    const inquiry = await requests.Inquiry.begin(context, server, request, text);
    return inquiry && act(requests, inquiry);
  }
  const current = (): Server | undefined =>
    pool.loaded?.serverOf(textEditors.current?.tab.document.textDocument);

  const tier = "primary";
  const registrations = [
    languages.addCompletionProvider({
      tier,
      get whileTyping() {
        return !!current()?.capabilities?.completionProvider;
      },
      get triggerCharacters() {
        return current()?.completionTriggers;
      },
      complete: (request) => ask(request, (it, inquiry) => it.complete(inquiry)),
    }),
    languages.addSignatureProvider({
      tier,
      get triggerCharacters() {
        return current()?.capabilities?.signatureHelpProvider ? ["(", ","] : [];
      },
      signature: (request) => ask(request, (it, inquiry) => it.signature(inquiry)),
    }),
    languages.addHoverProvider({
      tier,
      hover: (request) => ask(request, (it, inquiry) => it.hover(inquiry)),
    }),
    languages.addDefinitionProvider({
      tier,
      define: (request) => ask(request, (it, inquiry) => it.define(inquiry)),
    }),
    languages.addReferenceProvider({
      tier,
      references: (request) => ask(request, (it, inquiry) => it.references(inquiry)),
    }),
    languages.addDocumentSymbolProvider({
      tier,
      symbols: (request) => ask(request, (it, inquiry) => it.documentSymbols(inquiry)),
    }),
    languages.addProjectSymbolProvider({
      // clangd knows only the files that it has been shown, so it must not silence the others.
      get tier() {
        return current()?.isClangd ? undefined : tier;
      },
      search: (request, query) => ask(request, (it, inquiry) => it.projectSymbols(inquiry, query)),
    }),
    languages.addCodeActionProvider({
      tier,
      actions: (request) => ask(request, (it, inquiry) => it.actions(inquiry)),
    }),
    languages.addRenameProvider({
      tier,
      async rename(request, name) {
        await (await pool.load()).require(request.document, "Rename Symbol");
        return ask(request, (it, inquiry) => it.rename(inquiry, name));
      },
    }),
    format.addFormatter({
      title: "Language Server",
      get languages() {
        return current()?.mayFormat ? current()!.definition.languages : [];
      },
      async format(text, editor) {
        const { textDocument: document } = editor.tab.document;
        const { signal } = new AbortController();
        await (await pool.load()).require(document, "Format Code");
        const request = { document, position: editor.cursor, editor, signal };
        return ask(request, (it, inquiry) => it.format(inquiry, text));
      },
    }),
  ];
  for (const registration of registrations) owner.own(registration);
  return owner;
}
