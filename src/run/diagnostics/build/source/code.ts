import { cached } from "../../../../base/async.ts";
import { classOf, type Directive, isKeyword, type SourceToken, tokenize } from "./tokens.ts";

export const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
export const OPENERS: Readonly<Record<string, string>> = { ")": "(", "]": "[", "}": "{" };

/** The tokens from `from` to `to`, both included. */
export interface TokenSpan {
  readonly from: number;
  readonly to: number;
}

export interface SourceCall {
  readonly name: string;
  readonly args: readonly string[];
  /** The first token of each argument. */
  readonly starts: readonly number[];
  /** The argument that the token asked about is in. */
  readonly index: number;
}

const MAX_QUOTED_LENGTH = 60;
const SHAPE_RADIUS = 4;
const known = new WeakMap<readonly string[], SourceCode>();

/** A source file as tokens, in which explanations look for evidence. Methods take tokens' indexes. */
export class SourceCode {
  readonly tokens: readonly SourceToken[];
  readonly directives: readonly Directive[];
  readonly #partners = new Map<number, number>();
  readonly #parents: number[] = [];
  readonly #starts = [0];
  readonly #indexes = new Map<string, number[]>();

  private constructor(readonly lines: readonly string[]) {
    ({ tokens: this.tokens, directives: this.directives } = tokenize(lines.join("\n")));
    const open: number[] = [];
    this.tokens.forEach(({ kind, text }, index) => {
      const last = open.at(-1) ?? -1;
      if (kind === "symbol" && OPENERS[text] && OPENERS[text] === this.text(last)) {
        this.#partners.set(index, last).set(last, index);
        open.pop();
      }
      this.#parents.push(open.at(-1) ?? -1);
      this.#starts.push(this.#startAfter(index));
      if (kind === "symbol" && CLOSERS[text]) open.push(index);
    });
  }

  /** All the messages about a file share one reading of it. */
  static of(lines: readonly string[]): SourceCode {
    return cached(known, lines, () => new SourceCode(lines));
  }

  /** Empty outside the file. */
  text(index: number): string {
    return this.tokens[index]?.text ?? "";
  }

  /** Counts from 1, for use in a sentence. */
  lineNumber(index: number): number {
    return (this.tokens[index]?.line ?? this.lines.length - 1) + 1;
  }

  /** The token that holds a place, or else the next one. */
  indexAt(line: number, column: number): number {
    const index = this.tokens.findIndex(
      (each) => each.line > line || (each.line === line && each.column + each.text.length > column),
    );
    return index < 0 ? this.tokens.length : index;
  }

  indexesOf(word: string): readonly number[] {
    return cached(this.#indexes, word, () => {
      const found: number[] = [];
      this.tokens.forEach(({ kind, text }, index) => {
        if (text === word && kind === "word") found.push(index);
      });
      return found;
    });
  }

  isName(index: number): boolean {
    return this.tokens[index]?.kind === "word" && !isKeyword(this.text(index));
  }

  beginsLine(index: number): boolean {
    return this.tokens[index - 1]?.line !== this.tokens[index]?.line;
  }

  /**
   * The tokens around one, which `@` marks, for a pattern to read: ` TYPE NAME @ == NUMBER ; `.
   * Keywords and symbols stand for themselves, and `END` for what is outside the file.
   */
  shape(index: number): string {
    if (Number.isNaN(index)) return "";
    let shape = " ";
    for (let at = index - SHAPE_RADIUS; at <= index + SHAPE_RADIUS; at++) {
      shape += `${at === index ? "@ " : ""}${classOf(this.tokens[at])} `;
    }
    return shape;
  }

  words({ from, to }: TokenSpan): string[] {
    return this.tokens.slice(from, to + 1).map(({ text }) => text);
  }

  /** The bracket that matches this one. */
  partner(index: number): number | undefined {
    return this.#partners.get(index);
  }

  /** The innermost bracket that is open around a token, or -1. */
  parent(index: number): number {
    return this.#parents[index] ?? -1;
  }

  /** The braces around a token, innermost first. */
  blocks(index: number): number[] {
    const found = [];
    for (let at = this.parent(index); at >= 0; at = this.parent(at)) {
      if (this.text(at) === "{") found.push(at);
    }
    return found;
  }

  /** The word before the parentheses that a token is directly in, such as `if` or `printf`. */
  owner(index: number): string {
    const open = this.parent(index);
    return this.text(open) === "(" ? this.text(open - 1) : "";
  }

  /** The first token of the statement, or of the part in brackets, that a token is in. */
  statementStart(index: number): number {
    return this.#starts[index] ?? index;
  }

  #startAfter(index: number): number {
    const text = this.text(index);
    const open = this.partner(index) ?? index;
    const endsBlock = text === "}" && this.text(open - 1) !== "=";
    return endsBlock || /^[;{([]$/.test(text) ? index + 1 : this.statementStart(open);
  }

  /** The source of some tokens, where it is short enough to be quoted. */
  quote({ from, to }: TokenSpan): string | undefined {
    const [first, last] = [this.tokens[from], this.tokens[to]];
    if (!first || first.line !== last?.line || from > to) return undefined;
    const text = this.lines[first.line]?.slice(first.column, last.column + last.text.length) ?? "";
    return text.length <= MAX_QUOTED_LENGTH ? text : undefined;
  }

  /** The variable, with its members and subscripts, that ends at a token: `list->items[i]`. */
  operandEndingAt(to: number): string | undefined {
    let from = to;
    for (;;) {
      if (this.text(from) === "]") from = (this.partner(from) ?? 0) - 1;
      else if (!this.isName(from)) return undefined;
      else if (/^(\.|->)$/.test(this.text(from - 1))) from -= 2;
      else return this.quote({ from, to });
    }
  }

  /** The parts of what stands in the brackets that open at a token. */
  split(open: number, separator: string): TokenSpan[] {
    const close = this.partner(open) ?? open;
    const parts: TokenSpan[] = [];
    for (let [from, at] = [open + 1, open + 1]; at <= close; at++) {
      if (at === close || (this.text(at) === separator && this.parent(at) === open)) {
        parts.push({ from, to: at - 1 });
        from = at + 1;
      }
    }
    return parts;
  }

  /** The innermost call around a token. An argument that is too long to quote is empty. */
  callAround(index: number): SourceCall | undefined {
    let open = this.parent(index);
    while (
      open >= 0 &&
      this.text(open) !== "{" &&
      !(this.text(open) === "(" && this.isName(open - 1))
    ) {
      open = this.parent(open);
    }
    if (this.text(open) !== "(") return undefined;
    const parts = this.split(open, ",");
    return {
      name: this.text(open - 1),
      args: parts.map((part) => this.quote(part) ?? ""),
      starts: parts.map(({ from }) => from),
      index: parts.findIndex(({ to }) => index <= to),
    };
  }

  /** The `#include` of a header, if this file has one. */
  include(header: string): Directive | undefined {
    return this.directives.find(
      ({ text }) => /^#include\s*[<"](.*)[>"]/.exec(text)?.[1] === header,
    );
  }

  get hasOwnHeaders(): boolean {
    return this.directives.some(({ text }) => /^#include\s*"/.test(text));
  }

  macro(name: string): Directive | undefined {
    return this.directives.find(({ text }) => /^#define\s+(\w+)/.exec(text)?.[1] === name);
  }

  isInDirective(line: number): boolean {
    let first = line;
    while (this.lines[first - 1]?.endsWith("\\")) first--;
    return this.directives.some((each) => each.line === first);
  }
}
