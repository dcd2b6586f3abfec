import { CompletionList } from "../../../widgets/editor/completion-list.ts";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import type { TextEditor } from "../editor/api.ts";
import type { Completion, CompletionProvider } from "./api.ts";
import { pauseMs, type LanguagesContext } from "./context.ts";
import { accept, isTyped, matching, offerOf, startOfWord, type Offer } from "./offers.ts";
import type { Providers } from "./providers.ts";
import { announced, NOTICE_MS } from "./waiting.ts";

/** A key that comes sooner than this after a list appeared was pressed without seeing it. */
const SEEN_MS = { fast: 500, slow: 1200 };

/** Starts completion when the user asks for it, and when their typing suggests it. */
export class Completer {
  #attempt: Attempt | undefined;

  constructor(
    private readonly context: LanguagesContext,
    private readonly providers: Providers<CompletionProvider>,
  ) {}

  /** A lone completion goes in at once. */
  async complete(editor: TextEditor): Promise<void> {
    editor.focus();
    editor.session.revealCursor();
    if (!this.#attemptIn(editor)?.takeUp()) await this.#begin(editor).request();
  }

  /** After a key that left the cursor at `typedAt`. Nothing goes in until the user chooses. */
  suggest(editor: TextEditor, providers: readonly CompletionProvider[], typedAt: number): void {
    const start = startOfWord(editor);
    if (typedAt < start || typedAt > editor.state.selection.main.head) return;
    if (this.#attemptIn(editor)?.wordStart !== start) this.#begin(editor, providers).suggest();
  }

  #attemptIn(editor: TextEditor): Attempt | undefined {
    return this.#attempt?.editor === editor && !this.#attempt.disposed ? this.#attempt : undefined;
  }

  #begin(editor: TextEditor, only?: readonly CompletionProvider[]): Attempt {
    this.#attempt?.dispose();
    return (this.#attempt = new Attempt(this.context, this.providers, editor, only));
  }
}

/**
 * From the question until the list closes. It ends once the cursor moves other than by typing, goes
 * back past its word, or leaves its line.
 */
class Attempt extends Owner {
  readonly wordStart: number;
  readonly #pause: Delay;
  #list: CompletionList<Offer> | undefined;
  #whileListed = new Owner();
  #question: AbortController | undefined;
  /** The user has asked, and typed nothing since: they expect the list to take Enter. */
  #isExpected = false;

  constructor(
    private readonly context: LanguagesContext,
    private readonly providers: Providers<CompletionProvider>,
    readonly editor: TextEditor,
    /** Those that it asks, unless it asks all. */
    private only?: readonly CompletionProvider[],
  ) {
    super();
    this.wordStart = startOfWord(editor);
    this.#pause = this.own(new Delay(pauseMs(context), () => this.#refresh()));
    this.onDispose(() => this.#question?.abort());
    this.onDispose(() => this.#closeList());
    const { line } = editor.cursor;
    this.own(
      editor.session.on("update", (transaction) => {
        if (!transaction?.docChanged) return transaction?.selection && this.dispose();
        const isBehind = editor.state.selection.main.head < this.wordStart;
        if (isBehind || editor.cursor.line !== line) this.dispose();
        else this.#follow();
      }),
    );
  }

  request(): Promise<void> {
    this.#isExpected = true;
    return this.#ask();
  }

  suggest(): void {
    this.#pause.request();
  }

  /** Hands the keys to a list that came unasked. Says whether there was one. */
  takeUp(): boolean {
    const list = this.#list;
    if (!list?.selected || list.isEngaged) return false;
    if (list.items.length === 1) this.#accept(list.selected);
    else {
      list.isEngaged = true;
      this.only = undefined;
      this.#refresh();
    }
    return true;
  }

  #follow(): void {
    const list = this.#list;
    this.#isExpected = false;
    // The next key may come before the answer, and must find a list that fits the text.
    list?.offer(matching(this.editor, list.items));
    // After a whole name, Enter and Tab are more likely to be text.
    if (list?.items.some((offer) => isTyped(this.editor, offer))) list.isEngaged = false;
    if (list?.isEngaged) return this.#refresh();
    // Narrowing the list at each key would cost a slow link more than the key's own echo.
    if (this.context.window.terminals.slow) this.#closeList();
    this.#question?.abort();
    this.#pause.restart();
  }

  #refresh(): void {
    this.#ask().catch(reportFailure);
  }

  /** It does not wait for slow answers, and shows them when they come. */
  async #ask(): Promise<void> {
    const { editor, only } = this;
    this.#question?.abort();
    const { signal } = (this.#question = new AbortController());
    const [{ doc }, wordStart] = [editor.state, startOfWord(editor)];
    const show = (answers: (readonly Completion[])[], isWaiting: boolean): void => {
      if (signal.aborted) return;
      const offers = answers.flat().map((completion) => offerOf(completion, doc, wordStart));
      // Those of a later word belong to another attempt.
      const own = offers.filter(({ start }) => Math.min(start, wordStart) <= this.wordStart);
      // A slow provider's earlier offers stay until it has answered again.
      const kept = (isWaiting && this.#list?.items) || [];
      this.#show(matching(editor, [...own, ...kept]), isWaiting);
    };
    const { now, later } = await this.providers.ask(
      editor,
      (it, request) => ((only?.includes(it) ?? true) ? it.complete(request) : undefined),
      signal,
    );
    show(now, later !== undefined);
    if (!later) return;
    (this.#isExpected && !this.#list ? announced(this.context.notify, later) : later)
      .then((answers) => show(answers, false))
      .catch(reportFailure);
  }

  #show(offers: readonly Offer[], isWaiting: boolean): void {
    const { editor } = this;
    const [first] = offers;
    const isAwaited = this.#isExpected && !this.#list;
    if (!editor.view.focused) return this.dispose();
    if (!isWaiting && offers.length <= 1) {
      if (isAwaited && first) return this.#accept(first);
      if (isAwaited) this.context.notify.info("Nothing is known that starts like this.", NOTICE_MS);
      if (!first || (!this.#list?.isEngaged && isTyped(editor, first))) return this.dispose();
    }
    if (first) (this.#list ??= this.#openList()).offer(offers);
  }

  #accept(offer: Offer): void {
    this.dispose();
    accept(this.editor, offer);
  }

  #openList(): CompletionList<Offer> {
    const { window, layout } = this.context;
    const seenMs = SEEN_MS[window.terminals.slow ? "slow" : "fast"];
    const owner = (this.#whileListed = new Owner());
    const list = owner.own(new CompletionList<Offer>(this.editor.view, this.wordStart, seenMs));
    list.isEngaged = this.#isExpected;
    list.onClose = () => this.dispose();
    list.events.on("activate", (offer) => this.#accept(offer));
    const hint = { key: "Down", label: "Choose" };
    owner.own(layout.addHints(() => (list.selected && !list.isEngaged ? [hint] : [])));
    return list;
  }

  #closeList(): void {
    this.#whileListed.dispose();
    this.#list = undefined;
  }
}
