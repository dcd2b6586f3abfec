// What a token refers to, and the type of the expression that ends at it.
import { isSystemFile } from "../../../run/diagnostics/source-files.ts";
import { type BaseType, type Declaration, isMember, isTag } from "./declaration.ts";
import { partsIn, qualifiedName } from "./declarator.ts";
import { type Filter, isOrdinary, type Scopes } from "./scopes.ts";
import { specifiersAt } from "./specifiers.ts";
import type { Tokens } from "./tokens.ts";

const MAX_CHAIN = 60;
const POINTER_LIKE = /_ptr$|^optional$/;
const GIVES_ELEMENT = /^(at|front|back|top|get|value)$/;

export interface Meaning {
  /** Those that the file can see. */
  readonly declarations: readonly Declaration[];
  /** Whether only the name speaks for them. */
  readonly isGuess?: boolean;
  /** With no declarations: whether another file of the project may still have one. */
  readonly mayBeElsewhere?: boolean;
}

export class Meanings {
  readonly #tokens: Tokens;
  #depth = 0;

  constructor(readonly scopes: Scopes) {
    this.#tokens = scopes.file.tokens;
  }

  of(index: number): Meaning {
    const [tokens, { scopes }] = [this.#tokens, this];
    const [name, offset, before] = [tokens.text(index), tokens.from(index), tokens.text(index - 1)];
    const own = this.#declaredAt(name, offset);
    if (own && (own.scope || isMember(own))) return { declarations: this.#withTwins(own) };
    if (this.isAccess(index - 1)) return this.#member(index);
    if (before === "goto")
      return { declarations: scopes.find(name, offset, (it) => it.kind === "label") };
    if (tokens.isTagWord(index - 1)) {
      return { declarations: scopes.find(name, offset, isTag), mayBeElsewhere: true };
    }
    if (before === "::" && !own) return this.#qualified(index);
    return { declarations: this.#ordinary(index, own), mayBeElsewhere: true };
  }

  /** Whether the token is a `.` or `->` before a member, and no part of `...`. */
  isAccess(index: number): boolean {
    const text = this.#tokens.text(index);
    return text === "->" || (text === "." && this.#tokens.text(index - 1) !== ".");
  }

  /** The type whose member follows the `.` or `->` at `index`. */
  ownerAt(index: number): BaseType | undefined {
    const tokens = this.#tokens;
    if (/^[{,]$/.test(tokens.text(index - 1))) return this.#initialized(tokens.enclosing(index));
    const type = this.typeAt(index - 1);
    const resolved = type && this.scopes.resolve(type, tokens.from(index));
    const isSmart = tokens.text(index) === "->" && POINTER_LIKE.test(resolved?.name ?? "");
    return isSmart ? resolved?.element : resolved;
  }

  /** Of the variable, member, call, subscript or parentheses whose last token is at `index`. */
  typeAt(index: number): BaseType | undefined {
    if (this.#depth >= MAX_CHAIN) return undefined;
    this.#depth++;
    try {
      return this.#typeAt(index);
    } finally {
      this.#depth--;
    }
  }

  #typeAt(index: number): BaseType | undefined {
    const tokens = this.#tokens;
    const [text, open] = [tokens.text(index), tokens.opener(index)];
    if (text === "this" && tokens.isCpp) return this.scopes.classAt(tokens.from(index));
    if (tokens.isName(index)) return this.#typeOfName(index);
    if (/^[+-]$/.test(text) && tokens.text(index - 1) === text) return this.typeAt(index - 2);
    if (open === undefined) return undefined;
    if (text === "}") return this.#initialized(open);
    if (text === "]") return this.#elementOf(this.typeAt(open - 1), open);
    if (tokens.text(open - 1) === ">") return this.#templateCalledAt(open - 1);
    const isAfterCast =
      tokens.text(open - 1) === ")" &&
      !tokens.isName((tokens.opener(open - 1) ?? 0) - 1) &&
      tokens.text((tokens.opener(open - 1) ?? 0) + 1) !== "*";
    const isAfterCondition = /^(if|while|for)$/.test(
      tokens.text((tokens.opener(open - 1) ?? 0) - 1),
    );
    const isCall =
      tokens.isName(open - 1) ||
      (/^[)\]]$/.test(tokens.text(open - 1)) && !isAfterCast && !isAfterCondition);
    return isCall ? this.typeAt(open - 1) : this.#parenthesized(open, index);
  }

  #typeOfName(index: number): BaseType | undefined {
    const tokens = this.#tokens;
    const { declarations, isGuess } = this.of(index);
    const [first] = declarations;
    if (!first && this.isAccess(index - 1) && GIVES_ELEMENT.test(tokens.text(index))) {
      return this.ownerAt(index - 1)?.element;
    }
    if (isGuess || !first) return undefined;
    if (first.kind === "macro") return this.#typeOfMacro(first, tokens.from(index));
    const deduced = first.path === this.scopes.file.summary.path && first.type?.deduced;
    if (!deduced) return first.type;
    const value = this.typeAt(deduced.index);
    return deduced.isRange ? this.#elementOf(value, index) : value;
  }

  /** A macro that is a cast, or that stands for a variable or for one of its members. */
  #typeOfMacro({ text, parameters }: Declaration, offset: number): BaseType | undefined {
    const body = text.replace(/^# ?define \w+(\([^)]*\))?/, "");
    const [, tag, cast] =
      /^[ (]*\((?:const )?(struct |union )?(\w+) ?\*+ ?\)(?!.*(->|\.)\w+\)*$)/.exec(body) ?? [];
    if (cast) return { name: cast, isTag: tag !== undefined };
    const chain = /^[ (&*]*(\w+(?:(?:\.|->)\w+)*)\)*$/.exec(body)?.[1];
    if (!chain || parameters !== undefined) return undefined;
    const [head = "", ...rest] = chain.split(/\.|->/);
    return rest.reduce<BaseType | undefined>(
      (type, member) =>
        this.scopes.members(type, offset)?.find(({ name }) => name === member)?.type,
      this.scopes.find(head, offset, isOrdinary).at(0)?.type,
    );
  }

  #elementOf(type: BaseType | undefined, index: number): BaseType | undefined {
    const resolved = type && this.scopes.resolve(type, this.#tokens.from(index));
    return resolved?.record ? resolved : (resolved?.element ?? resolved);
  }

  /** `static_cast<Node *>(p)` and `make_shared<Node>()`. `close` is the `>`. */
  #templateCalledAt(close: number): BaseType | undefined {
    const tokens = this.#tokens;
    for (let at = close - 1; at > close - 12; at--) {
      if (tokens.afterAngles(at) !== close + 1) continue;
      const [name, { type }] = [tokens.text(at - 1), specifiersAt(tokens, at + 1)];
      if (name.endsWith("_cast")) return type;
      return { name: name.replace(/^make_(\w+)/, "$1_ptr"), element: type };
    }
    return undefined;
  }

  /** `(*p)`, `(p + 1)`, `(p = next)`, `((Node *) p)` and `(a ? b : c)` have one operand's type. */
  #parenthesized(open: number, close: number): BaseType | undefined {
    const tokens = this.#tokens;
    let at = open + 1;
    for (let each = at; each < close; each = tokens.after(each)) {
      if (/^[?,]$/.test(tokens.text(each))) at = each + 1;
    }
    while (/^[*&+-]$/.test(tokens.text(at))) at++;
    const cast = this.#castAt(at);
    if (cast) return cast;
    const goesOn = (index: number): boolean =>
      /^([([.]|->|::)$/.test(tokens.text(index)) || /^(\.|->|::)$/.test(tokens.text(index - 1));
    do at = tokens.after(at);
    while (at < close && goesOn(at));
    return this.typeAt(at - 1);
  }

  #castAt(open: number): BaseType | undefined {
    const tokens = this.#tokens;
    if (tokens.text(open) !== "(") return undefined;
    const { type, isCertain, end } = specifiersAt(tokens, open + 1);
    const isPointer = tokens.text(tokens.after(open) - 2) === "*";
    const isTypedef = (): boolean =>
      tokens.text(end) === ")" && this.of(end - 1).declarations[0]?.kind === "typedef";
    return type && (isCertain || isPointer || isTypedef()) ? type : undefined;
  }

  /** The type of the initializer whose `{` is at `open`. */
  #initialized(open: number | undefined): BaseType | undefined {
    const tokens = this.#tokens;
    if (open === undefined || tokens.text(open) !== "{") return undefined;
    let at = open - 1;
    if (tokens.text(at) === ")") return this.#castAt(tokens.opener(at) ?? at);
    if (tokens.text(at) === "=") at--;
    while (tokens.text(at) === "]") at = (tokens.opener(at) ?? 0) - 1;
    if (tokens.isName(at)) return this.typeAt(at);
    // An element of an array has the array's base type.
    const isElement = /^[{,]$/.test(tokens.text(at)) && this.#depth++ < MAX_CHAIN;
    const type = isElement ? this.#initialized(tokens.enclosing(open)) : undefined;
    if (/^[{,]$/.test(tokens.text(at))) this.#depth--;
    return type;
  }

  #declaredAt(name: string, offset: number): Declaration | undefined {
    const { locals, summary } = this.scopes.file;
    const isHere = ({ at }: Declaration): boolean => at === offset;
    return locals.get(name)?.find(isHere) ?? summary.declarations.get(name)?.find(isHere);
  }

  /** A method has one declaration in its class, and may have another outside. */
  #withTwins(own: Declaration): Declaration[] {
    if (own.scope || !own.owner || !this.#tokens.isCpp) return [own];
    return this.scopes.global(
      own.name,
      (it) => it.owner === own.owner && !isTag(it) && it.parameters === own.parameters,
    );
  }

  #member(index: number): Meaning {
    const [tokens, { scopes }] = [this.#tokens, this];
    const [name, offset] = [tokens.text(index), tokens.from(index)];
    const owner = this.ownerAt(index - 1);
    const members = scopes.members(owner, offset)?.filter((it) => it.name === name) ?? [];
    if (members.length > 0) return { declarations: this.#called(members, index) };
    // `st_mtime` is a macro that stands for a member.
    const macros = scopes.global(name, (it) => it.kind === "macro" && it.parameters === undefined);
    if (macros.length > 0) return { declarations: macros };
    // The members of C++'s library are not read, and must not be taken for the project's.
    if (tokens.isCpp && owner?.name && !owner.record && owner.name.length > 1)
      return { declarations: [] };
    return { declarations: scopes.global(name, isMember), isGuess: true };
  }

  /** The name after `::`. */
  #qualified(index: number): Meaning {
    const [tokens, { scopes }] = [this.#tokens, this];
    const [name, offset] = [tokens.text(index), tokens.from(index)];
    const owner = this.qualifierAt(index - 1);
    const members = scopes.members({ name: owner }, offset)?.filter((it) => it.name === name);
    const fits: Filter = (it) =>
      owner === "std" ? isSystemFile(it.path) && !isMember(it) : it.owner === owner;
    return {
      declarations: this.#called(members?.length ? members : scopes.global(name, fits), index),
    };
  }

  /** The name before the `::` at `index`. */
  qualifierAt(index: number): string | undefined {
    const tokens = this.#tokens;
    if (tokens.text(index - 1) === ">") return this.#templateCalledAt(index - 1)?.name;
    return tokens.isName(index - 1) ? tokens.text(index - 1) : undefined;
  }

  #ordinary(index: number, own: Declaration | undefined): Declaration[] {
    const [tokens, { scopes }] = [this.#tokens, this];
    const [name, offset] = [tokens.text(index), tokens.from(index)];
    const isQualifier = qualifiedName(tokens, index).last > index;
    const local = isQualifier ? undefined : scopes.local(name, offset, isOrdinary);
    const isInitializer =
      tokens.isCpp && /^[:,] [({]$/.test(`${tokens.text(index - 1)} ${tokens.text(index + 1)}`);
    const members = (scopes.members(scopes.classAt(offset), offset) ?? []).filter(
      (it) => it.name === name && it.name !== it.owner,
    );
    if (local && !(isInitializer && local.kind === "parameter" && members.length > 0))
      return [local];
    if (members.length > 0) return this.#called(members, index);

    const found = scopes.global(name, isOrdinary);
    const [macros, others] = [true, false].map((is) =>
      found.filter((it) => (it.kind === "macro") === is),
    ) as [Declaration[], Declaration[]];
    const applies = ({ parameters, path, at }: Declaration): boolean =>
      (parameters === undefined || tokens.text(index + 1) === "(") &&
      (path !== scopes.file.summary.path || at <= offset) &&
      // The system's headers wrap many functions in macros, under conditions that seldom hold.
      !isSystemFile(path);
    if (own?.kind === "macro" || (!own && macros.some(applies)) || others.length === 0) {
      if (macros.length > 0) return macros;
    }
    if (others.length === 0) return scopes.find(name, offset, isTag);
    return own && tokens.isCpp
      ? others.filter((it) => it.parameters === own.parameters)
      : this.#called(others, index);
  }

  /** Of overloads, those with as many parameters as the call has arguments, if there are any. */
  #called(declarations: Declaration[], index: number): Declaration[] {
    const tokens = this.#tokens;
    if (!tokens.isCpp || tokens.text(index + 1) !== "(") return declarations;
    const count = partsIn(tokens, index + 1).length;
    const fitting = declarations.filter(({ parameters }) => parameters === count);
    return fitting.length > 0 ? fitting : declarations;
  }
}
