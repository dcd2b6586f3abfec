import type { TextSpan } from "../../../text/folds.ts";
import type { TextPosition } from "../../../text/positions.ts";

export type TagKind = "struct" | "union" | "enum" | "class";

export type DeclarationKind =
  | TagKind
  | "variable"
  | "parameter"
  | "function"
  | "field"
  | "method"
  | "typedef"
  | "enumerator"
  | "macro"
  | "label"
  | "namespace";

/** A struct, a union or a class. */
export interface RecordType {
  readonly members: Declaration[];
  readonly bases: readonly string[];
  /** Those that it overloads, by their first token: `[` or `->`. */
  readonly operators: string[];
}

/**
 * The type that a declaration begins with. Pointers, arrays and calls are left out: in valid code,
 * `a[i].x`, `a->x` and `a()->x` all mean a member of that type.
 */
export interface BaseType {
  readonly name?: string;
  /** Whether `struct` or its like stands before the name. */
  readonly isTag?: boolean;
  /** Where the declaration has the braces itself. */
  readonly record?: RecordType;
  /** Whether another type may be meant: a namesake, or the result of an overloaded operator. */
  readonly isGuess?: boolean;
  /** What a template holds: the `T` of `vector<T>`. */
  readonly element?: BaseType;
  /** For `auto`: the last token of the value, or of the range that a loop goes through. */
  readonly deduced?: { readonly index: number; readonly isRange: boolean };
}

export interface Declaration extends TextPosition {
  readonly name: string;
  readonly kind: DeclarationKind;
  readonly path: string;
  /** The offset of its name. */
  readonly at: number;
  /** As it is written, on one line. */
  readonly text: string;
  readonly type?: BaseType;
  /** Where a local name is known. */
  readonly scope?: TextSpan;
  /** The record or the namespace that it belongs to. */
  readonly owner?: string;
  readonly isDefinition: boolean;
  readonly isStatic?: boolean;
  /** Of a function, or of a macro that takes arguments. */
  readonly parameters?: number;
}

export const isTag = ({ kind }: Declaration): boolean => /^(struct|union|enum|class)$/.test(kind);
export const isMember = ({ kind }: Declaration): boolean => kind === "field" || kind === "method";
export const keyOf = ({ path, at }: Declaration): string => `${at} ${path}`;

/** What a name refers to. */
export interface Meaning {
  /** Those that the file can see. */
  readonly declarations: readonly Declaration[];
  /** Whether only the name speaks for them. */
  readonly isGuess?: boolean;
  /** With no declarations: whether another file of the project may still have one. */
  readonly mayBeElsewhere?: boolean;
}
