// Until a build has shown a file's flags, the default ones can give errors that the project does not
// have. Its build files are then read as text, and never run, for the flags that matter most.
import path from "node:path";
import { isWithin } from "../base/paths.ts";
import { compileCommandFor, type KnownCommand } from "../run/c/commands.ts";
import { entriesOf } from "../run/c/layout.ts";
import type { Workspace } from "../workspace/workspace.ts";

const MAX_BUILD_FILES = 20;
const MAX_BYTES = 500_000;
const MAKEFILE = /\/(GNUm|M|m)akefile(\.\w+)?$|\.mk$/;
const OTHER_BUILD_FILE = /\/(CMakeLists\.txt|configure\.ac|meson\.build)$|\.cmake$/;

const DEFINE_FLAG = /(?<![\w-])-D ?([A-Za-z_]\w*)(?:=(\S*))?/g;
const CMAKE_DEFINES = /_compile_definitions\s*\(([^)]{0,2000})\)/gi;
const AUTOCONF_DEFINE = /\bAC_DEFINE\w*\(\[?(\w+)\]?(?:, *\[?([^\s,\])]*))?/g;
const AUTOCONF_STRINGS = ["PACKAGE", "VERSION", "PACKAGE_NAME", "PACKAGE_VERSION"];
const CPP_STANDARD = /(?:std=(?:c|gnu)\+\+|CXX_STANDARD\s+|cxx_std_)2([0ab3])/;
const STANDARD_HEADER = /^std(arg|bool|def|int|io|lib)\.h$/;
const UNKNOWN_STRING = '"?"';

/** What the build files define, each with a value of the right type. */
export type Macros = ReadonlyMap<string, string>;

export interface LikelyCommand extends KnownCommand {
  readonly macros: Macros;
}

/** Without their comments, the nearest first. */
async function buildTexts(workspace: Workspace, file: string): Promise<[string, string][]> {
  const folders = [path.dirname(file)];
  for (let at = folders[0]!; at !== workspace.info.root && isWithin(workspace.info.root, at);) {
    folders.push((at = path.dirname(at)));
  }
  const entries = await Promise.all(folders.map((folder) => entriesOf(workspace, folder)));
  const texts = entries
    .flat()
    .filter((it) => MAKEFILE.test(it.path) || OTHER_BUILD_FILE.test(it.path))
    .slice(0, MAX_BUILD_FILES)
    .map(async ({ path: each }): Promise<[string, string]> => {
      const bytes = await workspace.fs.readFile(each, { maxBytes: MAX_BYTES }).catch(() => "");
      return [each, String(bytes).replace(/(^|\s)#.*/g, "$1")];
    });
  return Promise.all(texts);
}

function macrosIn([file, text]: readonly [string, string]): [string, string][] {
  const listed = [...text.matchAll(CMAKE_DEFINES)].flatMap(([, list = ""]) => [
    ...list.matchAll(/(?<=\s"?|^)(?!PRIVATE\b|PUBLIC\b|INTERFACE\b)(\w+)(?:=(\S*))?/g),
  ]);
  // The shell takes one pair of quotes from a Makefile's flag.
  const isString = MAKEFILE.test(file) ? /^["']?\\"|^'"/ : /^['\\]*"/;
  const written = [...text.matchAll(DEFINE_FLAG), ...listed, ...text.matchAll(AUTOCONF_DEFINE)];
  const implied = text.includes("AC_INIT") ? AUTOCONF_STRINGS : [];
  return [
    ...written.map(([, name = "", value = ""]): [string, string] => [
      name,
      isString.test(value) ? UNKNOWN_STRING : (/^["']?(-?[\w.]+)["')]*$/.exec(value)?.[1] ?? "1"),
    ]),
    ...implied.map((name): [string, string] => [name, UNKNOWN_STRING]),
  ];
}

/** These only add to what the compiler accepts. */
function permissions(text: string, macros: Macros, isCpp: boolean): string[] {
  const standard = isCpp && CPP_STANDARD.exec(text)?.[1];
  return [
    ...(macros.has("_GNU_SOURCE") ? ["-D_GNU_SOURCE"] : []),
    ...(macros.has("_XOPEN_SOURCE") ? ["-D_XOPEN_SOURCE=700", "-D_DEFAULT_SOURCE"] : []),
    ...(/-fopenmp|OpenMP/.test(text) ? ["-fopenmp"] : []),
    ...(standard ? [`-std=gnu++2${/[0a]/.test(standard) ? "a" : "b"}`] : []),
  ];
}

/** A compiler's or a C library's `include/` is for its users. It does not replace the system's. */
async function behindSystem(workspace: Workspace, known: KnownCommand): Promise<string[]> {
  const words = known.arguments.map(async (word, at) => {
    if (word !== "-I") return word;
    const folder = path.resolve(known.directory, known.arguments[at + 1] ?? "");
    const entries = await entriesOf(workspace, folder);
    return entries.some(({ name }) => STANDARD_HEADER.test(name)) ? "-idirafter" : word;
  });
  return Promise.all(words);
}

/** `compileCommandFor`, with a better guess where that has only the default flags. */
export async function likelyCommandFor(
  ...args: Parameters<typeof compileCommandFor>
): Promise<LikelyCommand> {
  const [workspace, file] = args;
  const known = await compileCommandFor(...args);
  const isGuess = known.origin === "default" && !known.isExact;
  const texts = isGuess ? await buildTexts(workspace, file) : [];
  const macros = new Map(texts.flatMap(macrosIn).reverse());
  if (texts.length === 0) return { ...known, macros };
  const all = texts.map(([, text]) => text).join("\n");
  const isOwnLibrary = /-nostdinc|-ffreestanding/.test(all);
  const words = isOwnLibrary ? known.arguments : await behindSystem(workspace, known);
  const firstFlag = words.findIndex((word) => word.startsWith("-"));
  const added = permissions(all, macros, words.at(-1) === "c++");
  return { ...known, macros, arguments: words.toSpliced(firstFlag, 0, ...added) };
}

/**
 * Flags for those of `macros` that the lines of errors use. The others stay undefined: most are
 * switches, which a build may leave off.
 */
export function definesFor(macros: Macros, faultyText: string): string[] {
  if (macros.size === 0) return [];
  const used = [...new Set(faultyText.match(/\w+/g))].filter((word) => macros.has(word));
  return used.map((name) => `-D${name}=${macros.get(name)}`);
}

/** Whether a warning says only that the source defines a macro that was guessed. */
export function isAboutGuess(macros: Macros, message: string): boolean {
  const name = /^\W(\w+)\W (?:macro )?redefined/.exec(message)?.[1] ?? "";
  return macros.has(name) || (name === "_DEFAULT_SOURCE" && macros.has("_XOPEN_SOURCE"));
}
