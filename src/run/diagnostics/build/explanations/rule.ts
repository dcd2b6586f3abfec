import type { Repair } from "../repairs.ts";
import type { SourceCode } from "../source/code.ts";

/** What a rule may look at, besides the words that its pattern captured. */
export interface MessageContext {
  /** The message, with plain quotation marks. */
  readonly text: string;
  /** The notes that came with it, likewise, a line each. */
  readonly notes: string;
  /** The source line, and what it holds from the column on. Empty where there is none. */
  readonly line: string;
  readonly after: string;
  /** The line's number, from 0. */
  readonly row: number;
  readonly code: SourceCode;
  /** The token at the column, or else the next one. It is NaN where the message points at none. */
  readonly at: number;
  /** Where the first note points, such as `line 3` or `list.h:3`. */
  readonly other: string | undefined;
  readonly isCpp: boolean;
  /** Takes the repair that goes with the explanation which the rule is about to give. */
  readonly offer: (repair: Repair) => void;
}

/** Groups that a pattern lacks, or that took no part in the match, are empty. */
export type Captures = Readonly<Record<"name" | "wanted" | "given" | "detail", string>>;

/** A rule names a cause only where the message or the source shows it. */
export interface ExplanationRule {
  /** gcc's and clang's ways of saying it. */
  readonly when: readonly RegExp[];
  /**
   * The worst that may have come before in the file. After a syntax error the compiler guesses, so
   * by default a rule is silent then. After any error it no longer knows what is used or set.
   */
  readonly tolerates?: "nothing" | "syntax errors";
  /** Nothing, to leave the message to a later rule. */
  say(captures: Captures, scene: MessageContext): string | undefined;
}

/** The compiler could not parse what stands here. */
export const SYNTAX_ERROR =
  /^(?:(?:un)?expected |stray |missing terminating|unterminated |extraneous |(?:a )?function.definition is not allowed|'else' without)/;
export const UNDECLARED = [
  /^'(?<name>[^']+)' (?:undeclared|was not declared in this scope|has not been declared)/,
  /^use of undeclared identifier '(?<name>[^']+)'/,
];
export const UNDECLARED_FUNCTION = [
  /^implicit declaration of function '(?<name>\w+)'/,
  /^(?:implicitly declaring library|call to undeclared(?: library)?) function '(?<name>\w+)'/,
];
export const UNKNOWN_TYPE = [
  /^(?:unknown type name|no template named) '(?<name>\w+)'/,
  /^'(?<name>\w+)' does not name a type/,
];
export const UNKNOWN_NAME = [...UNDECLARED, ...UNDECLARED_FUNCTION, ...UNKNOWN_TYPE];

/** Code in backticks or, where it could not be made out, plain words for it. */
export function named(code: string | undefined, otherwise: string): string {
  return code ? `\`${code}\`` : otherwise;
}

/** The operand that ends at the column or just before it. */
export function operandAt({ code, at }: MessageContext): string | undefined {
  return code.operandEndingAt(code.isName(at) ? at : at - 1);
}

/** The argument of a call that the column is in. */
export function argumentAt({ code, at }: MessageContext): string | undefined {
  const call = code.callAround(at);
  return call?.args[call.index] || undefined;
}

/** Whether the column is in the condition of an `if` or `while`. */
export function isInCondition({ code, at }: MessageContext): boolean {
  for (let index = at; code.text(code.parent(index)) === "("; index = code.parent(index)) {
    if (/^(if|while)$/.test(code.owner(index))) return true;
  }
  return false;
}
