import type { Services } from "../../kernel/plugin.ts";
import { query, type QueryAnswer } from "../../language/queries.ts";
import type { Completion, LanguageRequest } from "../languages/api.ts";
import { MAX_LENGTH, unsavedTexts } from "./unsaved.ts";

type Context = Pick<Services, "workspace" | "documents">;
type Question = "definitions" | "references" | "completions" | "description" | "symbols";

/** These define no names, or too few to be worth a look at their neighbours. */
const WITHOUT_NAMES = /^(C|C\+\+|Text|Markdown|JSON|YAML|INI|Diff|HTML|XML|CSS)$/;

export async function ask<Name extends Question>(
  { workspace, documents }: Context,
  name: Name,
  { document, position, editor, signal }: LanguageRequest,
  typed = "",
): Promise<QueryAnswer<Name> | undefined> {
  const { path: file, text } = document;
  if (!file || text.length > MAX_LENGTH) return undefined;
  const language = editor.session.options.language.name;
  // The file itself is always sent: its encoding may be one that only the editor knows.
  const unsaved = { ...unsavedTexts(documents), [file]: String(text) };
  const request = { file, language, position, unsaved, query: typed };
  return query(workspace, name, request, signal);
}

/** The last answer for each document, with the text around the word that it was for. */
const answers = new WeakMap<
  object,
  {
    readonly key: string;
    readonly typed: string;
    readonly at: number;
    readonly found: readonly Completion[];
  }
>();
const REUSE_MS = 5000;

/** While the user types on in one word, the first answer holds every later one. */
export async function complete(
  context: Context,
  request: LanguageRequest,
): Promise<readonly Completion[]> {
  const { document, position } = request;
  const { text } = document.text.line(position.line + 1);
  const typed = /\w*$/.exec(text.slice(Math.max(0, position.column - 200), position.column))![0];
  const before = text.slice(0, position.column - typed.length);
  const key = [position.line, document.text.length - typed.length, before].join();
  const last = answers.get(document);
  const isFresh = last?.key === key && Date.now() - last.at < REUSE_MS;
  if (isFresh && last.found.length > 0 && typed.startsWith(last.typed)) return last.found;
  const found = (await ask(context, "completions", request)) ?? [];
  answers.set(document, { key, typed, at: Date.now(), found });
  return found;
}

export function completeName(
  context: Context,
  request: LanguageRequest,
): ReturnType<typeof complete> | undefined {
  const isServed = !WITHOUT_NAMES.test(request.editor.session.options.language.name);
  return isServed ? complete(context, request) : undefined;
}
