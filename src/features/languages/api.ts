import type { Registration } from "../../base/disposable.ts";
import type { TextEdit, TextPosition } from "../../text/positions.ts";
import type { SourceDocument } from "../documents/api.ts";
import type { TextEditor } from "../editor/api.ts";

export interface LanguageRequest {
  readonly document: SourceDocument;
  /** The cursor's. */
  readonly position: TextPosition;
  readonly editor: TextEditor;
  /** Aborts when the answer is no longer wanted. */
  readonly signal: AbortSignal;
}

type Answer<T> = T | undefined | null | Promise<T | undefined | null>;

export interface Provider {
  /** As the status line names them, in any case. Without these it serves every language. */
  readonly languages?: readonly string[];
  /**
   * A `fallback` is heard only where no `primary` provider, such as a language server, has an
   * answer. A provider with no tier is always heard, and silences none.
   */
  readonly tier?: "primary" | "fallback";
}

export interface Completion {
  /** It is offered while this starts with what has been typed, in any case. */
  readonly label: string;
  /** Beside the label, such as a type. */
  readonly detail?: string;
  /** Beside the list, while it is selected. */
  readonly documentation?: string;
  /** The label, unless given. */
  readonly insert?: string;
  /** In place of `insert`: a text with tab stops, such as `max(${1:a}, ${2:b})`. */
  readonly snippet?: string;
  /** Further edits of this file that go with it, such as an import. */
  readonly edits?: readonly Omit<TextEdit, "path">[];
  /** Where the text that it replaces starts: at the cursor's word, unless given. */
  readonly from?: TextPosition;
  /** Makes the edit itself. It replaces the text between these offsets. */
  apply?(editor: TextEditor, from: number, to: number): void;
}

export interface CompletionProvider extends Provider {
  /** Typing one of these asks this provider for completions. */
  readonly triggerCharacters?: readonly string[];
  /** Typing a word asks it too. */
  readonly whileTyping?: boolean;
  /** Asked again as the user types on. */
  complete(request: LanguageRequest): Answer<readonly Completion[]>;
}

export interface HoverProvider extends Provider {
  hover(request: LanguageRequest): Answer<string>;
}

export interface SourceLocation extends Partial<TextPosition> {
  readonly path: string;
  readonly line: number;
  /** Only the name matches, so this may be another symbol. The user is told so. */
  readonly isGuess?: boolean;
}

export interface DefinitionProvider extends Provider {
  define(request: LanguageRequest): Answer<readonly SourceLocation[]>;
}

export interface ReferenceProvider extends Provider {
  /** The declaration is one of them. */
  references(request: LanguageRequest): Answer<readonly SourceLocation[]>;
}

export interface SourceSymbol extends SourceLocation {
  readonly name: string;
  /** A word for the user, such as `function` or `struct`. */
  readonly kind: string;
  /** The name of the symbol that it is inside. */
  readonly container?: string;
}

export interface DocumentSymbolProvider extends Provider {
  /** In the order of the text. */
  symbols(request: LanguageRequest): Answer<readonly SourceSymbol[]>;
}

export interface ProjectSymbolProvider extends Provider {
  /** Asked again as the user types on. It may give too many: the list filters them by `query`. */
  search(request: LanguageRequest, query: string): Answer<readonly SourceSymbol[]>;
}

export interface CallSignature {
  /** Such as `int max(int a, int b)`. */
  readonly label: string;
  /** The offsets in `label` of the parameter that the cursor is at. */
  readonly parameter?: { readonly from: number; readonly to: number };
}

export interface SignatureProvider extends Provider {
  /** Typing one of these asks this provider. */
  readonly triggerCharacters?: readonly string[];
  /** Of the call around the cursor. Asked again as the user types on, until it has no answer. */
  signature(request: LanguageRequest): Answer<CallSignature>;
}

export interface RenameProvider extends Provider {
  /** Only one provider's edits are made. A `UserError` says why the symbol cannot be renamed. */
  rename(request: LanguageRequest, newName: string): Answer<readonly TextEdit[]>;
}

export interface CodeAction {
  readonly label: string;
  /** Made as one step of Undo, unless the text has changed since the request. */
  readonly edits?: readonly TextEdit[];
  /** Runs after the edits. */
  run?(): unknown;
}

export interface CodeActionProvider extends Provider {
  /** For the editor's selection, or else its cursor. */
  actions(request: LanguageRequest): Answer<readonly CodeAction[]>;
}

/** Every provider of a file's language is asked, and the newest one's answers come first. */
export interface Languages {
  addCompletionProvider(provider: CompletionProvider): Registration;
  addHoverProvider(provider: HoverProvider): Registration;
  addDefinitionProvider(provider: DefinitionProvider): Registration;
  addReferenceProvider(provider: ReferenceProvider): Registration;
  addDocumentSymbolProvider(provider: DocumentSymbolProvider): Registration;
  addProjectSymbolProvider(provider: ProjectSymbolProvider): Registration;
  addSignatureProvider(provider: SignatureProvider): Registration;
  addRenameProvider(provider: RenameProvider): Registration;
  addCodeActionProvider(provider: CodeActionProvider): Registration;
}

/** What other built-in features ask of this one. Plugins from outside do not see it. */
export interface CodeNavigation {
  /** Opens a place so that Go Back returns from it. */
  jumpTo(place: SourceLocation): Promise<void>;
  /** What the providers know of a file's symbols. It is empty where none answers promptly. */
  symbolsOf(editor: TextEditor): Promise<SourceSymbol[]>;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    languages: Languages;
    codeNavigation: CodeNavigation;
  }
}
