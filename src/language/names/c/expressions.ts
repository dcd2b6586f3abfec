// The base type of an expression, read backwards from its last token.
import type { BaseType, Declaration, Meaning } from "./declaration.ts";
import { isOrdinary, type Scopes } from "./scopes.ts";
import { specifiersAt } from "./specifiers.ts";
import type { Tokens } from "./tokens.ts";

const MAX_ARGUMENT_TOKENS = 12;
const MAX_CHAIN = 60;
const POINTER_LIKE = /_ptr$|^optional$/;
const GIVES_ELEMENT = /^(at|front|back|top|get|value)$/;

/** A base type does not tell an object, whose overload is called, from a pointer to one. */
function afterOperator(type: BaseType | undefined, operator: string): BaseType | undefined {
  return type?.record?.operators.includes(operator) ? { ...type, isGuess: true } : type;
}

export class ExpressionTypes {
  readonly #tokens: Tokens;
  readonly #known = new Map<number, BaseType | undefined>();
  #depth = 0;

  constructor(
    private readonly scopes: Scopes,
    private readonly meaningOf: (index: number) => Meaning,
  ) {
    this.#tokens = scopes.file.tokens;
  }

  /** The type whose member follows the `.` or `->` at `index`. */
  ownerAt(index: number): BaseType | undefined {
    const tokens = this.#tokens;
    if (/^[{,]$/.test(tokens.text(index - 1))) return this.#initialized(tokens.enclosing(index));
    const type = this.typeAt(index - 1);
    const resolved = type && this.scopes.resolve(type, tokens.from(index));
    if (tokens.text(index) !== "->" || tokens.text(index - 1) === "this") return resolved;
    const isSmart = POINTER_LIKE.test(resolved?.name ?? "");
    return isSmart ? resolved?.element : afterOperator(resolved, "->");
  }

  /** The name before the `::` at `index`. */
  qualifierAt(index: number): string | undefined {
    const tokens = this.#tokens;
    if (tokens.text(index - 1) === ">") return this.#templateCalledAt(index - 1)?.name;
    return tokens.isName(index - 1) ? tokens.text(index - 1) : undefined;
  }

  /** Of the variable, member, call, subscript or parentheses whose last token is at `index`. */
  typeAt(index: number): BaseType | undefined {
    if (this.#known.has(index) || this.#depth >= MAX_CHAIN) return this.#known.get(index);
    this.#depth++;
    const type = this.#typeAt(index);
    this.#depth--;
    this.#known.set(index, type);
    return type;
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
    const made = tokens.text(open - 1) === ">" && this.#templateCalledAt(open - 1);
    return made || (this.#isCall(open) ? this.typeAt(open - 1) : this.#parenthesized(open, index));
  }

  /** Parentheses also follow a cast, and the condition of an `if`. */
  #isCall(open: number): boolean {
    const tokens = this.#tokens;
    const earlier = tokens.opener(open - 1);
    if (earlier === undefined) return tokens.isName(open - 1);
    if (tokens.text(earlier) !== "(") return tokens.text(earlier) === "[";
    if (/^(if|while|for)$/.test(tokens.text(earlier - 1))) return false;
    return tokens.isName(earlier - 1) || tokens.text(earlier + 1) === "*";
  }

  #typeOfName(index: number): BaseType | undefined {
    const tokens = this.#tokens;
    const { declarations, isGuess } = this.meaningOf(index);
    const [first] = declarations;
    if (!first && tokens.isAccess(index - 1) && GIVES_ELEMENT.test(tokens.text(index))) {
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
    return resolved?.record ? afterOperator(resolved, "[") : (resolved?.element ?? resolved);
  }

  /** `static_cast<Node *>(p)` and `make_shared<Node>()`. `close` is the `>`. */
  #templateCalledAt(close: number): BaseType | undefined {
    const tokens = this.#tokens;
    for (let at = close - 1; at > close - MAX_ARGUMENT_TOKENS; at--) {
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
      tokens.text(end) === ")" && this.meaningOf(end - 1).declarations[0]?.kind === "typedef";
    return type && (isCertain || isPointer || isTypedef()) ? type : undefined;
  }

  /** The type of the initializer whose `{` is at `open`. */
  #initialized(open: number | undefined, depth = 0): BaseType | undefined {
    const tokens = this.#tokens;
    if (open === undefined || tokens.text(open) !== "{") return undefined;
    let at = open - 1;
    if (tokens.text(at) === ")") return this.#castAt(tokens.opener(at) ?? at);
    if (tokens.text(at) === "=") at--;
    while (tokens.text(at) === "]") at = (tokens.opener(at) ?? 0) - 1;
    if (tokens.isName(at)) return this.typeAt(at);
    // An element of an array has the array's base type.
    const outer = /^[{,]$/.test(tokens.text(at)) ? tokens.enclosing(open) : undefined;
    return depth < MAX_CHAIN ? this.#initialized(outer, depth + 1) : undefined;
  }
}
