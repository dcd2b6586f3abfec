import type { Work } from "../../../text/slices.ts";
import { isWord, looksLikeMacro } from "../../../text/outline/c-heads.ts";
import { type CToken, tokenize } from "../../../text/outline/c-tokens.ts";
import type { TextPosition } from "../../../text/positions.ts";

const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

export const TYPE_WORDS = words(
  "void char short int long float double signed unsigned bool _Bool _Complex auto __int128",
);
export const QUALIFIERS = words(
  "const volatile static extern register inline typedef restrict _Noreturn _Atomic _Thread_local " +
    "__inline __inline__ __restrict __restrict__ __extension__ __thread __const",
);
export const CPP_QUALIFIERS = words(
  "virtual explicit friend mutable constexpr consteval constinit typename thread_local",
);
export const STATEMENT_WORDS = words(
  "if else for while do switch case default break continue return goto sizeof",
);
const CPP_WORDS = words(
  "class new delete this throw try catch operator template using namespace public private " +
    "protected noexcept nullptr and or not",
);
const TAG_WORDS = words("struct union enum");

const MAX_TEXT_LENGTH = 160;
const MAX_TEMPLATE_TOKENS = 100;
const DIRECTIVE = /^#\s*(define|undef|ifn?def|if|elif)\b/;

/** A file's tokens, which methods take by index. Those of its directives come after all others. */
export class Tokens {
  readonly #openers = new Map<number, number>();
  readonly #lineStarts = [0];

  private constructor(
    readonly source: string,
    readonly isCpp: boolean,
    readonly all: readonly CToken[],
    /** How many are outside directives. */
    readonly count: number,
    readonly directives: readonly CToken[],
  ) {
    all.forEach(({ closer }, index) => closer !== undefined && this.#openers.set(closer, index));
    for (const { index } of source.matchAll(/\n/g)) this.#lineStarts.push(index + 1);
  }

  static *of(source: string, isCpp: boolean): Work<Tokens> {
    const directives: CToken[] = [];
    const all = yield* tokenize(source, directives);
    const count = all.length;
    for (const { text, from, to } of directives) {
      const start = DIRECTIVE.exec(text)?.[0].length;
      if (start === undefined) continue;
      // In a macro, `#` is an operator, and a `\` only ends the line.
      const inner = yield* tokenize(text.slice(start).replace(/#|\\$/gm, " "));
      all.push({ text: ";", from: to, to });
      const [first, shift] = [all.length, from + start];
      for (const token of inner) {
        const closer = token.closer === undefined ? undefined : first + token.closer;
        all.push({ text: token.text, from: shift + token.from, to: shift + token.to, closer });
      }
    }
    return new Tokens(source, isCpp, all, count, directives);
  }

  /** Empty outside the file. */
  text(index: number): string {
    return this.all[index]?.text ?? "";
  }

  /** Past the code, it is the end of the file. */
  from(index: number): number {
    return this.all[index]?.from ?? this.source.length;
  }

  closer(index: number): number | undefined {
    return this.all[index]?.closer;
  }

  opener(index: number): number | undefined {
    return this.#openers.get(index);
  }

  /** The token after this one, or after the brackets that it opens. */
  after(index: number): number {
    return (this.closer(index) ?? index) + 1;
  }

  /** The innermost bracket that is open at a token. */
  enclosing(index: number): number | undefined {
    for (let at = index - 1; at >= 0; at = (this.opener(at) ?? at) - 1) {
      if (/^[([{]$/.test(this.text(at))) return at;
    }
    return undefined;
  }

  /** The token after the `<…>` that opens at `index`, if it is a template's. */
  afterAngles(index: number): number | undefined {
    if (!this.isCpp || this.text(index) !== "<") return undefined;
    for (let at = index, depth = 0; at < index + MAX_TEMPLATE_TOKENS; at = this.after(at)) {
      const text = this.text(at);
      if (/^([;{})?|"]|$)/.test(text) || text + this.text(at + 1) === "<<") return undefined;
      depth += text === "<" ? 1 : text === ">" ? -1 : 0;
      if (depth === 0) return at + 1;
    }
    return undefined;
  }

  /** Whether the token is a `.` or `->` before a member, and no part of `...`. */
  isAccess(index: number): boolean {
    const text = this.text(index);
    return text === "->" || (text === "." && this.text(index - 1) !== ".");
  }

  isTagWord(index: number): boolean {
    return TAG_WORDS.has(this.text(index)) || (this.isCpp && this.text(index) === "class");
  }

  isQualifier(index: number): boolean {
    const text = this.text(index);
    return QUALIFIERS.has(text) || (this.isCpp && CPP_QUALIFIERS.has(text));
  }

  /** A word that is no keyword. */
  isName(index: number): boolean {
    const text = this.text(index);
    const isKeyword =
      TYPE_WORDS.has(text) ||
      STATEMENT_WORDS.has(text) ||
      TAG_WORDS.has(text) ||
      this.isQualifier(index) ||
      (this.isCpp && CPP_WORDS.has(text));
    return !isKeyword && isWord(this.all[index]) && !text.endsWith("'");
  }

  isMacroLike(index: number): boolean {
    return this.isName(index) && looksLikeMacro(this.all[index]!);
  }

  /** The name that an offset is in, or at the end of. */
  nameAt(offset: number): number | undefined {
    const index = this.all.findIndex(
      ({ from, to }, at) => from <= offset && offset <= to && this.isName(at),
    );
    return index < 0 ? undefined : index;
  }

  /** The source between two offsets, on one line. */
  quote(from: number, to: number): string {
    const text = this.source.slice(from, Math.min(to, from + 4 * MAX_TEXT_LENGTH));
    const plain = text
      .replace(/\/\*[^]*?\*\/|\/\/.*|\\\n/g, " ")
      .replace(/\s+/g, " ")
      .trim();
    return plain.length > MAX_TEXT_LENGTH ? `${plain.slice(0, MAX_TEXT_LENGTH)}…` : plain;
  }

  positionOf(offset: number): TextPosition {
    const starts = this.#lineStarts;
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low, column: offset - starts[low]! };
  }

  offsetOf({ line, column }: TextPosition): number {
    return (this.#lineStarts[line] ?? this.source.length) + column;
  }
}
