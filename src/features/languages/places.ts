// Lists of places to choose from: definitions, references and a project's symbols.
import { basename } from "node:path";
import fuzzysort from "fuzzysort";
import { lazy } from "../../base/async.ts";
import { shortPath } from "../../base/paths.ts";
import type { SourceLocation, SourceSymbol } from "./api.ts";
import type { LanguagesContext } from "./context.ts";

/** Only this many files are read to show the lines of their places. */
const MAX_FILES_READ = 50;
const MAX_LINE_LENGTH = 200;
const MAX_SYMBOLS = 200;
/** A longer path loses its start, so that the code beside it has room. */
const MAX_NAME_LENGTH = 28;

interface Row {
  readonly place: SourceLocation;
  readonly name: string;
  readonly code: string;
}

function nameOf({ workspace }: LanguagesContext, { path, line }: SourceLocation): string {
  return `${shortPath(workspace.info, path)}:${line + 1}`;
}

function shortened(name: string): string {
  const characters = [...name];
  const fits = characters.length <= MAX_NAME_LENGTH;
  return fits ? name : `…${characters.slice(1 - MAX_NAME_LENGTH).join("")}`;
}

/** The first of each key, in their order. */
function distinct<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.filter((item) => !seen.has(keyOf(item)) && seen.add(keyOf(item)));
}

export function onePerLine(places: readonly SourceLocation[]): SourceLocation[] {
  return distinct(places, ({ path, line }) => `${path}:${line}`);
}

async function rowsOf(
  context: LanguagesContext,
  places: readonly SourceLocation[],
): Promise<Row[]> {
  const paths = [...new Set(places.map(({ path }) => path))].slice(0, MAX_FILES_READ);
  const read = paths.map(async (path) => {
    const reference = await context.documents.open(path).catch(() => undefined);
    const text = reference?.document.text;
    reference?.dispose();
    return [path, text] as const;
  });
  const texts = new Map(await Promise.all(read));
  return places.map((place) => {
    const text = texts.get(place.path);
    const code = text && place.line < text.lines ? text.line(place.line + 1).text : "";
    return { place, name: nameOf(context, place), code: code.trim().slice(0, MAX_LINE_LENGTH) };
  });
}

/** Each place shows with its line of code. Typing narrows the list by either. */
export async function choosePlace(
  context: LanguagesContext,
  title: string,
  places: readonly SourceLocation[],
): Promise<SourceLocation | undefined> {
  const rows = lazy(() => rowsOf(context, places));
  const width = places.reduce(
    (widest, place) => Math.max(widest, shortened(nameOf(context, place)).length),
    0,
  );
  const choice = await context.prompts.pick<Row>({
    title: places.some(({ isGuess }) => isGuess) ? `${title}, guessed by name` : title,
    async search(query) {
      const words = query.toLowerCase().split(/\s+/);
      return (await rows()).filter(({ name, code }) =>
        words.every((word) => `${name} ${code}`.toLowerCase().includes(word)),
      );
    },
    describe: ({ name, code }) => ({
      spans: [{ text: ` ${shortened(name).padEnd(width)}  `, look: "muted" }, { text: code }],
    }),
  });
  return choice?.place;
}

export function chooseSymbol(
  context: LanguagesContext,
  search: (query: string, signal: AbortSignal) => Promise<SourceSymbol[]>,
): Promise<SourceSymbol | undefined> {
  return context.prompts.pick<SourceSymbol>({
    title: "Go to Symbol in Project",
    placeholder: "Part of a name",
    async search(typed, signal) {
      const query = typed.trim();
      const found = await search(query, signal);
      const all = distinct(found, ({ path, line, name }) => `${path}:${line}:${name}`);
      if (!query) return all.slice(0, MAX_SYMBOLS);
      const options = { key: "name", limit: MAX_SYMBOLS, threshold: 0 };
      return fuzzysort.go(query, all, options).map(({ obj }) => obj);
    },
    describe: (symbol) => ({
      spans: [
        { text: ` ${symbol.name}` },
        { text: symbol.container ? `  in ${symbol.container}` : "", look: "muted" },
      ],
      aside: [
        // A long name leaves room only for the place.
        { text: symbol.name.length > MAX_NAME_LENGTH ? "" : `${symbol.kind}  `, look: "muted" },
        { text: `${basename(symbol.path)}:${symbol.line + 1}`, look: "muted" },
      ],
    }),
  });
}
