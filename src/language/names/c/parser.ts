// Finds every declaration of a C or C++ file, with its scope and its base type. Nothing is
// preprocessed, and the text may be broken anywhere.
import type { TextSpan } from "../../../text/folds.ts";
import type { Work } from "../../../text/slices.ts";
import type { Declaration, DeclarationKind, RecordType, TagKind } from "./declaration.ts";
import {
  type Declarator,
  declaratorAt,
  partsIn,
  qualifiedName,
  skipAttributes,
} from "./declarator.ts";
import { type Specifiers, specifiersAt, type TagReader } from "./specifiers.ts";
import { STATEMENT_WORDS, type Tokens } from "./tokens.ts";

/** Deeper blocks are skipped. */
const MAX_DEPTH = 100;
const MAX_OLD_STYLE_TOKENS = 200;

/** What a declaration at some place belongs to. */
interface Context {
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

export class Parser {
  readonly declarations: Declaration[] = [];
  readonly memberScopes: MemberScope[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly path: string,
  ) {}

  *parse(): Work<void> {
    const { tokens } = this;
    const namespaces: { end: number; owner: string | undefined }[] = [];
    for (let at = 0; at < tokens.count; yield) {
      while (at > (namespaces.at(-1)?.end ?? Infinity)) namespaces.pop();
      const context = { depth: 0, owner: namespaces.at(-1)?.owner };
      const isLinkage = tokens.text(at) === "extern" && tokens.text(at + 1).startsWith('"');
      if (isLinkage) at += tokens.text(at + 2) === "{" ? 3 : 2;
      else if (tokens.text(at).startsWith("__MATH")) at = this.#mathFunction(at, context);
      else if (tokens.isCpp && tokens.text(at) === "namespace") {
        const { last } = qualifiedName(tokens, at + 1);
        const owner = tokens.isName(last) ? tokens.text(last) : undefined;
        if (owner) this.#add(last, "namespace", context, { text: `namespace ${owner}` });
        at = owner ? last + 1 : last;
        if (tokens.text(at) === "{")
          namespaces.push({ end: tokens.closer(at++) ?? Infinity, owner });
      } else at = this.#statement(at, tokens.count, context);
    }
  }

  /** glibc declares all of math.h by macros, as in `__MATHCALL (sqrt,, (_Mdouble_ __x))`. */
  #mathFunction(at: number, context: Context): number {
    const { tokens } = this;
    const parts = partsIn(tokens, at + 1);
    const hasType = tokens.text(at).startsWith("__MATHDECL");
    const [name, list] = [parts[hasType ? 1 : 0], parts[hasType ? 3 : 2]];
    if (name !== undefined && list !== undefined) {
      const type = hasType ? tokens.quote(tokens.from(at + 2), tokens.from(name - 1)) : "double";
      const parameters = tokens.quote(tokens.from(list), tokens.from(tokens.after(list)));
      const text = `${type} ${tokens.text(name)}${parameters}`.replaceAll("_Mdouble_", "double");
      this.#add(name, "function", context, { text, isDefinition: false });
    }
    return tokens.after(at + 1);
  }

