import { Facet, type EditorState } from "@codemirror/state";
import { PLAIN_TEXT, type Language, type Mode } from "./syntax/languages.ts";

export interface EditorOptions {
  readonly language: Language;
  /** The language's tokenizer, once it has loaded. */
  readonly mode: Mode | undefined;
  /** One level of indentation: a tab, or some spaces. */
  readonly indentUnit: string;
  readonly tabSize: number;
  readonly autoIndent: boolean;
  readonly closeBrackets: boolean;
  readonly wrap: boolean;
  /** The fewest rows that the text scrolls by to follow the cursor. */
  readonly scrollStep: number;
}

export const DEFAULT_OPTIONS: EditorOptions = {
  language: PLAIN_TEXT,
  mode: undefined,
  indentUnit: "    ",
  tabSize: 4,
  autoIndent: true,
  closeBrackets: true,
  wrap: false,
  scrollStep: 1,
};

export const editorOptions = Facet.define<EditorOptions, EditorOptions>({
  combine: (values) => values[0] ?? DEFAULT_OPTIONS,
});

export function optionsOf(state: EditorState): EditorOptions {
  return state.facet(editorOptions);
}
