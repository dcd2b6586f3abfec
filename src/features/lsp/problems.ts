// Lists a server's diagnostics, but only those of a text as it is now.
import type { Text } from "@codemirror/state";
import type * as lsp from "vscode-languageserver-protocol";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { isWithin } from "../../base/paths.ts";
import { whileTyping } from "../../language/check/typing.ts";
import type { Client } from "../../language/lsp/client.ts";
import {
  isListed,
  problemsOf,
  untilBuilt,
  withExplanations,
  type ServerProblem,
} from "../../language/lsp/diagnostics.ts";
import { pathOf } from "../../language/lsp/positions.ts";
import { isSystemFile } from "../../run/diagnostics/source-files.ts";
import type { SourceDocument } from "../documents/api.ts";
import type { DiagnosticCollection } from "../problems/api.ts";
import type { ServersContext } from "./context.ts";

/** However often a server reports, the list changes no more often than this. */
const SHOW_MS = 30;
/** After a large list the wait is longer, so that such lists never take much of the time. */
const REST_FACTOR = 10;
/** Explaining a longer file would hold up the keyboard. */
const MAX_EXPLAINED_LENGTH = 500_000;

interface Report {
  readonly client: Client;
  /** What the server had when it reported. */
  readonly text: Text;
  readonly diagnostics: readonly lsp.Diagnostic[];
  problems?: readonly ServerProblem[];
  /** Whether the list has all of it. */
  isShown?: boolean;
}

export class ServerProblems extends Owner {
  readonly #collection: DiagnosticCollection;
  readonly #reports = new Map<string, Report>();
  readonly #soon = this.own(new Delay(SHOW_MS, () => this.#showAll()));
  #followed: readonly SourceDocument[] = [];
  #typed: { readonly path: string; readonly line: number } | undefined;
  #restUntil = 0;

  constructor(
    private readonly context: ServersContext,
    name: string,
  ) {
    super();
    const { diagnostics, documents } = context;
    this.#collection = this.own(diagnostics.createCollection(name, { compiles: true }));
    this.own(
      documents.on("change", ({ document }) => {
        const report = this.#reports.get(document.path ?? "");
        if (report) report.isShown = false;
      }),
    );
    this.onDispose(() => this.clear());
  }

  /** As the server last said them, for asking it about their fixes. */
  diagnosticsOf({ path = "", text }: SourceDocument): readonly lsp.Diagnostic[] {
    const report = this.#reports.get(path);
    return report?.text.eq(text) ? report.diagnostics : [];
  }

  /** A server says nothing new of a text that edits have brought back, so this looks again. */
  follow(documents: readonly SourceDocument[]): void {
    this.#followed = documents;
    this.#soon.request();
  }

  take(client: Client, { uri, version, diagnostics }: lsp.PublishDiagnosticsParams): void {
    const path = pathOf(uri) ?? "";
    const sent = client.files.get(path);
    if (!sent || (version ?? sent.version) !== sent.version || !this.#documentAt(path)) return;
    const listed = diagnostics.filter(isListed);
    const sound = client.commands ? client.commands.sift(path, sent.text, listed) : listed;
    if (!sound) return;
    this.#reports.set(path, { client, text: sent.text, diagnostics: sound });
    this.#soon.request();
  }

  /** Problems that follow from the line being typed wait until the user leaves it. */
  noteCursor({ path = "" }: SourceDocument, line: number, isTyping: boolean): void {
    if (this.#typed?.path !== path || this.#typed.line !== line) this.stopTyping();
    if (isTyping) this.#typed = { path, line };
  }

  stopTyping(): void {
    if (this.#typed) this.#soon.request();
    this.#typed = undefined;
  }

  forget(path: string): void {
    this.#reports.delete(path);
    this.#collection.set(path, []);
    this.context.served.set(path, false);
  }

  clear(): void {
    for (const path of this.#reports.keys()) this.forget(path);
  }

  #documentAt(path: string): SourceDocument | undefined {
    return this.#followed.find((document) => document.path === path);
  }

  #showAll(): void {
    const start = performance.now();
    if (start < this.#restUntil) return this.#soon.request();
    for (const [path, report] of this.#reports) {
      const isCurrent = !report.isShown && this.#documentAt(path)?.text.eq(report.text);
      if (isCurrent) this.#show(path, report);
    }
    const end = performance.now();
    this.#restUntil = end + (end - start) * REST_FACTOR;
  }

  #show(path: string, report: Report): void {
    const { diagnostics, served } = this.context;
    const all = (report.problems ??= this.#problemsIn(path, report)).map((problem) => ({
      ...problem,
      place: { path, ...problem.range.from },
    }));
    const listed = new Set(diagnostics.of(path).map(keyOf));
    const typed = this.#typed?.path === path ? this.#typed : undefined;
    const shown = typed ? whileTyping(all, typed, (it) => listed.has(keyOf(it))) : all;
    report.isShown = shown.length === all.length;
    served.set(path, true);
    this.#collection.set(path, shown);
  }

  #problemsIn(path: string, { client, text, diagnostics }: Report): readonly ServerProblem[] {
    const isLibrary = isSystemFile(path) && !isWithin(this.context.workspace.info.root, path);
    if (isLibrary || /\/(node_modules|site-packages)\//.test(path)) return [];
    const subject = { path, text, encoding: client.encoding };
    const problems = problemsOf(diagnostics, subject);
    const { commands } = client;
    if (!commands || text.length > MAX_EXPLAINED_LENGTH) return problems;
    const explained = withExplanations(problems, subject, commands.isCpp(path));
    return commands.isGuessed(path) ? untilBuilt(explained) : explained;
  }
}

function keyOf({ message, range }: Pick<ServerProblem, "message" | "range">): string {
  return `${range.from.line}:${message}`;
}
