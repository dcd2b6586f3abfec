import { once } from "node:events";
import { within } from "../../base/async.ts";
import { addTo, type Registration } from "../../base/disposable.ts";
import { reportFailure, UserError } from "../../base/errors.ts";
import type { TextEditor } from "../editor/api.ts";
import type {
  CodeActionProvider,
  CompletionProvider,
  DefinitionProvider,
  DocumentSymbolProvider,
  HoverProvider,
  LanguageRequest,
  ProjectSymbolProvider,
  Provider,
  ReferenceProvider,
  RenameProvider,
  SignatureProvider,
} from "./api.ts";

/** The keys that follow a command wait no longer than this for it. */
const PROMPT_MS = 3000;
/** For a primary provider they wait less, since a server may be slow or dead for a long time. */
const PRIMARY_PROMPT_MS = 250;
const ANSWER_SECONDS = 60;

export interface Answers<T> {
  /** Of the providers that answered promptly. */
  readonly now: T[];
  /** Of all of them, where some are still at work. */
  readonly later?: Promise<T[]>;
}

/** The providers of one kind. */
export class Providers<P extends Provider> {
  readonly #all: P[] = [];

  /** The fallbacks are asked once the primary providers have been silent for `fallbackMs`. */
  constructor(private readonly fallbackMs = 5000) {}

  add(provider: P): Registration {
    return addTo(this.#all, provider);
  }

  /** The newest first. */
  of({ session }: TextEditor): P[] {
    const language = session.options.language.name.toLowerCase();
    return this.#all
      .filter(({ languages }) => languages?.some((each) => each.toLowerCase() === language) ?? true)
      .reverse();
  }

  /** One that fails, or never answers, is reported. The others' answers still count. */
  async ask<T>(
    editor: TextEditor,
    question: (provider: P, request: LanguageRequest) => T | Promise<T>,
    unwanted: AbortSignal,
  ): Promise<Answers<NonNullable<T>>> {
    const over = new AbortController();
    const signal = AbortSignal.any([over.signal, unwanted]);
    const aborted = once(signal, "abort");
    const { textDocument: document } = editor.tab.document;
    const request = { document, position: editor.cursor, editor, signal };
    const providers = this.of(editor);
    const answers = new Map<P, T>();

    /** Says whether the tier has an answer. */
    async function hear(tier: Provider["tier"]): Promise<boolean> {
      const asked = providers.filter((it) => (it.tier ?? undefined) === tier);
      const asking = asked.map(async (provider) => {
        try {
          const answer = signal.aborted ? undefined : await question(provider, request);
          if (answer && !(Array.isArray(answer) && !answer.length)) answers.set(provider, answer);
        } catch (error) {
          if (!signal.aborted) reportFailure(error);
        }
      });
      await Promise.all(asking);
      return asked.some((it) => answers.has(it));
    }
    const given = (): NonNullable<T>[] => {
      const isSilenced = [...answers.keys()].some(({ tier }) => tier === "primary");
      return providers
        .filter((it) => answers.has(it) && !(isSilenced && it.tier === "fallback"))
        .map((it) => answers.get(it)!);
    };

    const primary = hear("primary");
    const tiers = within(this.fallbackMs, primary).then(
      async (isAnswered) => isAnswered || (await hear("fallback")) || primary,
    );
    const done = Promise.race([Promise.all([hear(undefined), tiers]), aborted]);
    const isPrompt = (await within(PRIMARY_PROMPT_MS, primary)) !== undefined;
    if (isPrompt && (await within(PROMPT_MS, done))) return { now: given() };
    const later = within(ANSWER_SECONDS * 1000, done).then((isDone) => {
      if (!isDone) {
        reportFailure(new UserError(`No answer came within ${ANSWER_SECONDS} seconds.`));
        over.abort();
      }
      return given();
    });
    return { now: given(), later };
  }

  /** `ask`, for where no key waits for the answers. */
  async askAll<T>(
    editor: TextEditor,
    question: (provider: P, request: LanguageRequest) => T | Promise<T>,
    unwanted: AbortSignal,
  ): Promise<NonNullable<T>[]> {
    const { now, later } = await this.ask(editor, question, unwanted);
    return later ?? now;
  }
}

/** A window's providers of every kind. */
export class Registry {
  readonly completions = new Providers<CompletionProvider>(2000);
  readonly hovers = new Providers<HoverProvider>();
  readonly definitions = new Providers<DefinitionProvider>();
  readonly references = new Providers<ReferenceProvider>();
  readonly documentSymbols = new Providers<DocumentSymbolProvider>();
  readonly projectSymbols = new Providers<ProjectSymbolProvider>();
  readonly signatures = new Providers<SignatureProvider>();
  readonly renames = new Providers<RenameProvider>();
  readonly actions = new Providers<CodeActionProvider>();
}
