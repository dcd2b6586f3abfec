// Finds every declaration of a C or C++ file, with its scope and its base type. Nothing is
// preprocessed, and the text may be broken anywhere.
import type { Work } from "../../../text/slices.ts";
import type { TagKind } from "./declaration.ts";
import { type Declarator, declaratorAt, partsIn, qualifiedName } from "./declarator.ts";
import { beginsLineWithType, endOf, endOfHeading, offsetAfter, spanOf } from "./extents.ts";
import type { Context, Recorder } from "./recorder.ts";
import { type Specifiers, specifiersAt, tagHeadingAt, type TagReader } from "./specifiers.ts";
import { STATEMENT_WORDS, type Tokens } from "./tokens.ts";

/** Deeper blocks are skipped. */
const MAX_DEPTH = 100;

export class Parser {
  constructor(
    private readonly tokens: Tokens,
    private readonly found: Recorder,
  ) {}

  *parse(): Work<void> {
    const { tokens } = this;
    const namespaces: { end: number; owner: string | undefined }[] = [];
    for (let at = 0; at < tokens.count; yield) {
      while (at > (namespaces.at(-1)?.end ?? Infinity)) namespaces.pop();
      const context = { depth: 0, owner: namespaces.at(-1)?.owner };
      const isLinkage = tokens.text(at) === "extern" && tokens.text(at + 1).startsWith('"');
      if (isLinkage) at += tokens.text(at + 2) === "{" ? 3 : 2;
      else if (/^__(MATH|exctype$)/.test(tokens.text(at))) {
        at = this.found.libraryFunction(at, context);
      } else if (tokens.isCpp && tokens.text(at) === "namespace") {
        const { last } = qualifiedName(tokens, at + 1);
        const owner = tokens.isName(last) ? tokens.text(last) : undefined;
        if (owner) this.found.add(last, "namespace", context, { text: `namespace ${owner}` });
        at = owner ? last + 1 : last;
        if (tokens.text(at) === "{") {
          namespaces.push({ end: tokens.closer(at++) ?? Infinity, owner });
        }
      } else at = this.#statement(at, tokens.count, context);
    }
  }

