import { cached } from "../../../base/async.ts";
import { type Include, includesIn } from "../../../run/c/snapshot.ts";
import type { Work } from "../../../text/slices.ts";
import type { Declaration } from "./declaration.ts";
import { Parser } from "./parser.ts";
import { type MemberScope, Recorder } from "./recorder.ts";
import { Tokens } from "./tokens.ts";

/** What a file gives to those that include it. This much is kept between questions. */
export interface FileSummary {
  readonly path: string;
  readonly includes: readonly Include[];
  /** By name, and in the order of the text. None is local. */
  readonly declarations: ReadonlyMap<string, readonly Declaration[]>;
}

export interface ParsedFile {
  readonly summary: FileSummary;
  readonly tokens: Tokens;
  readonly locals: ReadonlyMap<string, readonly Declaration[]>;
  readonly memberScopes: readonly MemberScope[];
}

function byName(declarations: readonly Declaration[]): Map<string, Declaration[]> {
  const groups = new Map<string, Declaration[]>();
  for (const each of declarations) cached(groups, each.name, () => []).push(each);
  return groups;
}

/** The macros, and their parameters. */
function macrosIn(tokens: Tokens, path: string): Declaration[] {
  return tokens.directives.flatMap(({ text, from, to }) => {
    const match = /^#\s*define\s+(\w+)(?:\(([^)]*)\))?/d.exec(text);
    if (!match) return [];
    const declare = (name: string, at: number): Omit<Declaration, "kind" | "text"> => ({
      ...{ name, path, at: from + at, isDefinition: true },
      ...tokens.positionOf(from + at),
    });
    const [, name = "", list] = match;
    const parameters = [...(list ?? "").matchAll(/\w+/g)].map(({ 0: word, index }) => ({
      ...declare(word, match.indices![2]![0] + index),
      ...{ kind: "parameter" as const, text: word, scope: { from, to } },
    }));
    const macro = {
      ...declare(name, match.indices![1]![0]),
      ...{ kind: "macro" as const, text: tokens.quote(from, to) },
      parameters: list === undefined ? undefined : parameters.length,
    };
    return [macro, ...parameters];
  });
}

export function* parseFile(path: string, source: string, isCpp: boolean): Work<ParsedFile> {
  const tokens = yield* Tokens.of(source, isCpp);
  const found = new Recorder(tokens, path);
  yield* new Parser(tokens, found).parse();
  const all = [...found.declarations, ...macrosIn(tokens, path)].sort((a, b) => a.at - b.at);
  const includes = tokens.directives.flatMap(({ text, from }) =>
    includesIn(text).map((include) => ({ ...include, at: from })),
  );
  return {
    summary: { path, includes, declarations: byName(all.filter(({ scope }) => !scope)) },
    tokens,
    locals: byName(all.filter(({ scope }) => scope)),
    memberScopes: found.memberScopes,
  };
}
