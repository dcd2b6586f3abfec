// What the text alone tells of names. C and C++ are read with their scopes and types.
import type { Workspace } from "../../workspace/workspace.ts";
import { projectFiles } from "../project-files.ts";
import type { NameCompletion, NamePlace, NameRequest, NameSymbol } from "./answers.ts";
import * as byName from "./by-name.ts";
import * as c from "./c/index.ts";
import { isCFile } from "./c/project.ts";
import { inBatches, Texts } from "./texts.ts";

const MAX_SYMBOLS = 500;

type Query<Answer, Request = NameRequest> = (
  workspace: Workspace,
  request: Request,
  signal: AbortSignal,
) => Promise<Answer>;

const isC = ({ language }: NameRequest): boolean => language === "C" || language === "C++";
const readerFor = (request: NameRequest): typeof c | typeof byName => (isC(request) ? c : byName);

export const definitionsAt: Query<NamePlace[]> = (workspace, request, signal) =>
  readerFor(request).definitionsAt(new Texts(workspace, request.unsaved, signal), request);

export const referencesAt: Query<NamePlace[]> = (workspace, request, signal) =>
  readerFor(request).referencesAt(new Texts(workspace, request.unsaved, signal), request);

export const completionsAt: Query<NameCompletion[]> = (workspace, request, signal) =>
  readerFor(request).completionsAt(new Texts(workspace, request.unsaved, signal), request);

/** The declaration of a name in C or C++, as it is written. */
export const descriptionAt: Query<string | undefined> = (workspace, request, signal) =>
  c.descriptionAt(new Texts(workspace, request.unsaved, signal), request);

/** The symbols in the file's language whose names have the letters of `query` in order, the closest first. */
export const projectSymbols: Query<NameSymbol[], NameRequest & { readonly query: string }> = async (
  workspace,
  request,
  signal,
) => {
  const texts = new Texts(workspace, request.unsaved, signal);
  const files = await (isC(request)
    ? projectFiles(workspace, request.file, isCFile, signal)
    : byName.filesLike(texts, request));
  const symbols = await inBatches(files, (file) => readerFor(request).symbolsIn(texts, file));
  const wanted = request.query.trim().toLowerCase();
  function closeness({ name }: NameSymbol): number {
    const lower = name.toLowerCase();
    if (lower.includes(wanted)) return lower === wanted ? 4 : lower.startsWith(wanted) ? 3 : 2;
    let at = 0;
    return Number([...wanted].every((letter) => (at = lower.indexOf(letter, at) + 1) > 0));
  }
  return symbols
    .flat()
    .map((symbol) => ({ symbol, score: closeness(symbol) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_SYMBOLS)
    .map(({ symbol }) => symbol);
};
