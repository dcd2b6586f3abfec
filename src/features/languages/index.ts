import { lazy } from "../../base/async.ts";
import type { Command } from "../../kernel/commands.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import type { TextEditor } from "../editor/api.ts";
import type { CodeNavigation, Languages, Provider } from "./api.ts";
import { CONSUMES } from "./context.ts";
import type { Jumps } from "./jumps.ts";
import { Registry, type Providers } from "./providers.ts";
import type { SignatureHelp } from "./signature-help.ts";

/** Two characters of a name have been typed. */
const IN_WORD = /[\p{L}_][\p{L}\p{N}_]+$/u;
/** How much of the text before the cursor can hold a trigger. */
const TRIGGER_LENGTH = 16;

export default definePlugin({
  name: "languages",
  consumes: CONSUMES,
  provides: ["languages", "codeNavigation"],
  setup(context, plugin) {
    const { commands, textEditors } = context;
    const registry = new Registry();
    const { completions, signatures } = registry;
    const completer = lazy(
      async () => new (await import("./completer.ts")).Completer(context, completions),
    );
    const refactoring = lazy(
      async () => new (await import("./refactoring.ts")).Refactoring(context, registry),
    );
    let jumps: Jumps | undefined;
    const navigation = lazy(async () => {
      const loaded = new (await import("./navigation.ts")).Navigation(context, registry);
      jumps = loaded.jumps;
      return loaded;
    });
    let signature: SignatureHelp | undefined;
    plugin.onDispose(() => signature?.dispose());
    async function showSignature(editor: TextEditor, isRequested: boolean): Promise<void> {
      const { SignatureHelp } = await import("./signature-help.ts");
      if (!isRequested && signature?.editor === editor && !signature.disposed) return;
      signature?.dispose();
      signature = new SignatureHelp(context, signatures, editor, isRequested);
    }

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
        ...withProvider(completions, async (it) => (await completer()).complete(it)),
      },
      {
        name: "showhover",
        title: "Describe Symbol",
        ...withProvider(registry.hovers, async (it) => (await navigation()).describe(it)),
      },
      {
        name: "showsignature",
        title: "Show Parameters",
        ...withProvider(signatures, (it) => showSignature(it, true)),
      },
      {
        name: "renamesymbol",
        title: "Rename Symbol",
        menu: ["Edit", 540],
        ...withProvider(registry.renames, async (it) => (await refactoring()).rename(it)),
      },
      {
        name: "codeactions",
        title: "Code Actions…",
        ...withProvider(registry.actions, async (it) => (await refactoring()).chooseAction(it)),
      },
    ]);
    commands.addCommands("Moving", [
      {
        name: "jumptodef",
        title: "Go to Definition",
        menu: ["Go", 200],
        ...withProvider(registry.definitions, async (it) =>
          (await navigation()).goToDefinition(it),
        ),
      },
      {
        name: "findreferences",
        title: "Find References",
        menu: ["Go", 210],
        ...withProvider(registry.references, async (it) => (await navigation()).findReferences(it)),
      },
      {
        name: "gotoprojectsymbol",
        title: "Go to Symbol in Project…",
        ...withProvider(registry.projectSymbols, async (it) =>
          (await navigation()).goToProjectSymbol(it),
        ),
      },
      {
        name: "goback",
        title: "Go Back",
        menu: ["Go", 220],
        isAvailable: () => !!jumps?.back.length,
        exec: () => jumps?.goBack(),
      },
      {
        name: "goforward",
        title: "Go Forward",
        isAvailable: () => !!jumps?.forward.length,
        exec: () => jumps?.goForward(),
      },
    ]);

    textEditors.on("update", ({ editor, transaction }) => {
      const isCompletion = transaction?.isUserEvent("input.snippet");
      if (!transaction || !(isCompletion || transaction.isUserEvent("input.type"))) return;
      const { head } = transaction.newSelection.main;
      const before = transaction.newDoc.sliceString(Math.max(0, head - TRIGGER_LENGTH), head);
      const isTriggered = (it: { triggerCharacters?: readonly string[] }): boolean =>
        it.triggerCharacters?.some((text) => before.endsWith(text)) ?? false;
      const asked = completions
        .of(editor)
        .filter((it) => isTriggered(it) || (it.whileTyping && IN_WORD.test(before)));
      if (asked.length > 0 && !isCompletion) {
        void completer().then((it) => it.suggest(editor, asked, head));
      }
      if (signatures.of(editor).some((it) => isCompletion || isTriggered(it))) {
        void showSignature(editor, false);
      }
    });

    const languages: Languages = {
      addCompletionProvider: (provider) => completions.add(provider),
      addHoverProvider: (provider) => registry.hovers.add(provider),
      addDefinitionProvider: (provider) => registry.definitions.add(provider),
      addReferenceProvider: (provider) => registry.references.add(provider),
      addDocumentSymbolProvider: (provider) => registry.documentSymbols.add(provider),
      addProjectSymbolProvider: (provider) => registry.projectSymbols.add(provider),
      addSignatureProvider: (provider) => signatures.add(provider),
      addRenameProvider: (provider) => registry.renames.add(provider),
      addCodeActionProvider: (provider) => registry.actions.add(provider),
    };
    languages.addCompletionProvider({
      tier: "fallback",
      async complete({ editor }) {
        const { completions: wordsFor } = await import("../../text/completion.ts");
        const others = textEditors.all.filter((it) => it.session.buffer !== editor.session.buffer);
        const texts = others.map(({ state }) => state.doc);
        return wordsFor(editor.state, texts).map((label) => ({ label }));
      },
    });
    const codeNavigation: CodeNavigation = {
      jumpTo: async (place) => (await navigation()).jumps.to(place),
      async symbolsOf(editor) {
        const { signal } = new AbortController();
        const { documentSymbols } = registry;
        return (await documentSymbols.ask(editor, (it, at) => it.symbols(at), signal)).now.flat();
      },
    };
    return { languages, codeNavigation };
  },
});
