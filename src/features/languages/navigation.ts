// Describe Symbol, Go to Definition and Go Back.
import { reportFailure } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { RangeMark } from "../documents/api.ts";
import type { TextEditor } from "../editor/api.ts";
import type { DefinitionProvider, HoverProvider, SourceLocation } from "./api.ts";
import { WAITING, type Answers, type Providers } from "./providers.ts";

const NOTICE_MS = 2000;
const MAX_ORIGINS = 50;

type Needs = Pick<
  Services,
  "tabManager" | "documents" | "prompts" | "notify" | "workspace" | "textEditors"
>;

interface Question<T> {
  readonly ask: (signal: AbortSignal) => Promise<Answers<T | readonly T[]>>;
  readonly show: (answers: T[]) => unknown;
  /** What the user is told where there is no answer. */
  readonly none: string;
}

export class Navigation {
  /** Where each jump started, the latest last. */
  readonly #origins: RangeMark[] = [];
  #question: AbortController | undefined;

  constructor(private readonly services: Needs) {}

  get canGoBack(): boolean {
    return this.#origins.length > 0;
  }

  describe(editor: TextEditor, providers: Providers<HoverProvider>): Promise<void> {
    return this.#answer<string>(editor, {
      ask: (signal) =>
        providers.ask(editor, async (it, request) => (await it.hover(request)) || null, signal),
      show: (texts) => editor.showPopup(texts.join("\n\n")),
      none: "Nothing is known of this symbol.",
    });
  }

  goToDefinition(editor: TextEditor, providers: Providers<DefinitionProvider>): Promise<void> {
    return this.#answer<SourceLocation>(editor, {
      ask: (signal) => providers.ask(editor, (it, request) => it.define(request), signal),
      show: (found) => this.#jump(found),
      none: "No definition was found.",
    });
  }

  /** A slow answer is shown when it comes, unless the user has moved on. The keys do not wait. */
  async #answer<T>(editor: TextEditor, { ask, show, none }: Question<T>): Promise<void> {
    this.#question?.abort();
    const question = (this.#question = new AbortController());
    const watch = editor.session.on("update", (transaction) => {
      if (transaction?.docChanged || transaction?.selection) question.abort();
    });
    const present = async (answers: (T | readonly T[])[], otherwise: string): Promise<void> => {
      const all = answers.flat() as T[];
      if (question.signal.aborted) return;
      if (all.length > 0) await show(all);
      else this.services.notify.info(otherwise, NOTICE_MS);
    };
    editor.focus();
    const { now, later } = await ask(question.signal);
    if (!later) watch.dispose();
    later
      ?.finally(() => watch.dispose())
      .then((answers) => (editor.view.focused ? present(answers, none) : undefined))
      .catch(reportFailure);
    await present(now, later ? WAITING : none);
  }

  async #jump(found: readonly SourceLocation[]): Promise<void> {
    const target = await this.#choose(found);
    if (target) await this.jumpTo(target);
  }

  async jumpTo(target: SourceLocation): Promise<void> {
    const { documents, tabManager, textEditors } = this.services;
    const { tab, cursor } = textEditors.current ?? {};
    await tabManager.open({ path: target.path, position: target, focus: true });
    if (tab?.path && cursor) {
      this.#origins.push(documents.markRange(tab.path, { from: cursor, to: cursor }));
    }
    if (this.#origins.length > MAX_ORIGINS) this.#origins.shift()?.dispose();
  }

  async goBack(): Promise<void> {
    const origin = this.#origins.pop();
    if (!origin) return;
    origin.dispose();
    const { path, range } = origin;
    await this.services.tabManager.open({ path, position: range.from, focus: true });
  }

  async #choose(found: readonly SourceLocation[]): Promise<SourceLocation | undefined> {
    const { prompts, workspace } = this.services;
    const labelOf = ({ path, line }: SourceLocation): string =>
      `${shortPath(workspace.info, path)}:${line + 1}`;
    const byLabel = new Map(found.map((place) => [labelOf(place), place]));
    if (byLabel.size === 1) return found[0];
    const choices = [...byLabel].map(([label, place]) => ({ label, place }));
    return (await prompts.choose("Definitions", choices))?.place;
  }
}
