// What a test of autotest's builds. A plain C or C++ program gets our checks, in place of dcc's.
import path from "node:path/posix";
import { isSource } from "../../../run/c/layout.ts";
import { quote } from "../../../run/expand/shell.ts";
import type { Target } from "../types.ts";
import type { Value } from "./autotest-syntax.ts";
import type { Parameters } from "./autotest-parameters.ts";

const COMPILERS: Readonly<Record<string, string[]>> = {
  ".c": ["gcc", "-Wall"],
  ".cc": ["g++", "-Wall"],
  ".java": ["javac"],
  ".rs": ["rustc"],
};

const CHECKERS: Readonly<Record<string, string[]>> = {
  ".js": ["node", "--check"],
  ".pl": ["perl", "-cw"],
  ".py": ["python3", "-B", "-m", "py_compile"],
  ".sh": ["bash", "-n"],
};

export const isGlob = (name: string): boolean => /[*?[]/.test(name);

/** Autotest's guess, where a test does not say. */
export function programOf(given: Parameters): string {
  const named = given.text("program");
  if (named) return named;
  const [word = ""] = given.list("command")[0]?.split(/\s/) ?? [];
  const [bare, files] = [path.basename(word), given.list("files")];
  const isNamed =
    files.some((file) => file.startsWith(bare)) || given.list("compiler_args").includes(bare);
  if (bare && (isNamed || /^\.\/[\w-]+$/.test(word))) return bare;
  return files[0]?.replace(/\.(c|cc|h)?$/i, "") ?? (bare || given.label.replace(/[_\d]*$/, ""));
}

export function filesOf(given: Parameters, program: string): string[] {
  return given.value("files")
    ? given.list("files")
    : [program.includes(".") ? program : `${program}.c`];
}

/** Of a list of alternatives, the last is the likeliest to be installed. */
function commandsIn(given: Parameters, name: string, program: string): string[][] | undefined {
  const value = given.value(name);
  const wordsOf = (each: Value): string[] => {
    if (typeof each === "string") return each.split(/\s+/).filter(Boolean);
    return Array.isArray(each) && Array.isArray(each[0])
      ? wordsOf(each.at(-1) ?? [])
      : given.list(name, each);
  };
  const commands =
    typeof value === "string" ? value.split(":") : Array.isArray(value) ? value : undefined;
  return commands
    ?.map((each) => wordsOf(each).map((word) => (word === "%" ? program : word)))
    .filter(({ length }) => length > 0);
}

/** A line for the shell, in which the names of files may be globs. */
function lineOf(words: readonly string[], files: readonly string[] = []): string {
  const glob = (name: string): string =>
    isGlob(name) && /^[\w./*?[\]-]+$/.test(name) ? name : quote(name);
  return [...words.map(quote), ...files.map(glob)].join(" ");
}

const withoutDcc = (line: string): string =>
  line.replace(/(^|[;&|]\s*)dcc(?: --[\w-]+)*(?= |$)/g, "$1gcc -g");

function compileLines(given: Parameters, program: string, files: readonly string[]): string[] {
  const args = given.list("compiler_args").map((word) => (word === "%" ? program : word));
  const operands = args.length > 0 ? [] : files;
  const own = given.value("compile_commands");
  if (own) {
    return (Array.isArray(own) ? own.slice(0, 1) : [own]).map((each) =>
      typeof each === "string"
        ? `${each} ${lineOf([], operands)}`
        : lineOf(given.list("compile_commands", each), operands),
    );
  }
  const usual = COMPILERS[path.extname(files[0] ?? "")];
  const [compiler] = commandsIn(given, "compilers", program) ?? (usual ? [usual] : []);
  if (!compiler) return [];
  const needsName =
    /cc|clang|g\+\+/.test(compiler[0] ?? "") && args.length === 0 && !compiler.includes("-o");
  return [lineOf([...compiler, ...args, ...(needsName ? ["-o", program] : [])], operands)];
}

/** `main` is the one of the test's files that has the `main` function, where that is known. */
export function targetOf(
  given: Parameters,
  program: string,
  files: readonly string[],
  main?: string,
): Target {
  const usual = CHECKERS[path.extname(files[0] ?? "")];
  const checkers = commandsIn(given, "checkers", program) ?? (usual ? [usual] : []);
  const before = given.command("pre_compile_command");
  const lines = [
    ...checkers.map(
      (words) => `for file in ${lineOf([], files)}; do ${lineOf(words)} "$file" || exit; done`,
    ),
    ...(before ? [before[1] === "-c" ? `${before[2]}` : lineOf(before)] : []),
    ...(files.includes(program) ? [lineOf(["chmod", "u+x", `./${program}`])] : []),
  ];
  const file = main ?? files.find(isSource);
  const hasOwnRecipe = given.value("compiler_args") ?? given.value("compile_commands");
  const isOurs = isSource(files[0] ?? "") && !hasOwnRecipe && !files.some(isGlob);
  if (!isOurs) lines.push(...compileLines(given, program, files).map(withoutDcc));
  const flags = commandsIn(given, "compilers", program)?.[0] ?? [];
  const flagsLike = (pattern: RegExp): string => lineOf(flags.filter((flag) => pattern.test(flag)));
  const target = {
    kind: isOurs ? ("program" as const) : ("none" as const),
    file: file && !isGlob(file) ? file : undefined,
    needs: files.filter((name) => !isGlob(name)),
    commands: lines,
    linkAs: program,
    env:
      flags.length > 0
        ? { CPPFLAGS: flagsLike(/^-([DUI].|std=)/), LDLIBS: flagsLike(/^-l./) }
        : undefined,
  };
  return { ...target, key: `autotest:${JSON.stringify(target)}` };
}
