// Keeps what the parser finds, and reads the lists that hold no statements.
import type { TextSpan } from "../../../text/folds.ts";
import type { Declaration, DeclarationKind, RecordType } from "./declaration.ts";
import { declaratorAt, partsIn } from "./declarator.ts";
import { specifiersAt } from "./specifiers.ts";
import type { Tokens } from "./tokens.ts";

/** What a declaration at some place belongs to. */
export interface Context {
  /** Missing outside functions. */
  readonly scope?: TextSpan;
  /** The whole of the function, where its labels are known. */
  readonly body?: TextSpan;
  readonly record?: RecordType;
  readonly owner?: string;
  /** Between the heading and the body of an old-style definition. */
  readonly declaresParameters?: boolean;
  readonly depth: number;
}

/** A part of the text in which the members of `owner` are known by their plain names. */
export interface MemberScope extends TextSpan {
  readonly owner: string;
}

type Facts = Partial<Declaration> & { readonly text: string };

export class Recorder {
  readonly declarations: Declaration[] = [];
  readonly memberScopes: MemberScope[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly path: string,
  ) {}

  add(index: number, kind: DeclarationKind, { scope, owner }: Context, facts: Facts): Declaration {
    const { tokens, path } = this;
    const at = tokens.from(index);
    const place = { name: tokens.text(index), path, at, ...tokens.positionOf(at) };
    const declaration = { ...place, kind, scope, owner, isDefinition: true, ...facts };
    this.declarations.push(declaration);
    return declaration;
  }

  /** glibc declares these by macros: `__MATHCALL (sqrt,, (_Mdouble_ __x))`, `__exctype (isdigit)`. */
  libraryFunction(at: number, context: Context): number {
    const { tokens } = this;
    const parts = partsIn(tokens, at + 1);
    const hasType = tokens.text(at).startsWith("__MATHDECL");
    const [name, list] = [parts[hasType ? 1 : 0], parts[hasType ? 3 : 2]];
    if (name !== undefined && parts.length === 1) {
      const text = `int ${tokens.text(name)}(int c)`;
      this.add(name, "function", context, { text, isDefinition: false });
    } else if (name !== undefined && list !== undefined) {
      const type = hasType ? tokens.quote(tokens.from(at + 2), tokens.from(name - 1)) : "double";
      const parameters = tokens.quote(tokens.from(list), tokens.from(tokens.after(list)));
      const text = `${type} ${tokens.text(name)}${parameters}`.replaceAll("_Mdouble_", "double");
      this.add(name, "function", context, { text, isDefinition: false });
    }
    return tokens.after(at + 1);
  }

  enumerators(
    open: number,
    record: RecordType,
    owner: string | undefined,
    context: Context,
  ): number {
    const { tokens } = this;
    const starts = partsIn(tokens, open);
    for (const [part, at] of starts.entries()) {
      if (!tokens.isName(at) || tokens.text(at + 1) === "(") continue;
      const text = tokens.quote(
        tokens.from(at),
        tokens.from((starts[part + 1] ?? tokens.after(open)) - 1),
      );
      record.members.push(this.add(at, "enumerator", context, { text, owner }));
    }
    return tokens.after(open);
  }

  /** The names of `auto &[key, value]`, if that is what follows. */
  bindings(at: number, context: Context): void {
    const { tokens } = this;
    while (tokens.text(at) === "&") at++;
    for (const index of tokens.text(at) === "[" ? partsIn(tokens, at) : []) {
      this.add(index, "variable", context, { text: `auto ${tokens.text(index)}` });
    }
  }

  parameters(open: number, scope: TextSpan, { depth }: Context): void {
    const { tokens } = this;
    for (const start of partsIn(tokens, open)) {
      const { type, end } = specifiersAt(tokens, start);
      const declarator = declaratorAt(tokens, end);
      if (!type || declarator.name === undefined) continue;
      const text = tokens.quote(tokens.from(start), tokens.from(declarator.end));
      this.add(declarator.name, "parameter", { scope, depth }, { text, type });
    }
  }
}
