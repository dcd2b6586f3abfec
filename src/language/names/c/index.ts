// Answers about the name at a place in a C or C++ file.
import { isSystemFile } from "../../../run/diagnostics/source-files.ts";
import type { NameCompletion, NamePlace, NameRequest, NameSymbol } from "../answers.ts";
import { inBatches, type Texts } from "../texts.ts";
import { type Declaration, isMember, isTag, keyOf, type Meaning } from "./declaration.ts";
import { linkedMeaning } from "./linkage.ts";
import type { Meanings } from "./meaning.ts";
import { CProject } from "./project.ts";
import { type Filter, isOrdinary } from "./scopes.ts";

const MAX_REFERRING_FILES = 500;

const placeOf = ({ path, line, column }: Declaration, isGuess?: boolean): NamePlace => ({
  path,
  line,
  column,
  ...(isGuess && { isGuess }),
});

interface Subject {
  readonly project: CProject;
  readonly meanings: Meanings;
  readonly offset: number;
  /** The token of the name at the cursor. */
  readonly index: number | undefined;
}

async function subjectOf(texts: Texts, { file, position }: NameRequest): Promise<Subject> {
  const project = new CProject(texts, file);
  const meanings = await project.meaningsIn(file);
  const { tokens } = meanings.scopes.file;
  const offset = tokens.offsetOf(position);
  return { project, meanings, offset, index: tokens.nameAt(offset) };
}

/** The system's headers declare a function once for each case that they allow for. */
function likeliest(declarations: readonly Declaration[]): readonly Declaration[] {
  const [first] = declarations;
  if (!first || !isSystemFile(first.path)) return declarations;
  return [declarations.find((it) => it.kind !== "function" && it.isDefinition) ?? first];
}

export async function definitionsAt(texts: Texts, request: NameRequest): Promise<NamePlace[]> {
  const { project, meanings, index } = await subjectOf(texts, request);
  const { tokens, summary } = meanings.scopes.file;
  if (index === undefined) {
    const include = summary.includes.find(
      ({ at }) => tokens.positionOf(at).line === request.position.line,
    );
    const header = include && (await project.locate(include, request.file));
    return header ? [{ path: header, line: 0, column: 0 }] : [];
  }
  const meaning = await linkedMeaning(project, meanings, index);
  const all = likeliest(meaning.declarations);
  const isHere = ({ path, at }: Declaration): boolean =>
    path === request.file && at === tokens.from(index);
  // From a definition the key leads to the declaration, and so back and forth.
  const wantsDefinition = !all.find(isHere)?.isDefinition;
  const wanted = all.filter(({ isDefinition }) => isDefinition === wantsDefinition);
  const found = wanted.length > 0 ? wanted : wantsDefinition ? all : all.filter(isHere);
  return found.map((it) => placeOf(it, meaning.isGuess));
}

export async function descriptionAt(
  texts: Texts,
  request: NameRequest,
): Promise<string | undefined> {
  const { meanings, index } = await subjectOf(texts, request);
  const { declarations = [], isGuess } = index === undefined ? {} : meanings.of(index);
  const [first] = likeliest(declarations);
  return first && `${first.text}${isGuess ? "\nThis is a guess by name." : ""}`;
}

export async function referencesAt(texts: Texts, request: NameRequest): Promise<NamePlace[]> {
  const { project, meanings: home, index } = await subjectOf(texts, request);
  if (index === undefined) return [];
  const name = home.scopes.file.tokens.text(index);
  const target = await linkedMeaning(project, home, index);
  const keys = new Set(target.declarations.map(keyOf));
  const isSame = ({ declarations }: Meaning): boolean =>
    keys.size === 0 ? declarations.length === 0 : declarations.some((it) => keys.has(keyOf(it)));

  async function usesIn(file: string): Promise<NamePlace[]> {
    const meanings = file === request.file ? home : await project.meaningsIn(file);
    const { tokens } = meanings.scopes.file;
    const places: NamePlace[] = [];
    for (const [at, { text, from }] of tokens.all.entries()) {
      if (text !== name) continue;
      const meaning = await linkedMeaning(project, meanings, at);
      if (!isSame(meaning)) continue;
      const isGuess = target.isGuess || meaning.isGuess || keys.size === 0;
      places.push({ path: file, ...tokens.positionOf(from), ...(isGuess && { isGuess }) });
    }
    return places.sort((a, b) => a.line - b.line || a.column - b.column);
  }
  const others = target.declarations[0]?.scope ? [] : await project.filesMentioning(name);
  const files = [...new Set([request.file, ...others])].slice(0, MAX_REFERRING_FILES);
  return (await inBatches(files, usesIn)).flat();
}

function toCompletions(
  declarations: Iterable<Declaration>,
  typed: string,
  note = "",
): NameCompletion[] {
  const seen = new Map<string, NameCompletion>();
  for (const { name, text, path, owner } of declarations) {
    const isReserved = name.startsWith("_") && !typed.startsWith("_") && isSystemFile(path);
    if (seen.has(name) || isReserved || name === owner) continue;
    if (!name.toLowerCase().startsWith(typed.toLowerCase())) continue;
    seen.set(name, { label: name, detail: note + text.replace(/^extern /, "") });
  }
  return [...seen.values()];
}

export async function completionsAt(texts: Texts, request: NameRequest): Promise<NameCompletion[]> {
  const { meanings, offset } = await subjectOf(texts, request);
  const { scopes } = meanings;
  const { tokens } = scopes.file;
  const typed = /[\w$\x80-\uffff]*$/.exec(
    tokens.source.slice(Math.max(0, offset - 200), offset),
  )![0];
  const start = offset - typed.length;
  const above = tokens.source.slice(0, start).trimEnd();
  const before = tokens.all.findIndex(({ from, to }) => to === above.length && from < to);

  if (tokens.isAccess(before)) {
    const owner = meanings.types.ownerAt(before);
    const members = scopes.members(owner, offset);
    if (members || owner?.name) return toCompletions(members ?? [], typed);
    const own: Filter = (it) => isMember(it) && !isSystemFile(it.path);
    return typed ? toCompletions(scopes.visible(Infinity, own), typed, "guess: ") : [];
  }
  if (tokens.text(before) === "::") {
    const name = meanings.types.qualifierAt(before);
    const owned = scopes.visible(Infinity, ({ owner }) => name !== undefined && owner === name);
    return toCompletions([...(scopes.members({ name }, offset) ?? []), ...owned], typed);
  }
  // The cursor is in a comment, a string or a number.
  const isWord = tokens.all.some(({ from, text }) => from === start && /^\D/.test(text));
  if (typed ? !isWord : /(\.|->|::)$/.test(above)) return [];
  const isLabel: Filter = ({ kind }) => kind === "label";
  const fits = tokens.isTagWord(before)
    ? isTag
    : tokens.text(before) === "goto"
      ? isLabel
      : isOrdinary;
  const types = tokens.isCpp && fits === isOrdinary ? scopes.visible(start, isTag) : [];
  const visible = [...scopes.visible(start, fits), ...types];
  return toCompletions(
    visible.filter(({ at, path }) => at !== start || path !== request.file),
    typed,
  );
}

export async function symbolsIn(texts: Texts, file: string): Promise<NameSymbol[]> {
  const { declarations } = await new CProject(texts, file).summaryOf(file);
  return [...declarations.values()]
    .flat()
    .filter(({ isDefinition, kind }) => isDefinition && kind !== "field")
    .map((it) => ({ ...placeOf(it), name: it.name, kind: it.kind, container: it.owner }));
}
