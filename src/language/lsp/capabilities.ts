import type { ClientCapabilities } from "vscode-languageserver-protocol";

const TEXT: ["plaintext"] = ["plaintext"];

/** What tty9 tells a server that it can do. It makes, renames and deletes no file for one. */
export const CAPABILITIES: ClientCapabilities = {
  general: { positionEncodings: ["utf-16"] },
  workspace: {
    applyEdit: true,
    configuration: true,
    workspaceFolders: true,
    workspaceEdit: { documentChanges: true },
    didChangeWatchedFiles: {},
    symbol: {},
    executeCommand: {},
  },
  textDocument: {
    synchronization: { didSave: true },
    publishDiagnostics: {
      relatedInformation: true,
      versionSupport: true,
      // An extension of clangd's: each diagnostic brings its fixes.
      ...{ codeActionsInline: true },
    },
    completion: {
      contextSupport: true,
      completionItem: { snippetSupport: true, documentationFormat: TEXT },
    },
    hover: { contentFormat: TEXT },
    signatureHelp: {
      signatureInformation: {
        parameterInformation: { labelOffsetSupport: true },
        activeParameterSupport: true,
      },
    },
    definition: {},
    references: {},
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    rename: {},
    formatting: {},
    rangeFormatting: {},
    codeAction: {
      codeActionLiteralSupport: {
        codeActionKind: { valueSet: ["quickfix", "refactor", "source"] },
      },
    },
  },
};
