import { lazy } from "../../base/async.ts";
import type { Command } from "../../kernel/commands.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import type { TextEditor } from "../editor/api.ts";
import type {
  CodeActionProvider,
  CodeNavigation,
  CompletionProvider,
  DefinitionProvider,
  DocumentSymbolProvider,
  ProjectSymbolProvider,
  ReferenceProvider,
  RenameProvider,
  SignatureProvider,
  HoverProvider,
  Languages,
  Provider,
} from "./api.ts";
import type { Navigation } from "./navigation.ts";
import { Providers } from "./providers.ts";

export default definePlugin({
  name: "languages",
  consumes: [
    "commands",
    "textEditors",
    "tabManager",
    "documents",
    "prompts",
    "notify",
    "workspace",
  ],
  provides: ["languages", "codeNavigation"],
  setup(services) {
    const { commands, textEditors, notify } = services;
    const completions = new Providers<CompletionProvider>();
    const hovers = new Providers<HoverProvider>();
    const definitions = new Providers<DefinitionProvider>();
    const references = new Providers<ReferenceProvider>();
    const documentSymbols = new Providers<DocumentSymbolProvider>();
    const projectSymbols = new Providers<ProjectSymbolProvider>();
    const signatures = new Providers<SignatureProvider>();
    const renames = new Providers<RenameProvider>();
    const actions = new Providers<CodeActionProvider>();
    const completer = lazy(
      async () => new (await import("./completer.ts")).Completer(completions, notify),
    );
    let navigated: Navigation | undefined;
    const navigation = lazy(
      async () => (navigated = new (await import("./navigation.ts")).Navigation(services)),
    );

    const withProvider = (
      providers: Pick<Providers<Provider>, "of">,
      act: (editor: TextEditor) => unknown,
    ): Pick<Command, "isAvailable" | "exec"> => ({
      isAvailable: () => !!textEditors.focused && providers.of(textEditors.focused).length > 0,
      exec: () => textEditors.focused && act(textEditors.focused),
    });
    commands.addCommands("Editing", [
      {
        name: "complete",
        title: "Complete Word",
        menu: ["Edit", 510],
        ...withProvider(completions, async (editor) => (await completer()).complete(editor)),
      },
      {
        name: "showhover",
        title: "Describe Symbol",
        ...withProvider(hovers, async (editor) => (await navigation()).describe(editor, hovers)),
      },
    ]);
    commands.addCommands("Moving", [
      {
        name: "jumptodef",
        title: "Go to Definition",
        ...withProvider(definitions, async (editor) =>
          (await navigation()).goToDefinition(editor, definitions),
        ),
      },
      {
        name: "goback",
        title: "Go Back",
        isAvailable: () => navigated?.canGoBack ?? false,
        exec: () => navigated?.goBack(),
      },
    ]);

    textEditors.on("update", ({ editor, transaction }) => {
      if (!transaction?.isUserEvent("input.type")) return undefined;
      const { newDoc, newSelection } = transaction;
      const { head } = newSelection.main;
      const isTyped = (text: string): boolean =>
        newDoc.sliceString(Math.max(0, head - text.length), head) === text;
      const triggered = completions.of(editor).filter((it) => it.triggerCharacters?.some(isTyped));
      return triggered.length > 0 && completer().then((it) => it.suggest(editor, triggered));
    });

    const languages: Languages = {
      addCompletionProvider: (provider) => completions.add(provider),
      addHoverProvider: (provider) => hovers.add(provider),
      addDefinitionProvider: (provider) => definitions.add(provider),
      addReferenceProvider: (provider) => references.add(provider),
      addDocumentSymbolProvider: (provider) => documentSymbols.add(provider),
      addProjectSymbolProvider: (provider) => projectSymbols.add(provider),
      addSignatureProvider: (provider) => signatures.add(provider),
      addRenameProvider: (provider) => renames.add(provider),
      addCodeActionProvider: (provider) => actions.add(provider),
    };
    const codeNavigation: CodeNavigation = {
      jumpTo: async (place) => (await navigation()).jumpTo(place),
      async symbolsOf(editor) {
        const { signal } = new AbortController();
        const { now } = await documentSymbols.ask(editor, (it, asked) => it.symbols(asked), signal);
        return now.flat();
      },
    };
    languages.addCompletionProvider({
      async complete({ editor }) {
        const { completions: wordsFor } = await import("../../text/completion.ts");
        const others = textEditors.all.filter((it) => it.session.buffer !== editor.session.buffer);
        const texts = others.map(({ state }) => state.doc);
        return wordsFor(editor.state, texts).map((label) => ({ label }));
      },
    });
    return { languages, codeNavigation };
  },
});
