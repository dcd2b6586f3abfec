// For languages other than C and C++, the outline tells where names are defined, and nothing tells
// which of them a use means. So each answer is a guess.
import path from "node:path";
import { Text } from "@codemirror/state";
import { symbolsOf } from "../../text/outline/symbols.ts";
import { positionAt } from "../../text/positions.ts";
import { detectLanguage } from "../../text/syntax/languages.ts";
import { projectFiles } from "../project-files.ts";
import type { NameCompletion, NamePlace, NameRequest, NameSymbol } from "./answers.ts";
import { inBatches, type Texts, wordPattern } from "./texts.ts";

const MAX_REFERENCES = 5000;
/** Completion reads only the nearest files. */
const MAX_NEIGHBOURS = 30;

const familyOf = (language: string): string => language.replace("TypeScript", "JavaScript");

export function symbolsIn(texts: Texts, file: string): Promise<NameSymbol[]> {
  return texts.learn("outline", file, async (text) => {
    const doc = Text.of(text.split("\n"));
    const containers: string[] = [];
    const outline = await symbolsOf(doc, detectLanguage(file, doc.line(1).text), texts.signal);
    return outline.map(({ name, kind, pos, depth }) => {
      containers[depth] = name;
      return { name, kind, path: file, ...positionAt(doc, pos), container: containers[depth - 1] };
    });
  });
}

/** The file itself, and then the others of its language. */
export async function filesLike(texts: Texts, { file, language }: NameRequest): Promise<string[]> {
  const known = new Map<string, boolean>();
  function fits(other: string): boolean {
    const key = path.extname(other) || path.basename(other);
    if (!known.has(key)) {
      known.set(key, familyOf(detectLanguage(other, "").name) === familyOf(language));
    }
    return known.get(key)!;
  }
  return [...new Set([file, ...(await projectFiles(texts.workspace, file, fits, texts.signal))])];
}

async function wordAt(texts: Texts, { file, position }: NameRequest): Promise<[string, string]> {
  const line = (await texts.read(file)).split("\n")[position.line] ?? "";
  const before = /[\p{L}\w$]*$/u.exec(line.slice(0, position.column).slice(-200))![0];
  return [before + /^[\p{L}\w$]*/u.exec(line.slice(position.column))![0], before];
}

async function usesOf(texts: Texts, name: string, file: string): Promise<NamePlace[]> {
  const text = await texts.read(file);
  const doc = Text.of(text.split("\n"));
  return [...text.matchAll(wordPattern(name))].map(({ index }) => ({
    path: file,
    ...positionAt(doc, index),
    isGuess: true,
  }));
}

export async function definitionsAt(texts: Texts, request: NameRequest): Promise<NamePlace[]> {
  const [name] = await wordAt(texts, request);
  if (!name) return [];
  const definedIn = async (file: string): Promise<NamePlace[]> =>
    (await symbolsIn(texts, file))
      .filter((it) => it.name === name)
      .map(({ path: where, line, column }) => ({ path: where, line, column, isGuess: true }));
  const own = await definedIn(request.file);
  if (own.length > 0) return own;
  const files = await texts.mentioning(name, await filesLike(texts, request));
  const others = (await inBatches(files, definedIn)).flat();
  return others.length > 0 ? others : firstUse(texts, name, request);
}

/** A variable is usually declared where its function first names it, or else where its file does. */
async function firstUse(
  texts: Texts,
  name: string,
  { file, position }: NameRequest,
): Promise<NamePlace[]> {
  const start = (await symbolsIn(texts, file)).findLast(({ line }) => line <= position.line);
  const above = (await usesOf(texts, name, file)).filter(({ line }) => line < position.line);
  const first = above.find(({ line }) => line >= (start?.line ?? 0)) ?? above[0];
  return first ? [first] : [];
}

export async function referencesAt(texts: Texts, request: NameRequest): Promise<NamePlace[]> {
  const [name] = await wordAt(texts, request);
  const files = name ? await texts.mentioning(name, await filesLike(texts, request)) : [];
  return (await inBatches(files, (file) => usesOf(texts, name, file)))
    .flat()
    .slice(0, MAX_REFERENCES);
}

export async function completionsAt(texts: Texts, request: NameRequest): Promise<NameCompletion[]> {
  const [, typed] = await wordAt(texts, request);
  const files = (await filesLike(texts, request)).slice(0, MAX_NEIGHBOURS);
  const symbols = (await inBatches(files, (file) => symbolsIn(texts, file))).flat();
  return symbols
    .filter(({ name }) => name !== typed && name.toLowerCase().startsWith(typed.toLowerCase()))
    .filter(({ kind }) => kind !== "heading")
    .map(({ name, kind, path: file }) => ({
      label: name,
      detail: `${kind} in ${path.basename(file)}`,
    }));
}
