// A declaration that lacks its `;` swallows what follows it. gcc complains of that instead, often in
// another file and by the hundred, so the declaration is looked for in the text.
import path from "node:path";
import { cached } from "../../../base/async.ts";
import type { Problem } from "../../problem.ts";
import { isSystemFile, type SourceFiles } from "../source-files.ts";
import type { BuildMessage } from "./parser.ts";
import { fixIn, semicolonAt } from "./repairs.ts";

const MAX_SEARCHED_FILES = 40;

/** What gcc says while it reads on, for the parameters of an old-style definition. */
const AFTER_HEADING = new RegExp(
  [
    "^storage class specified for parameter",
    "^declaration for parameter .* but no such parameter",
    "^old-style parameter declarations",
    "^parameter .* is initialized",
    "^expected declaration specifiers before",
    "^expected .=., .* before .\\{. token",
    "^expected .\\{. at end of input",
    "^control reaches end of non-void function",
  ].join("|"),
);
const AFTER_TYPE = /^expected .;., identifier or .\(. before|^two or more data types/;

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:\\.|[^"\\\n])*"/g;
const BEGINS_DECLARATION = String.raw`(?:#|(?:void|char|short|int|long|float|double|unsigned|bool|struct|union|enum|typedef|static|extern)\b)`;
const UNFINISHED_TYPE = new RegExp(
  String.raw`^(?<kind>struct|union|enum)\b[\w\s]{0,100}\{[^{}]{0,5000}\}(?=\s*(?![^])|[ \t]*\n\s*${BEGINS_DECLARATION})`,
  "m",
);

interface Finding {
  /** The offset at which something is missing. */
  readonly end: number;
  readonly message: string;
  readonly explanation: string;
  readonly lacksSemicolon?: boolean;
}

type Search = (code: string) => Finding | undefined;

function unfinishedHeading(name: string, code: string): Finding | undefined {
  const heading = new RegExp(
    String.raw`^\w[\w \t*]{0,200}\b${name} ?\((?<parameters>[^;{}#]{0,1000}?)\)[ \t]*$(?!\s*(?:[;{,)]|__|#\s*el))`,
    "m",
  ).exec(code);
  // With names alone, it is an old-style definition indeed.
  const namesOnly = /^(?!\s*(?:void|char|int|long|float|double)\b)\s*\w+(?:\s*,\s*\w+)*\s*$/;
  if (!heading || namesOnly.test(heading.groups?.parameters ?? "")) return undefined;
  const end = heading.index + heading[0].trimEnd().length;
  const hasBody = /^\s*\n[ \t]+\S/.test(code.slice(end));
  return hasBody || name === "main"
    ? {
        end,
        message: `expected ‘{’ after the heading of ‘${name}’`,
        explanation: `A function's body stands between braces. Add a \`{\` after the heading of \`${name}\`.`,
      }
    : {
        end,
        lacksSemicolon: true,
        message: `expected ‘;’ after the prototype of ‘${name}’`,
        explanation: `A prototype ends with a semicolon. Add a \`;\` after that of \`${name}\`, or the compiler misreads all that follows.`,
      };
}

function unfinishedType(code: string): Finding | undefined {
  const match = UNFINISHED_TYPE.exec(code);
  if (!match) return undefined;
  return {
    end: match.index + match[0].length,
    lacksSemicolon: true,
    message: `expected ‘;’ after the ${match.groups?.kind}`,
    explanation: `This \`${match.groups?.kind}\` needs a semicolon: it ends with \`};\`.`,
  };
}

async function searchFrom(
  names: readonly string[],
  folders: readonly string[],
  files: SourceFiles,
  search: Search,
): Promise<Problem | undefined> {
  const candidates = new Set<string>();
  async function consider(more: readonly string[], within: readonly string[]): Promise<void> {
    for (const file of await Promise.all(more.map((name) => files.find(name, within)))) {
      if (file && !isSystemFile(file) && candidates.size < MAX_SEARCHED_FILES) candidates.add(file);
    }
  }
  await consider(names, folders);

  for (const file of candidates) {
    const text = (await files.lines(file)).join("\n");
    const code = text.replace(COMMENT_OR_STRING, (each) => each.replace(/[^\n]/g, " "));
    const finding = search(code);
    if (finding) {
      const { end, lacksSemicolon, ...words } = finding;
      const above = code.slice(0, end).split("\n");
      const at = { line: above.length - 1, column: above.at(-1)?.length ?? 0 };
      const repair = lacksSemicolon && { fixes: [fixIn(file, semicolonAt(at))] };
      const place = { path: file, ...at };
      return { severity: "error", phase: "build", ...words, place, related: [], ...repair };
    }
    const included = [...text.matchAll(/^[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"/gm)];
    await consider(
      included.slice(0, MAX_SEARCHED_FILES).map(([, name = ""]) => name),
      [path.dirname(file)],
    );
  }
  return undefined;
}

/** The hundreds of messages that follow from one mistake share a search. */
const searches = new WeakMap<SourceFiles, Map<string, Promise<Problem | undefined>>>();

/** The unfinished declaration that `message` follows from, if there is one. */
export async function findUnfinished(
  { text, severity, place, inFunction, includers, folders }: BuildMessage,
  files: SourceFiles,
): Promise<Problem | undefined> {
  // Of warnings, only one at the end of input, which has no column, can follow from such a mistake.
  if (!place || (severity === "warning" && place.column !== undefined)) return undefined;
  const inLibrary = isSystemFile(place.file);
  const name = inLibrary || AFTER_HEADING.test(text) ? inFunction : undefined;
  const mayBeType = inLibrary || AFTER_TYPE.test(text);
  if (!name && !mayBeType) return undefined;
  const search: Search = (code) =>
    (name ? unfinishedHeading(name, code) : undefined) ??
    (mayBeType ? unfinishedType(code) : undefined);

  const names = [
    ...(inLibrary ? [] : [place.file]),
    ...(place.file.endsWith(".h") ? includers : []),
  ];
  const key = JSON.stringify([name, mayBeType, names, folders]);
  const known = cached(searches, files, () => new Map<string, Promise<Problem | undefined>>());
  return cached(known, key, () => searchFrom(names, folders, files, search));
}
