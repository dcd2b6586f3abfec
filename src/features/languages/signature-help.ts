import { SignaturePopup } from "../../../widgets/editor/signature-popup.ts";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import type { TextEditor } from "../editor/api.ts";
import type { SignatureProvider } from "./api.ts";
import { pauseMs, type LanguagesContext } from "./context.ts";
import type { Providers } from "./providers.ts";
import { NOTICE_MS } from "./waiting.ts";

/** Shows the signature of the call that is being typed, until the cursor leaves that call. */
export class SignatureHelp extends Owner {
  readonly #pause: Delay;
  #popup: SignaturePopup | undefined;
  #question: AbortController | undefined;

  constructor(
    private readonly context: LanguagesContext,
    private readonly providers: Providers<SignatureProvider>,
    readonly editor: TextEditor,
    private isRequested: boolean,
  ) {
    super();
    const ask = (): void => void this.#ask().catch(reportFailure);
    this.#pause = this.own(new Delay(pauseMs(context), ask));
    this.onDispose(() => this.#question?.abort());
    // The key keeps its usual meaning, such as leaving Vim's insert mode.
    this.own(editor.view.events.on("listKey", ({ name }) => name === "Escape" && this.dispose()));
    let { line } = editor.cursor;
    this.own(
      editor.session.on("update", (transaction) => {
        if (!transaction?.docChanged && !transaction?.selection) return;
        if (!transaction.docChanged && editor.cursor.line !== line) return this.dispose();
        line = editor.cursor.line;
        this.#question?.abort();
        this.#pause.restart();
      }),
    );
    if (isRequested) ask();
    else this.#pause.request();
  }

  async #ask(): Promise<void> {
    const { editor } = this;
    const { signal } = (this.#question = new AbortController());
    const [signature] = await this.providers.askAll(
      editor,
      (it, asked) => it.signature(asked),
      signal,
    );
    if (signal.aborted) return;
    if (!signature && this.isRequested) {
      this.context.notify.info("No call is known at the cursor.", NOTICE_MS);
    }
    this.isRequested = false;
    if (!signature || !editor.view.focused) return this.dispose();
    this.#popup ??= this.own(new SignaturePopup(editor.view, () => this.dispose()));
    this.#popup.show(signature.label, signature.parameter);
  }
}