  #add(index: number, kind: DeclarationKind, { scope, owner }: Context, facts: Facts): Declaration {
    const { tokens, path } = this;
    const at = tokens.from(index);
    const place = { name: tokens.text(index), path, at, ...tokens.positionOf(at) };
    const declaration = { ...place, kind, scope, owner, isDefinition: true, ...facts };
    this.declarations.push(declaration);
    return declaration;
  }

  /** The `}` of a block. One that is still being typed ends where a function begins at the margin. */
  #endOf(open: number): number {
    const { tokens } = this;
    let at = tokens.closer(open);
    if (at !== undefined) return at;
    const beginsFunction = (index: number): boolean => {
      const { type, end } = specifiersAt(tokens, index);
      return type !== undefined && declaratorAt(tokens, end).parameters !== undefined;
    };
    for (at = open + 1; at < tokens.count; at++) {
      if (tokens.all[at]!.atMargin && beginsFunction(at)) return at - 1;
    }
    return at;
  }

  /** The offset after the token at `index`, or the file's end where that is past the code. */
  #offsetAfter(index: number): number {
    const { tokens } = this;
    if (index >= tokens.count) return tokens.source.length;
    const isClosed = tokens.text(index) === "}" || index + 1 >= tokens.count;
    return isClosed ? tokens.all[index]!.to : tokens.from(index + 1);
  }

  #spanOf(first: number, last: number): TextSpan {
    return { from: this.tokens.from(first), to: this.#offsetAfter(last) };
  }

  /** Reads what is between braces, and gives the token after them. */
  #block(open: number, context: Context): number {
    const end = this.#endOf(open);
    const inner = { ...context, depth: context.depth + 1 };
    for (let at = open + 1; at < end && inner.depth < MAX_DEPTH;) {
      at = this.#statement(at, end, inner);
    }
    return end + 1;
  }

  #localBlock(open: number, { body, depth }: Context): number {
    const scope = this.#spanOf(open, this.#endOf(open));
    return this.#block(open, { scope, body: body ?? scope, depth });
  }

  /** Each of these methods gives the token after what it has read. */
  #statement(at: number, end: number, context: Context): number {
    const { tokens } = this;
    const [text, next] = [tokens.text(at), tokens.text(at + 1)];
    if (text === "{") return this.#localBlock(at, context);
    if (/^([;}]|else|do|try)$/.test(text)) return at + 1;
    if (/^(if|while|switch|for|catch)$/.test(text)) return this.#control(at, end, context);
    if (text === "case" || text === "default") {
      while (at < end && tokens.text(at) !== ":") at++;
      return at + 1;
    }
    if (next === ":" && (context.record ? !tokens.isName(at) : tokens.isName(at))) {
      const scope = context.body;
      if (scope && !context.record) this.#add(at, "label", context, { text: `${text}:`, scope });
      return at + 2;
    }
    if (tokens.isCpp && text === "template") return tokens.afterAngles(at + 1) ?? at + 1;
    if (tokens.isCpp && text === "using" && tokens.text(at + 2) === "=") {
      const after = this.#expression(at, end, context);
      const quote = tokens.quote(tokens.from(at), tokens.from(after - 1));
      const { type = { name: tokens.text(after - 2) } } = specifiersAt(tokens, at + 3);
      this.#add(at + 1, "typedef", context, { text: quote, type });
      return after;
    }
    return this.#declaration(at, end, context) ?? this.#expression(at, end, context);
  }

  /** A loop's own variables are known to the end of the statement that it governs. */
  #control(at: number, end: number, context: Context): number {
    const { tokens } = this;
    const close = tokens.closer(at + 1);
    if (close === undefined || context.depth >= MAX_DEPTH) return at + 1;
    const scope = { from: tokens.from(at), to: Infinity };
    const inner = { ...context, scope, depth: context.depth + 1 };
    const mayDeclare = /^(for|catch)$/.test(tokens.text(at)) || tokens.text(at + 2) === "auto";
    if (mayDeclare) this.#declaration(at + 2, close, inner);
    let after = close + 1 < end ? this.#statement(close + 1, end, inner) : close + 1;
    while (tokens.text(at) === "for" && tokens.text(after) === "else") {
      after = this.#statement(after + 1, end, inner);
    }
    scope.to = this.#offsetAfter(after - 1);
    return after;
  }

  /** Goes to the next `;`, or comma if `inList`, through any blocks that a lambda or a macro brings. */
  #expression(start: number, end: number, context: Context, inList = false): number {
    const { tokens } = this;
    const open: number[] = [];
    for (let at = start; at < end;) {
      const text = tokens.text(at);
      if (at === open.at(-1)) open.pop();
      if (open.length === 0 && (text === ";" || (inList && text === ","))) return at + 1;
      // A missing `;` must not swallow the next statement.
      const isKeyword =
        (STATEMENT_WORDS.has(text) && text !== "sizeof") || this.#beginsLineWithType(at);
      if (at > start && open.length === 0 && isKeyword) return at;
      if (text === "{") {
        const isBlock =
          /^[()\]]$|^(mutable|const)$/.test(tokens.text(at - 1)) || (!inList && open.length === 0);
        const parameters = tokens.opener(at - 1) ?? 0;
        const isLambda = tokens.isCpp && tokens.text(parameters - 1) === "]";
        if (isLambda)
          this.#parameters(parameters, this.#spanOf(parameters, this.#endOf(at)), context);
        at = isBlock ? this.#localBlock(at, context) : tokens.after(at);
        if (!inList && open.length === 0) return at;
      } else {
        if (tokens.closer(at) !== undefined) open.push(tokens.closer(at)!);
        at = tokens.afterAngles(at) ?? at + 1;
      }
    }
    return Math.max(end, start + 1);
  }

  #beginsLineWithType(index: number): boolean {
    const { tokens } = this;
    if (
      !/^(int|char|double|float|long|unsigned|void|struct|static|typedef)$/.test(tokens.text(index))
    )
      return false;
    return tokens.source.slice(tokens.from(index - 1), tokens.from(index)).includes("\n");
  }

  #readTag(context: Context): TagReader {
    return (start) => {
      const { tokens } = this;
      const kind = tokens.text(start) as TagKind;
      let at = skipAttributes(tokens, tokens.isTagWord(start + 1) ? start + 2 : start + 1);
      if (tokens.isMacroLike(at) && tokens.isName(at + 1) && /^[{:]$/.test(tokens.text(at + 2)))
        at++;
      at = qualifiedName(tokens, at).last;
      const index = tokens.isName(at) ? at++ : undefined;
      const name = index === undefined ? undefined : tokens.text(index);
      let open = tokens.afterAngles(at) ?? (tokens.text(at) === "final" ? at + 1 : at);
      const bases: string[] = [];
      if (tokens.text(open) === ":") {
        for (; !/^[{;)]?$/.test(tokens.text(open)); open = tokens.afterAngles(open) ?? open + 1) {
          if (tokens.isName(open) && tokens.text(open + 1) !== "::") bases.push(tokens.text(open));
        }
      }
      const [text, isDefinition] = [`${kind} ${name}`, tokens.text(open) === "{"];
      const record = isDefinition ? { members: [], bases } : undefined;
      const type = { name, isTag: true, record };
      if (index !== undefined && (isDefinition || tokens.text(at) === ";")) {
        this.#add(index, kind, context, { text, type, isDefinition });
      }
      if (!record) return { type, end: at };
      if (kind === "enum") return { type, end: this.#enumerators(open, record, name, context) };
      const end = this.#block(open, { ...context, record, owner: name });
      if (tokens.isCpp && name)
        this.memberScopes.push({ ...this.#spanOf(open, end - 1), owner: name });
      return { type, end };
    };
  }

  #enumerators(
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
      record.members.push(this.#add(at, "enumerator", context, { text, owner }));
    }
    return tokens.after(open);
  }

  /** Gives nothing where the tokens at `start` declare nothing. */
  #declaration(start: number, end: number, context: Context): number | undefined {
    const { tokens } = this;
    const specifiers = specifiersAt(tokens, start, this.#readTag(context));
    const { type, isCertain } = specifiers;
    if (tokens.text(specifiers.end) === ";" && isCertain) {
      // The members of an unnamed struct or union are those of the one around it.
      if (!type?.name) context.record?.members.push(...(type?.record?.members ?? []));
      return specifiers.end + 1;
    }
    const brace =
      tokens.text(specifiers.end - 1) === "}" ? tokens.opener(specifiers.end - 1) : undefined;
    const lead = tokens.quote(tokens.from(start), tokens.from(brace ?? specifiers.end));
    for (let at = specifiers.end; ;) {
      const declarator = declaratorAt(tokens, at);
      if (at === specifiers.end && !this.#isPlausible(specifiers, declarator, context)) {
        return type?.record ? at : undefined;
      }
      const own = tokens.quote(tokens.from(at), tokens.from(declarator.end));
      const text = `${lead}${brace === undefined ? "" : " {…}"} ${own}`.trim();
      const isLocal = context.scope !== undefined && !context.record;
      // In a block of C++, `Point p(1, 2)` is a variable.
      const isFunction =
        declarator.parameters !== undefined &&
        !specifiers.qualifiers.has("typedef") &&
        !(tokens.isCpp && (isLocal || /^["\d]/.test(tokens.text(declarator.parameters + 1))));
      at = isFunction
        ? this.#function(specifiers, declarator, text, end, context)
        : this.#variable(specifiers, declarator, text, end, context);
      if (tokens.text(at - 1) !== "," || at >= end) return at;
    }
  }

  #isPlausible({ type, isCertain }: Specifiers, declarator: Declarator, context: Context): boolean {
    const { name, parameters, end } = declarator;
    const isLocal = context.scope !== undefined && !context.record;
    if (name === undefined && parameters === undefined) return false;
    if (isCertain) return true;
    const follower = this.tokens.text(end);
    if (!isLocal) {
      // With no type, it is a constructor, an old-style function, or the call of a macro.
      return type ? true : parameters !== undefined && (this.tokens.isCpp || follower !== ";");
    }
    const isCall = parameters !== undefined && !this.tokens.isCpp;
    return type !== undefined && !isCall && /^[;,=:{)]$/.test(follower);
  }

  #variable(
    { type, qualifiers }: Specifiers,
    { name, owner, end: after }: Declarator,
    text: string,
    end: number,
    context: Context,
  ): number {
    const { tokens } = this;
    const next =
      after < end && !this.#beginsLineWithType(after)
        ? this.#expression(after, end, context, true)
        : after;
    if (name === undefined) return next;
    const index = /^[;,]$/.test(tokens.text(next - 1)) ? next - 2 : next - 1;
    const deduced = { index, isRange: tokens.text(after) === ":" };
    const plain = context.declaresParameters ? "parameter" : "variable";
    const isField = context.record !== undefined || owner !== undefined;
    const kind = qualifiers.has("typedef") ? "typedef" : isField ? "field" : plain;
    const isOnlyDeclared = qualifiers.has("extern") && tokens.text(after) !== "=";
    const declaration = this.#add(name, kind, context, {
      text,
      type: type?.name === "auto" && context.scope ? { deduced } : type,
      owner: owner ?? context.owner,
      isDefinition: !isOnlyDeclared,
      isStatic: qualifiers.has("static"),
      ...(isOnlyDeclared && { scope: undefined }),
    });
    context.record?.members.push(declaration);
    return next;
  }

  #function(
    { type, qualifiers }: Specifiers,
    { name, owner: qualifier, parameters = 0, end: after }: Declarator,
    text: string,
    end: number,
    context: Context,
  ): number {
    const { tokens } = this;
    const last = this.#endOfHeading(parameters, after, end);
    const isDefinition = tokens.text(last) === "{";
    const isFriend = qualifiers.has("friend");
    const owner = qualifier ?? (isFriend ? undefined : context.owner);
    const isMethod = qualifier !== undefined || (context.record !== undefined && !isFriend);
    const isDestructor = name !== undefined && tokens.text(name - 1) === "~";
    const parts = partsIn(tokens, parameters).filter(
      (at) => tokens.text(at) + tokens.text(at + 1) !== "void)",
    );
    if (
      name !== undefined &&
      !isDestructor &&
      (type || !tokens.isMacroLike(name) || owner === tokens.text(name))
    ) {
      const declaration = this.#add(name, isMethod ? "method" : "function", context, {
        ...{ text, owner, isDefinition, scope: undefined, parameters: parts.length },
        type: type ?? { name: owner },
        isStatic: qualifiers.has("static") && !isMethod,
      });
      if (isMethod) context.record?.members.push(declaration);
    }
    const scope = this.#spanOf(parameters, isDefinition ? this.#endOf(last) : last);
    const inner = { scope, body: scope, depth: context.depth };
    this.#parameters(parameters, scope, context);
    if (qualifier) this.memberScopes.push({ ...scope, owner: qualifier });
    if (!isDefinition) return /^[;,]$/.test(tokens.text(last)) ? last + 1 : last;
    if (tokens.text(last - 1) === ";") {
      for (let at = after; at < last;)
        at = this.#statement(at, last, { ...inner, declaresParameters: true });
    }
    return this.#block(last, inner);
  }

  /** Goes over what may follow the parameters, to the `{`, the `;` or the comma. */
  #endOfHeading(parameters: number, start: number, end: number): number {
    const { tokens } = this;
    const hasNamesOnly = partsIn(tokens, parameters).every(
      (at) => tokens.isName(at) && /^[,)]$/.test(tokens.text(at + 1)),
    );
    const isWord = /^[a-zA-Z]/.test(tokens.text(start));
    if (!tokens.isCpp && hasNamesOnly && isWord && tokens.text(parameters + 1) !== ")") {
      // An old-style definition declares its parameters here.
      for (
        let at = start;
        at < Math.min(end, start + MAX_OLD_STYLE_TOKENS);
        at = tokens.after(at)
      ) {
        if (tokens.text(at) === "{" && tokens.text(at - 1) === ";") return at;
        if (/^[{=]$/.test(tokens.text(at))) break;
      }
    }
    let initializes = false;
    for (let at = start; at < end; at = tokens.after(at)) {
      const text = tokens.text(at);
      initializes ||= text === ":";
      const isValue = initializes && (text === "," || (text === "{" && tokens.isName(at - 1)));
      if ((/^[{;,}]$/.test(text) && !isValue) || this.#beginsLineWithType(at)) return at;
    }
    return Math.max(end, start);
  }

  #parameters(open: number, scope: TextSpan, { depth }: Context): void {
    const { tokens } = this;
    for (const start of partsIn(tokens, open)) {
      const { type, end } = specifiersAt(tokens, start);
      const declarator = declaratorAt(tokens, end);
      if (!type || declarator.name === undefined) continue;
      const text = tokens.quote(tokens.from(start), tokens.from(declarator.end));
      this.#add(declarator.name, "parameter", { scope, depth }, { text, type });
    }
  }
}
