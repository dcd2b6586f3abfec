// The part of a declaration that holds one name, such as `*items[10]` or `List::push(int value)`.
import type { Tokens } from "./tokens.ts";

const MAX_NESTING = 8;
const ATTRIBUTE = /^(__attribute(__)?|__declspec|alignas|_Alignas|(__)?asm(__)?)$/;

export interface Declarator {
  /** The token of its name. A parameter may have none, and an operator has none. */
  readonly name?: number;
  /** The token after `operator`. */
  readonly operator?: string;
  /** The `List` of `List::push`. */
  readonly owner?: string;
  /** The `(` of its parameters, where it declares a function and not a pointer to one. */
  readonly parameters?: number;
  /** The token after it. */
  readonly end: number;
}

export function skipAttributes(tokens: Tokens, index: number): number {
  for (;;) {
    if (ATTRIBUTE.test(tokens.text(index))) index = tokens.after(index + 1);
    else if (tokens.text(index) + tokens.text(index + 1) === "[[") index = tokens.after(index);
    else return index;
  }
}

/** Reads `A::B<T>::c`. Gives the token of `c`, and `B`. */
export function qualifiedName(tokens: Tokens, index: number): { last: number; owner?: string } {
  let owner: string | undefined;
  if (tokens.text(index) === "::") index++;
  for (;;) {
    const next = tokens.afterAngles(index + 1) ?? index + 1;
    if (!tokens.isName(index) || tokens.text(next) !== "::") return { last: index, owner };
    [owner, index] = [tokens.text(index), next + 1];
  }
}

/** Whether the `(` at `index` wraps a declarator, as in `(*f)(int)`, and holds no parameters. */
export function wrapsDeclarator(tokens: Tokens, index: number): boolean {
  if (tokens.text(index) !== "(" || !/^[([]$/.test(tokens.text(tokens.after(index)))) return false;
  const inner = tokens.isMacroLike(index + 1) && tokens.text(index + 2) === "*" ? 2 : 1;
  const next = tokens.text(qualifiedName(tokens, index + inner).last);
  return /^[*&^]$/.test(next) || (tokens.isName(index + 1) && tokens.closer(index) === index + 2);
}

function skipPointers(tokens: Tokens, index: number): number {
  for (;;) {
    index = skipAttributes(tokens, index);
    const { last } = qualifiedName(tokens, index);
    // A macro may stand for a calling convention, as in `char *EXPORT name(void)`.
    const isMacro =
      tokens.isMacroLike(index) &&
      (tokens.text(index + 1) === "*" ||
        (tokens.isName(index + 1) && !tokens.isMacroLike(index + 1)));
    if (/^[*&^.]$/.test(tokens.text(last))) index = last + 1;
    else if (tokens.isQualifier(index) || isMacro) index++;
    else return index;
  }
}

export function declaratorAt(tokens: Tokens, start: number, depth = 0): Declarator {
  const first = skipPointers(tokens, start);
  let found: Omit<Declarator, "end"> = {};
  let [at, mayBeFunction] = [first, true];
  if (tokens.text(first) === "(" && tokens.closer(first) !== undefined && depth < MAX_NESTING) {
    found = declaratorAt(tokens, first + 1, depth + 1);
    mayBeFunction = found.name === first + 1;
    at = tokens.after(first);
  } else {
    const { last, owner } = qualifiedName(tokens, first);
    at = tokens.text(last) === "~" ? last + 1 : last;
    if (tokens.isCpp && tokens.text(at) === "operator") {
      found = { owner, operator: tokens.text(at + 1) };
      at += tokens.text(at + 1) === "(" ? 3 : 1;
      while (!/^[(;{]?$/.test(tokens.text(at))) at++;
    } else if (tokens.isName(at)) {
      found = { name: at++, owner };
    }
  }
  // Code for old compilers wraps parameters in a macro: `int f OF((int n))`.
  if (tokens.isMacroLike(at) && tokens.text(at + 2) === "(" && !ATTRIBUTE.test(tokens.text(at))) {
    if (mayBeFunction) found = { parameters: at + 2, ...found };
    at = tokens.after(at + 1);
  }
  for (; /^[([]$/.test(tokens.text(at)); at = tokens.after(at), mayBeFunction = false) {
    if (mayBeFunction && tokens.text(at) === "(") found = { parameters: at, ...found };
  }
  return { ...found, end: at };
}

/** The first token of each part between commas, in the brackets that open at `open`. */
export function partsIn(tokens: Tokens, open: number): number[] {
  const close = tokens.closer(open) ?? open;
  const starts = close > open + 1 ? [open + 1] : [];
  for (let at = open + 1; at < close; at = tokens.afterAngles(at) ?? tokens.after(at)) {
    if (tokens.text(at) === ",") starts.push(at + 1);
  }
  return starts;
}
