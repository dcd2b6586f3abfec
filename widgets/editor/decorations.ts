import type { Text } from "@codemirror/state";
import { stepGrapheme } from "../../src/text/cells.ts";
import type { TextSpan as Range } from "../../src/text/folds.ts";
import type { Look, Span } from "../canvas.ts";

/** What others have to show on one line. */
export interface LineDecorations {
  /** One cell for each of the gutter's lanes. Every line of a file that has any has them all. */
  readonly signs: readonly (Span | undefined)[];
  readonly look?: Look;
  readonly note?: readonly Span[];
  /** @internal */
  readonly isWhole?: boolean;
}

/** A stretch of the text, and a look to layer over it. */
export interface Highlight extends Range {
  readonly look: Look;
  /**
   * Stands after the end of the line, in the same look.
   * @internal
   */
  readonly name?: string;
}

/** @internal */
export function cursorHighlight(doc: Text, from: number, name: string | undefined): Highlight {
  return {
    from,
    to: Math.max(from + 1, stepGrapheme(doc, from, true)),
    look: "remoteCursor",
    name,
  };
}

/** Asked in every frame, with the stretches of text that are on screen. */
export type HighlightSource = (visible: readonly Range[]) => readonly Highlight[];
