import type { TextPosition } from "../../text/positions.ts";

export interface NameRequest {
  readonly file: string;
  /** As the status line names it. */
  readonly language: string;
  readonly position: TextPosition;
  /** The texts that differ from their files, by their paths. */
  readonly unsaved: Readonly<Record<string, string>>;
}

export interface NamePlace extends TextPosition {
  readonly path: string;
  /** Only the name matches, so this may be another symbol. */
  readonly isGuess?: boolean;
}

export interface NameSymbol extends NamePlace {
  readonly name: string;
  readonly kind: string;
  readonly container?: string;
}

export interface NameCompletion {
  readonly label: string;
  readonly detail: string;
}
