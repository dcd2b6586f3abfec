// Rename Symbol and Code Actions. Neither edits a text that has changed since it asked.
import { extname } from "node:path";
import { reportFailure, UserError } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import { count } from "../../base/values.ts";
import type { TextEdit } from "../../text/positions.ts";
import { wordAt } from "../../text/words.ts";
import type { TextEditor } from "../editor/api.ts";
import type { LanguagesContext } from "./context.ts";
import type { Registry } from "./providers.ts";
import { Questions } from "./questions.ts";
import { announced, NOTICE_MS } from "./waiting.ts";

/** The message after a rename names up to this many files. */
const MAX_NAMED = 4;
const SEARCH_MS = 5000;

export class Refactoring {
  readonly #questions: Questions;

  constructor(
    private readonly context: LanguagesContext,
    private readonly registry: Registry,
  ) {
    this.#questions = new Questions(context.notify);
  }

  async rename(editor: TextEditor): Promise<void> {
    const { prompts, notify } = this.context;
    const word = wordAt(editor.state.doc, editor.state.selection.main.head);
    if (!word) throw new UserError("Put the cursor on the name that you want to change.");
    const oldName = editor.state.sliceDoc(word.from, word.to);
    const answer = await prompts.askText({
      title: "Rename Symbol",
      message: `The new name for ${oldName}:`,
      value: oldName,
      action: "Rename",
      validate: (name) => (/^\S+$/.test(name.trim()) ? undefined : "A name is one word."),
    });
    const newName = answer?.trim();
    if (!newName || newName === oldName) return;

    const texts = this.#watchTexts();
    // An error has told the user why already.
    let wasRefused = false;
    const { now, later } = await this.registry.renames.ask(
      editor,
      async (it, request) => {
        try {
          return await it.rename(request, newName);
        } catch (error) {
          wasRefused = true;
          throw error;
        }
      },
      texts.signal,
    );
    const finish = async ([edits]: (readonly TextEdit[])[]): Promise<void> => {
      texts.stop();
      if (texts.signal.aborted) throw changedMeanwhile("nothing was renamed");
      if (!edits) return void (wasRefused || notify.info(`Nothing here can rename ${oldName}.`));
      await this.context.documents.edit(edits, "the rename");
      const paths = new Set(edits.map(({ path }) => path));
      const done = `Renamed ${oldName} to ${newName} in ${this.#namesOf(paths)}.`;
      notify.info(done, 2 * NOTICE_MS);
      if (paths.size > 1) this.#tellOfRest(oldName, paths, done).catch(reportFailure);
    };
    if (later) announced(notify, later).then(finish).catch(reportFailure);
    else await finish(now);
  }

  chooseAction(editor: TextEditor): Promise<void> {
    const { prompts, documents } = this.context;
    const before = new Map(documents.all.map((document) => [document, document.version]));
    return this.#questions.put(editor, {
      providers: this.registry.actions,
      ask: async (it, request) => it.actions(request),
      async show(answers) {
        const action = await prompts.choose("Code Actions", answers.flat());
        if (!action) return;
        if ([...before].some(([document, version]) => document.version !== version)) {
          throw changedMeanwhile("the action was not taken");
        }
        if (action.edits?.length) await documents.edit(action.edits, "the action");
        await action.run?.();
      },
      none: "There is no action for this place.",
    });
  }

  /** The signal aborts at the first edit of any file, which might add a use of the name. */
  #watchTexts(): { signal: AbortSignal; stop: () => void } {
    const controller = new AbortController();
    const watch = this.context.documents.on("change", () => controller.abort());
    return { signal: controller.signal, stop: () => watch.dispose() };
  }

  /** A server passes over the files that are outside its idea of the project, and does not say so. */
  async #tellOfRest(name: string, renamed: ReadonlySet<string>, done: string): Promise<void> {
    const { workspace, notify } = this.context;
    const include = [...new Set([...renamed].map((path) => `*${extname(path)}`))];
    const query = { pattern: name, wholeWord: true, caseSensitive: true, include };
    const rest = new Set<string>();
    const signal = AbortSignal.timeout(SEARCH_MS);
    for await (const matches of workspace.search.text(workspace.info.root, query, signal)) {
      for (const { path } of matches) if (!renamed.has(path)) rest.add(path);
    }
    if (rest.size > 0) notify.info(`${done} The word is still in ${this.#namesOf(rest)}.`);
  }

  #namesOf(paths: ReadonlySet<string>): string {
    const { info } = this.context.workspace;
    const names = [...paths].map((path) => shortPath(info, path)).sort();
    return names.length > MAX_NAMED ? count(names.length, "file") : names.join(", ");
  }
}

function changedMeanwhile(outcome: string): UserError {
  return new UserError(`The text changed meanwhile, so ${outcome}.`, { hint: "Try again." });
}
