// The part of a declaration before its first name, such as `static const struct node`. Macros may
// stand anywhere in it, and nothing tells which words are types: the shape has to.
import type { BaseType } from "./declaration.ts";
import { qualifiedName, skipAttributes, wrapsDeclarator } from "./declarator.ts";
import { type Tokens, TYPE_WORDS } from "./tokens.ts";

const MAX_NESTING = 8;

export interface Specifiers {
  /** Missing where there is none, as for a constructor, or a statement that declares nothing. */
  readonly type?: BaseType;
  /** Whether a keyword shows that this is a declaration. */
  readonly isCertain: boolean;
  readonly qualifiers: ReadonlySet<string>;
  /** The token after them. */
  readonly end: number;
}

/** Reads `struct`, `union`, `enum` or `class`, with its name and any braces. */
export type TagReader = (index: number) => { readonly type: BaseType; readonly end: number };

/** A `TagReader` that declares nothing. */
export function skipTag(tokens: Tokens): TagReader {
  return (index) => ({ type: { name: tokens.text(index + 1), isTag: true }, end: index + 2 });
}

function elementIn(tokens: Tokens, open: number, end: number, depth: number): BaseType | undefined {
  let element: BaseType | undefined;
  for (let at = open; at < end - 1 && depth < MAX_NESTING;) {
    const { type, end: next } = specifiersAt(tokens, at + 1, skipTag(tokens), depth + 1);
    element = type ?? element;
    for (at = next; at < end && tokens.text(at) !== ",";) at++;
  }
  return element;
}

export function specifiersAt(
  tokens: Tokens,
  start: number,
  readTag = skipTag(tokens),
  depth = 0,
): Specifiers {
  const qualifiers = new Set<string>();
  let type: BaseType | undefined;
  /** A keyword's type beats a plain word, which beats a word that looks like a macro. */
  let rank = 0;
  function propose(candidate: BaseType | undefined, weight: number): void {
    if (weight >= rank) [type, rank] = [candidate ?? {}, weight];
  }

  for (let at = skipAttributes(tokens, start); ; at = skipAttributes(tokens, at)) {
    const text = tokens.text(at);
    const { last } = qualifiedName(tokens, at);
    const next = tokens.afterAngles(last + 1) ?? last + 1;
    if (tokens.isQualifier(at)) {
      qualifiers.add(tokens.text(at++));
    } else if (TYPE_WORDS.has(text) && tokens.text(at + 1) !== ";") {
      propose({ name: text }, 3);
      at++;
    } else if (tokens.isTagWord(at)) {
      const tag = readTag(at);
      propose(tag.type, 3);
      at = tag.end;
    } else if (/^(decltype|(__)?typeof(__)?)$/.test(text)) {
      propose({}, 3);
      at = tokens.after(at + 1);
    } else if (tokens.isName(last) && isTypeName(tokens, last, next, type !== undefined)) {
      const element = next > last + 1 ? elementIn(tokens, last + 1, next, depth) : undefined;
      propose({ name: tokens.text(last), element }, tokens.isMacroLike(last) ? 1 : 2);
      at = next;
    } else if (isMacroCall(tokens, at) && rank < 2 && depth < MAX_NESTING) {
      propose(specifiersAt(tokens, at + 2, skipTag(tokens), depth + 1).type, 1);
      at = tokens.after(at + 1);
    } else {
      return { type, isCertain: rank === 3 || qualifiers.size > 0, qualifiers, end: at };
    }
  }
}

/** Whether the word at `index` is a type or a macro, and not the name that is being declared. */
function isTypeName(tokens: Tokens, index: number, next: number, hasType: boolean): boolean {
  const follower = tokens.text(next);
  if (follower === "(") return !hasType && wrapsDeclarator(tokens, next);
  if (/^[*&]$/.test(follower)) return true;
  if (/^[,)>]$/.test(follower)) return !hasType;
  if (!/^[A-Za-z_$\x80-\uffff]/.test(follower)) return false;
  if (hasType && !tokens.isMacroLike(index) && tokens.isMacroLike(next)) {
    // `int count UNUSED;` and `int f OF((void))`, but not `local Table EXPORT make(void)`.
    const rest = tokens.text(next + 1) === "(" ? tokens.after(next + 1) : next + 1;
    return !/^[;,=){]$/.test(tokens.text(rest));
  }
  return !(hasType && skipAttributes(tokens, next) > next);
}

/** `API(int) pop(void)`. */
function isMacroCall(tokens: Tokens, index: number): boolean {
  const isClosed = tokens.text(index + 1) === "(" && tokens.closer(index + 1) !== undefined;
  if (!tokens.isMacroLike(index) || !isClosed) return false;
  const follower = tokens.text(tokens.after(index + 1));
  return /^[\w*]/.test(follower) && !/^(const|noexcept|throw|if|for|while|return)$/.test(follower);
}

interface TagHeading {
  /** The token of the name, and the token after it. */
  readonly index: number | undefined;
  readonly end: number;
  /** Where the `{` is, if there is one. */
  readonly open: number;
  readonly bases: readonly string[];
}

/** Reads `struct node`, or `class Box : public Shape`. */
export function tagHeadingAt(tokens: Tokens, start: number): TagHeading {
  let at = skipAttributes(tokens, tokens.isTagWord(start + 1) ? start + 2 : start + 1);
  if (tokens.isMacroLike(at) && tokens.isName(at + 1) && /^[{:]$/.test(tokens.text(at + 2))) at++;
  at = qualifiedName(tokens, at).last;
  const index = tokens.isName(at) ? at++ : undefined;
  let open = tokens.afterAngles(at) ?? (tokens.text(at) === "final" ? at + 1 : at);
  const bases: string[] = [];
  if (tokens.text(open) === ":") {
    for (; !/^[{;)]?$/.test(tokens.text(open)); open = tokens.afterAngles(open) ?? open + 1) {
      if (tokens.isName(open) && tokens.text(open + 1) !== "::") bases.push(tokens.text(open));
    }
  }
  return { index, end: at, open, bases };
}
