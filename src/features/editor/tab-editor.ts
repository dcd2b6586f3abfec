import type { EditorState, Transaction, TransactionSpec } from "@codemirror/state";
import { CursorPopup } from "../../../widgets/editor/cursor-popup.ts";
import type { HighlightSource } from "../../../widgets/editor/decorations.ts";
import { EditorView } from "../../../widgets/editor/editor-view.ts";
import { Label } from "../../../widgets/label.ts";
import { asWidget, Widget, type AnyWidget } from "../../../widgets/widget.ts";
import { addTo, Owner, Registration } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import { ifString } from "../../base/values.ts";
import type { Window } from "../../kernel/window.ts";
import { setMark } from "../../text/commands/selection.ts";
import type { IndentPreference } from "../../text/editorconfig.ts";
import { leadingSpace } from "../../text/indentation.ts";
import { offsetOf, positionAt } from "../../text/positions.ts";
import { EditSession } from "../../text/session.ts";
import { detectLanguage, languageNamed, type Language } from "../../text/syntax/languages.ts";
import { loadMode } from "../../text/syntax/modes.ts";
import type { EditorSession, Position, Tab } from "../tabs/api.ts";
import type { OptionOverrides, TextEditor } from "./api.ts";
import { indentationFor, preferenceFor } from "./file-style.ts";
import { choicesIn, describePlace, restorePlace, type TabChoices } from "./place.ts";
import type { EditorSettings } from "./settings.ts";

/** The text, above a bar such as Find's. */
class EditorFrame extends Widget {
  override layout(): void {
    const [view, bar] = this.children;
    const height = Math.min(bar?.heightFor(this.width) ?? 0, this.height);
    view?.place({ top: 0, height: this.height - height });
    bar?.place({ top: this.height - height, height });
  }
}

export class TabEditor extends Owner implements TextEditor, EditorSession {
  readonly widget = new EditorFrame();
  readonly session: EditSession;
  readonly view: EditorView;
  mode: string | undefined;
  #choices: TabChoices;
  #overrides: OptionOverrides = {};
  #popup: Registration | undefined;

  constructor(
    readonly tab: Tab,
    private readonly window: Window,
    private readonly settings: EditorSettings,
    private editorConfig: IndentPreference,
    saved: unknown,
  ) {
    super();
    this.session = this.own(new EditSession(tab.document.buffer, {}, window));
    this.view = this.widget.add(this.own(new EditorView(this.session)));
    this.session.readOnly = tab.document.meta.readOnly === true;
    this.#choices = choicesIn(saved);
    restorePlace(this.session, saved);
    this.session.on("update", (transaction) => this.#noticeFirstLine(transaction));
  }

  get state(): EditorState {
    return this.session.state;
  }

  get cursor(): Required<Position> {
    return positionAt(this.state.doc, this.state.selection.main.head);
  }

  get bar(): Widget | undefined {
    return this.widget.children[1];
  }

  dispatch(...specs: TransactionSpec[]): void {
    this.session.dispatch(this.state.update(...specs));
  }

  /** With no column, to where the line's text starts. */
  reveal(position: Position): void {
    const { doc } = this.state;
    let anchor = offsetOf(doc, position);
    if (position.column === undefined) anchor += leadingSpace(doc.lineAt(anchor).text).length;
    this.dispatch({ selection: { anchor }, effects: setMark.of(false) });
    this.session.revealCursor("jump");
  }

  focus(): void {
    this.view.focus();
  }

  showBar(bar: Widget): Registration {
    this.widget.setChildren([this.view, bar]);
    return new Registration(() => {
      if (this.bar !== bar) return;
      bar.remove();
      this.session.emit("update", undefined);
    });
  }

  showPopup(content: string | AnyWidget): Registration {
    this.#popup?.dispose();
    const widget = typeof content === "string" ? new Label(content) : asWidget(content);
    const popup = new CursorPopup(this.view, widget, () => registration.dispose());
    const registration: Registration = new Registration(() => popup.dispose());
    return (this.#popup = registration);
  }

  addHighlights(source: HighlightSource): Registration {
    return addTo(this.view.highlightSources, source, () => this.view.invalidate());
  }

  followMeta(): Promise<void> {
    this.session.readOnly = this.tab.document.meta.readOnly === true;
    return this.configure();
  }

  getState(): unknown {
    return describePlace(this.session, this.#choices);
  }

  overrideOptions(options: OptionOverrides): void {
    this.#overrides = { ...this.#overrides, ...options };
    this.session.configure(options);
  }

  choose(choices: TabChoices): Promise<void> {
    const { indentUnit } = choices;
    if (indentUnit && this.#overrides.indentUnit) this.overrideOptions({ indentUnit });
    this.#choices = { ...this.#choices, ...choices };
    return this.configure();
  }

  /** Works the options out afresh. Resolves once the highlighting has loaded too. */
  async configure(editorConfig = this.editorConfig): Promise<void> {
    const { session, settings } = this;
    const language = this.#language;
    this.tab.document.textDocument.shownAs = language.name;
    const asked = {
      ...(this.editorConfig = editorConfig),
      ...preferenceFor(this.#choices.indentUnit),
    };
    session.configure({
      language,
      ...indentationFor(this.state.doc, language, asked, settings),
      autoIndent: settings.autoIndent.value,
      closeBrackets: settings.closeBrackets.value,
      wrap: settings.wrap.value || this.tab.document.meta.prose === true,
      lineNumbers: settings.lineNumbers.value,
      relativeLineNumbers: settings.relativeLineNumbers.value,
      showWhitespace: settings.showWhitespace.value,
      // Most terminals scroll only whole rows, so each scroll draws the panels beside the text again.
      scrollStep: settings.scrollStep.value || (this.window.terminals.slow ? 2 : 1),
      ...this.#overrides,
    });
    const mode = await loadMode(language);
    if (session.options.language === language) session.configure({ mode });
  }

  get #language(): Language {
    const chosen = languageNamed(
      this.#choices.language ?? ifString(this.tab.document.meta.language) ?? "",
    );
    return chosen ?? detectLanguage(this.tab.path ?? this.tab.title, this.state.doc.line(1).text);
  }

  #noticeFirstLine(transaction: Transaction | undefined): void {
    if (!transaction?.docChanged || this.state.sliceDoc(0, 1) !== "#") return;
    if (this.#language !== this.session.options.language) this.configure().catch(reportFailure);
  }
}
