// Describe Symbol, Go to Definition, Find References and Go to Symbol in Project.
import { count } from "../../base/values.ts";
import type { TextEditor } from "../editor/api.ts";
import type { SourceLocation } from "./api.ts";
import type { LanguagesContext } from "./context.ts";
import { Jumps } from "./jumps.ts";
import { choosePlace, chooseSymbol, onePerLine } from "./places.ts";
import type { Registry } from "./providers.ts";
import { Questions } from "./questions.ts";
import { NOTICE_MS } from "./waiting.ts";

export class Navigation {
  readonly jumps: Jumps;
  readonly #questions: Questions;

  constructor(
    private readonly context: LanguagesContext,
    private readonly registry: Registry,
  ) {
    this.jumps = new Jumps(context);
    this.#questions = new Questions(context.notify);
  }

  describe(editor: TextEditor): Promise<void> {
    return this.#questions.put(editor, {
      providers: this.registry.hovers,
      ask: async (it, request) => it.hover(request),
      show: (texts) => editor.showPopup(texts.join("\n\n")),
      none: "Nothing is known of this symbol.",
    });
  }

  goToDefinition(editor: TextEditor): Promise<void> {
    return this.#questions.put(editor, {
      providers: this.registry.definitions,
      ask: async (it, request) => it.define(request),
      show: async (answers) => {
        const [only, ...others] = onePerLine(answers.flat());
        if (others.length > 0) return this.#goToOneOf("Definitions", [only!, ...others]);
        await this.jumps.to(only!);
        if (only?.isGuess) this.context.notify.info("This is a guess by name.", NOTICE_MS);
      },
      none: "No definition was found.",
    });
  }

  findReferences(editor: TextEditor): Promise<void> {
    const isHere = ({ path }: SourceLocation): number => Number(path === editor.tab.path);
    const byPlace = (a: SourceLocation, b: SourceLocation): number =>
      isHere(b) - isHere(a) || a.path.localeCompare(b.path) || a.line - b.line;
    return this.#questions.put(editor, {
      providers: this.registry.references,
      ask: async (it, request) => it.references(request),
      show: (answers) => {
        const places = onePerLine(answers.flat()).sort(byPlace);
        return this.#goToOneOf(`References on ${count(places.length, "line")}`, places);
      },
      none: "No reference was found.",
    });
  }

  async goToProjectSymbol(editor: TextEditor): Promise<void> {
    const { projectSymbols } = this.registry;
    const symbol = await chooseSymbol(this.context, async (query, signal) =>
      (await projectSymbols.askAll(editor, (it, asked) => it.search(asked, query), signal)).flat(),
    );
    if (symbol) await this.jumps.to(symbol);
  }

  async #goToOneOf(title: string, places: readonly SourceLocation[]): Promise<void> {
    const place = await choosePlace(this.context, title, places);
    if (place) await this.jumps.to(place);
  }
}
