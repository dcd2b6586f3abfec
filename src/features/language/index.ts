// Knows the code with no language server: by the compiler, and by reading the text.
import { Owner } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import { definePlugin, defineSessionPlugin } from "../../kernel/plugin.ts";
import type { TextEditor } from "../editor/api.ts";
import type { CodeChecks } from "./api.ts";
import type { Checker } from "./checker.ts";
import type * as Providers from "./providers.ts";

const C_FAMILY = ["C", "C++"];

export const codeChecks = defineSessionPlugin({
  name: "codechecks",
  consumes: ["workspace", "documents", "diagnostics", "languageServers", "run", "settings"],
  provides: ["codeChecks"],
  setup(services, plugin) {
    const setting = services.settings.define({
      key: "language.check",
      title: "Check C and C++ as you type",
      section: "Editor",
      default: true,
    });
    let owner = new Owner();
    let loading: Promise<Checker> | undefined;
    function stop(): void {
      owner.dispose();
      [owner, loading] = [new Owner(), undefined];
    }
    plugin.own(setting.follow(stop));
    plugin.onDispose(stop);

    const checks: CodeChecks = {
      noteCursor(...args) {
        if (!setting.value) return;
        const current = owner;
        loading ??= import("./checker.ts").then(({ Checker }) =>
          current.own(new Checker(services)),
        );
        loading.then((checker) => checker.noteCursor(...args), reportFailure);
      },
    };
    return { codeChecks: checks };
  },
});

export default definePlugin({
  name: "language",
  consumes: [
    "codeChecks",
    "commands",
    "documents",
    "languages",
    "prompts",
    "tabManager",
    "textEditors",
    "workspace",
  ],
  setup(services) {
    const { codeChecks: checks, commands, languages, tabManager, textEditors } = services;
    const isC = (editor: TextEditor | undefined): editor is TextEditor =>
      editor?.tab.path !== undefined && C_FAMILY.includes(editor.session.options.language.name);

    function noteCursor(editor: TextEditor | undefined, isTyping = false): void {
      if (!isC(editor)) return;
      checks.noteCursor(editor.tab.document.textDocument, editor.cursor.line, isTyping);
    }
    tabManager.on("focus", () => noteCursor(textEditors.focused));
    textEditors.on("create", ({ editor }) => noteCursor(editor));
    textEditors.on("update", ({ editor, transaction }) => {
      if (!transaction || editor !== textEditors.focused) return;
      const isKey = transaction.isUserEvent("input") || transaction.isUserEvent("delete");
      noteCursor(editor, transaction.docChanged && isKey);
    });

    const providers = (): Promise<typeof Providers> => import("./providers.ts");
    const tier = "fallback";
    languages.addCompletionProvider({
      tier,
      complete: async (request) => (await providers()).completeName(services, request),
    });
    languages.addCompletionProvider({
      tier,
      languages: C_FAMILY,
      triggerCharacters: [".", "->", "::"],
      complete: async (request) => (await providers()).complete(services, request),
    });
    languages.addHoverProvider({
      tier,
      languages: C_FAMILY,
      hover: async (request) => (await providers()).ask(services, "description", request),
    });
    languages.addDefinitionProvider({
      tier,
      define: async (request) => (await providers()).ask(services, "definitions", request),
    });
    languages.addReferenceProvider({
      tier,
      references: async (request) => (await providers()).ask(services, "references", request),
    });
    languages.addProjectSymbolProvider({
      tier,
      search: async (request, query) =>
        (await providers()).ask(services, "symbols", request, query),
    });

    commands.addCommands("Moving", [
      {
        name: "switchheader",
        title: "Switch Header and Source",
        menu: ["Go", 190],
        isAvailable: () => isC(textEditors.focused),
        exec: async () => (await import("./commands.ts")).switchHeader(services),
      },
      {
        name: "showmanual",
        title: "Show Manual Page",
        menu: ["Go", 195],
        exec: async () => (await import("./commands.ts")).showManual(services),
      },
    ]);
  },
});
