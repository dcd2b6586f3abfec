export type SymbolKind =
  "function" | "prototype" | "type" | "variable" | "macro" | "module" | "target" | "heading";

export interface OutlineSymbol {
  readonly name: string;
  readonly kind: SymbolKind;
  /** Where its name is. */
  readonly pos: number;
  /** How many symbols it is inside. */
  readonly depth: number;
}