  /** Reads what is between braces, and gives the token after them. */
  #block(open: number, context: Context): number {
    const end = endOf(this.tokens, open);
    const inner = { ...context, depth: context.depth + 1 };
    for (let at = open + 1; at < end && inner.depth < MAX_DEPTH;) {
      at = this.#statement(at, end, inner);
    }
    return end + 1;
  }

  #localBlock(open: number, { body, depth }: Context): number {
    const scope = spanOf(this.tokens, open, endOf(this.tokens, open));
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
      if (scope && !context.record) {
        this.found.add(at, "label", context, { text: `${text}:`, scope });
      }
      return at + 2;
    }
    if (tokens.isCpp && text === "template") return tokens.afterAngles(at + 1) ?? at + 1;
    if (tokens.isCpp && text === "using" && tokens.text(at + 2) === "=") {
      const after = this.#expression(at, end, context);
      const quote = tokens.quote(tokens.from(at), tokens.from(after - 1));
      const { type = { name: tokens.text(after - 2) } } = specifiersAt(tokens, at + 3);
      this.found.add(at + 1, "typedef", context, { text: quote, type });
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
    // In C++ a condition may declare too, as in `if (Node *n = find(key))`.
    const assigns = (): boolean =>
      tokens.text(declaratorAt(tokens, specifiersAt(tokens, at + 2).end).end) === "=";
    const mayDeclare =
      /^(for|catch)$/.test(tokens.text(at)) ||
      tokens.text(at + 2) === "auto" ||
      (tokens.isCpp && assigns());
    if (mayDeclare) this.#declaration(at + 2, close, inner);
    let after = close + 1 < end ? this.#statement(close + 1, end, inner) : close + 1;
    while (mayDeclare && tokens.text(after) === "else") {
      after = this.#statement(after + 1, end, inner);
    }
    scope.to = offsetAfter(tokens, after - 1);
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
        (STATEMENT_WORDS.has(text) && text !== "sizeof") || beginsLineWithType(tokens, at);
      if (at > start && open.length === 0 && isKeyword) return at;
      if (text === "{") {
        const isBlock =
          /^[()\]]$|^(mutable|const)$/.test(tokens.text(at - 1)) || (!inList && open.length === 0);
        const parameters = tokens.opener(at - 1) ?? 0;
        const isLambda = tokens.isCpp && tokens.text(parameters - 1) === "]";
        if (isLambda) {
          this.found.parameters(parameters, spanOf(tokens, parameters, endOf(tokens, at)), context);
        }
        at = isBlock ? this.#localBlock(at, context) : tokens.after(at);
        if (!inList && open.length === 0) return at;
      } else {
        if (tokens.closer(at) !== undefined) open.push(tokens.closer(at)!);
        at = tokens.afterAngles(at) ?? at + 1;
      }
    }
    return Math.max(end, start + 1);
  }

  #readTag(context: Context): TagReader {
    return (start) => {
      const { tokens } = this;
      const kind = tokens.text(start) as TagKind;
      const { index, end: at, open, bases } = tagHeadingAt(tokens, start);
      const name = index === undefined ? undefined : tokens.text(index);
      const [text, isDefinition] = [`${kind} ${name}`, tokens.text(open) === "{"];
      const record = isDefinition ? { members: [], operators: [], bases } : undefined;
      const type = { name, isTag: true, record };
      if (index !== undefined && (isDefinition || tokens.text(at) === ";")) {
        this.found.add(index, kind, context, { text, type, isDefinition });
      }
      if (!record) return { type, end: at };
      if (kind === "enum") {
        return { type, end: this.found.enumerators(open, record, name, context) };
      }
      const end = this.#block(open, { ...context, record, owner: name });
      if (tokens.isCpp && name) {
        this.found.memberScopes.push({ ...spanOf(tokens, open, end - 1), owner: name });
      }
      return { type, end };
    };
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
    if (type?.name === "auto" && context.scope) this.found.bindings(specifiers.end, context);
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
      after < end && !beginsLineWithType(tokens, after)
        ? this.#expression(after, end, context, true)
        : after;
    if (name === undefined) return next;
    const index = /^[;,]$/.test(tokens.text(next - 1)) ? next - 2 : next - 1;
    const deduced = { index, isRange: tokens.text(after) === ":" };
    const plain = context.declaresParameters ? "parameter" : "variable";
    const isField = context.record !== undefined || owner !== undefined;
    const kind = qualifiers.has("typedef") ? "typedef" : isField ? "field" : plain;
    const isOnlyDeclared = qualifiers.has("extern") && tokens.text(after) !== "=";
    const declaration = this.found.add(name, kind, context, {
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
    { name, operator, owner: qualifier, parameters = 0, end: after }: Declarator,
    text: string,
    end: number,
    context: Context,
  ): number {
    const { tokens } = this;
    const last = endOfHeading(tokens, parameters, after, end);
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
      const declaration = this.found.add(name, isMethod ? "method" : "function", context, {
        ...{ text, owner, isDefinition, scope: undefined, parameters: parts.length },
        type: type ?? { name: owner },
        isStatic: qualifiers.has("static") && !isMethod,
      });
      if (isMethod) context.record?.members.push(declaration);
    }
    if (operator) context.record?.operators.push(operator);
    const scope = spanOf(tokens, parameters, isDefinition ? endOf(tokens, last) : last);
    const inner = { scope, body: scope, depth: context.depth };
    this.found.parameters(parameters, scope, context);
    if (qualifier) this.found.memberScopes.push({ ...scope, owner: qualifier });
    if (!isDefinition) return /^[;,]$/.test(tokens.text(last)) ? last + 1 : last;
    if (tokens.text(last - 1) === ";") {
      for (let at = after; at < last;) {
        at = this.#statement(at, last, { ...inner, declaresParameters: true });
      }
    }
    return this.#block(last, inner);
  }
}
