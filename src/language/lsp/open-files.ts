import type { Text } from "@codemirror/state";
import * as lsp from "vscode-languageserver-protocol/node";
import { diffTexts } from "../../text/files/diff.ts";
import { positionAt } from "../../text/positions.ts";
import type { DiskChange } from "../disk-changes.ts";
import type { Connection } from "./connection.ts";
import type { Encoding } from "./definitions.ts";
import { contentOf, toServer, uriOf } from "./positions.ts";

/** Where the protocol's name for a language is not ours in lower case. */
const LANGUAGE_IDS: Record<string, string> = {
  "C++": "cpp",
  "C#": "csharp",
  Shell: "shellscript",
  Make: "makefile",
};

const CHANGE_TYPES = {
  created: lsp.FileChangeType.Created,
  changed: lsp.FileChangeType.Changed,
  deleted: lsp.FileChangeType.Deleted,
};

export interface SentText {
  readonly text: Text;
  readonly version: number;
}

function languageIdOf(path: string, language: string): string {
  const id = LANGUAGE_IDS[language] ?? language.toLowerCase();
  return /\.[jt]sx$/.test(path) ? `${id}react` : id;
}

/** The texts that a server has been given. */
export class OpenFiles {
  /** Those that are closed again too. */
  readonly everOpened = new Set<string>();
  readonly #sent = new Map<string, SentText>();
  /** It counts over all files, so an answer about a closed file never fits a reopened one. */
  #version = 0;

  constructor(
    private readonly connection: Pick<Connection, "notify" | "capabilities">,
    private readonly encoding: Encoding,
  ) {}

  get paths(): string[] {
    return [...this.#sent.keys()];
  }

  get(path: string): SentText | undefined {
    return this.#sent.get(path);
  }

  /** Opens the file, or sends what has changed in it. */
  send(path: string, text: Text, language: string): void {
    const before = this.#sent.get(path)?.text;
    if (before?.eq(text)) return;
    const [uri, version] = [uriOf(path), ++this.#version];
    this.#sent.set(path, { text, version });
    if (before) {
      this.connection.notify(lsp.DidChangeTextDocumentNotification.type, {
        textDocument: { uri, version },
        contentChanges: [this.#change(before, text)],
      });
    } else {
      const languageId = languageIdOf(path, language);
      this.everOpened.add(path);
      this.connection.notify(lsp.DidOpenTextDocumentNotification.type, {
        textDocument: { uri, version, languageId, text: contentOf(text) },
      });
    }
  }

  noteSaved(path: string): void {
    const { connection } = this;
    const [uri, sent] = [uriOf(path), this.#sent.get(path)];
    if (!sent) return this.noteChanges([{ path, kind: "changed" }]);
    const { save } = this.#options;
    const text = typeof save === "object" && save.includeText ? contentOf(sent.text) : undefined;
    connection.notify(lsp.DidSaveTextDocumentNotification.type, { textDocument: { uri }, text });
  }

  noteChanges(all: readonly DiskChange[]): void {
    const changes = all.map(({ path, kind }) => ({ uri: uriOf(path), type: CHANGE_TYPES[kind] }));
    this.connection.notify(lsp.DidChangeWatchedFilesNotification.type, { changes });
  }

  close(path: string): void {
    if (!this.#sent.delete(path)) return;
    const textDocument = { uri: uriOf(path) };
    this.connection.notify(lsp.DidCloseTextDocumentNotification.type, { textDocument });
  }

  get #options(): lsp.TextDocumentSyncOptions {
    const sync = this.connection.capabilities.textDocumentSync;
    return typeof sync === "object" ? sync : { change: sync };
  }

  /** Whole lines, from the first that differs to the last. */
  #change(before: Text, after: Text): lsp.TextDocumentContentChangeEvent {
    if (this.#options.change !== lsp.TextDocumentSyncKind.Incremental) {
      return { text: contentOf(after) };
    }
    let [first, last] = [before.length, 0];
    diffTexts(before, after).iterChangedRanges((from, to) => {
      [first, last] = [Math.min(first, from), to];
    });
    const [{ from }, { to }] = [before.lineAt(first), before.lineAt(last)];
    const at = (offset: number): lsp.Position =>
      toServer(before, positionAt(before, offset), this.encoding);
    return {
      range: { start: at(from), end: at(to) },
      text: contentOf(after, from, to + after.length - before.length),
    };
  }
}
