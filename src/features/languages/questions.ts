import { reportFailure } from "../../base/errors.ts";
import type { Notify } from "../../kernel/notify.ts";
import type { TextEditor } from "../editor/api.ts";
import type { LanguageRequest, Provider } from "./api.ts";
import type { Providers } from "./providers.ts";
import { announced, NOTICE_MS } from "./waiting.ts";

interface Question<P extends Provider, T> {
  readonly providers: Providers<P>;
  readonly ask: (provider: P, request: LanguageRequest) => T | Promise<T>;
  /** Gets each provider's answer. */
  readonly show: (answers: NonNullable<T>[]) => unknown;
  /** What the user is told where there is no answer. */
  readonly none: string;
}

/** What the user asks about the symbol at the cursor, one question at a time. */
export class Questions {
  #latest: AbortController | undefined;

  constructor(private readonly notify: Notify) {}

  /** A slow answer is shown when it comes, unless the user has moved on. The keys do not wait. */
  async put<P extends Provider, T>(
    editor: TextEditor,
    { providers, ask, show, none }: Question<P, T>,
  ): Promise<void> {
    this.#latest?.abort();
    const question = (this.#latest = new AbortController());
    const watch = editor.session.on("update", (transaction) => {
      if (transaction?.docChanged || transaction?.selection) question.abort();
    });
    const present = async (answers: NonNullable<T>[]): Promise<void> => {
      if (question.signal.aborted) return;
      if (answers.length > 0) await show(answers);
      else this.notify.info(none, NOTICE_MS);
    };
    editor.focus();
    const { now, later } = await providers.ask(editor, ask, question.signal);
    if (!later) {
      watch.dispose();
      return present(now);
    }
    (now.length > 0 ? later : announced(this.notify, later))
      .finally(() => watch.dispose())
      .then((all) =>
        editor.view.focused && (all.length > now.length || now.length === 0)
          ? present(all)
          : undefined,
      )
      .catch(reportFailure);
    if (now.length > 0) await present(now);
  }
}
