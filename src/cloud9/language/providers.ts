// A handler's completions, tooltips, definitions and formatting, as tty9's providers.
import path from "node:path/posix";
import type { Owner } from "../../base/disposable.ts";
import type { Completion, LanguageRequest, SourceLocation } from "../../features/languages/api.ts";
import { insertSnippet } from "../../text/snippet.ts";
import { LANGUAGES } from "../../text/syntax/languages.ts";
import { detachedDocument } from "../ace/document.ts";
import { modeOf } from "../ace/modes.ts";
import type { Point } from "../ace/range.ts";
import type { Context } from "../context.ts";
import { plainText, textOf } from "../ui.ts";
import { positionOf } from "./analysis.ts";
import { identifierRegex, readOnlyDocument, type Handler } from "./handler.ts";
import { precedingIdentifier } from "./identifiers.ts";

const PUNCTUATION = [..."!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~"];

interface Match {
  readonly name?: string;
  /** `^^` is where the cursor goes. */
  readonly replaceText?: string;
  readonly snippet?: string;
  readonly meta?: string;
  readonly doc?: string;
  readonly docHead?: string;
  readonly docHeadHtml?: string;
  readonly priority?: number;
  /** For the text before the cursor that this one replaces. */
  readonly identifierRegex?: RegExp;
}

interface Typed {
  readonly name: string;
  readonly type?: string;
}

interface Tooltip {
  readonly hint?: string | Tooltip;
  readonly signatures?: readonly {
    readonly name: string;
    readonly parameters?: readonly Typed[];
    readonly returnType?: string;
    readonly doc?: string;
    readonly docHtml?: string;
  }[];
}

function completionOf(match: Match): Completion {
  const { name, replaceText = name, snippet, meta, doc, docHead, docHeadHtml } = match;
  const insert = textOf(replaceText);
  const withCursor =
    insert.includes("^^") && insert.replace(/[$}\\]/g, "\\$&").replace("^^", "${0}");
  const template = snippet ?? withCursor;
  const body = plainText(doc?.replace(/<\/p>\s*/gi, "<br>")).trim();
  return {
    label: textOf(name ?? insert),
    insert,
    detail: meta && textOf(meta),
    documentation:
      [docHead ?? plainText(docHeadHtml), body].filter(Boolean).join("\n") || undefined,
    apply: template
      ? ({ session }, from, to) => insertSnippet(session, template, { from, to })
      : undefined,
  };
}

function tooltipText({ hint, signatures = [] }: Tooltip): string {
  if (hint) return typeof hint === "string" ? plainText(hint) : tooltipText(hint);
  const typed = ({ name, type }: Typed): string => (type ? `${name}: ${type}` : name);
  const lines = signatures.flatMap(({ name, parameters = [], returnType, doc, docHtml }) => [
    typed({ name: `${name}(${parameters.map(typed).join(", ")})`, type: returnType }),
    doc ?? plainText(docHtml),
  ]);
  return lines.filter(Boolean).join("\n");
}

export function addProviders(context: Context, handler: Handler, owner: Owner): void {
  const { languages, format, documents } = context.services;
  const ask = <T>(
    name: string,
    request: LanguageRequest,
    more?: object,
  ): Promise<T | undefined> => {
    const { line: row, column } = request.position;
    return handler.callAt<T>(name, request.document, { row, column }, more);
  };
  const handled = LANGUAGES.map(({ name }) => name).filter((name) =>
    handler.get("handlesLanguage", modeOf(name)),
  );

  async function complete(request: LanguageRequest): Promise<Completion[]> {
    const { line, column } = request.position;
    const text = readOnlyDocument(request.document).getLine(line);
    const usual = identifierRegex(request.document);
    const identifierPrefix = precedingIdentifier(text, column, usual);
    const matches = await ask<Match[]>("complete", request, { identifierPrefix });
    const startOf = (match: Match): number =>
      column - precedingIdentifier(text, column, match.identifierRegex ?? usual).length;
    return [...(matches ?? [])]
      .sort((a, b) => (b.priority ?? 0) - (a.priority ?? 0))
      .map((match) => ({ ...completionOf(match), from: { line, column: startOf(match) } }));
  }

  async function hover(request: LanguageRequest): Promise<string | undefined> {
    return tooltipText((await ask<Tooltip>("tooltip", request)) ?? {}) || undefined;
  }

  async function define(request: LanguageRequest): Promise<SourceLocation[]> {
    type Definition = Partial<Point> & { readonly path?: string };
    const found = await ask<Definition | Definition[]>("jumpToDefinition", request);
    return [found ?? []].flat().flatMap((each) => {
      const file = each.path ? context.eitherPath(each.path) : request.document.path;
      return file ? [{ path: file, ...positionOf(each) }] : [];
    });
  }

  if (handler.has("complete")) {
    const trigger = handler.get<RegExp | null>("getCompletionRegex");
    const triggerCharacters = PUNCTUATION.filter((each) => trigger && each.match(trigger));
    owner.own(languages.addCompletionProvider({ languages: handled, triggerCharacters, complete }));
  }
  if (handler.has("tooltip")) owner.own(languages.addHoverProvider({ languages: handled, hover }));
  if (handler.has("jumpToDefinition")) {
    owner.own(languages.addDefinitionProvider({ languages: handled, define }));
  }
  if (handler.has("codeFormat")) {
    const formatter = format.addFormatter({
      title: path.basename(context.package.folder),
      languages: handled,
      format: (text, { tab }) =>
        handler.call<string>("codeFormat", documents.find(tab.path ?? ""), detachedDocument(text)),
    });
    owner.own(formatter);
  }
}
