// Checks the C and C++ files that the user has looked at, whenever typing pauses.
import { dirname } from "node:path";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { errorCode, reportFailure, UserError } from "../../base/errors.ts";
import { gradedFileAt } from "../../course/grading/code-folder.ts";
import type { SessionServices } from "../../kernel/plugin.ts";
import type { CheckResult } from "../../language/check/index.ts";
import { whileTyping } from "../../language/check/typing.ts";
import { type DiskChange, DiskChanges } from "../../language/disk-changes.ts";
import { query } from "../../language/queries.ts";
import { isHeader, isSource } from "../../run/c/layout.ts";
import type { Problem, SourcePlace } from "../../run/problem.ts";
import type { SourceDocument } from "../documents/api.ts";
import type { Diagnostic, DiagnosticCollection } from "../problems/api.ts";
import { unsavedTexts } from "./unsaved.ts";

const PAUSE_MS = 400;
/** Explaining a longer file would hold up the keyboard. */
const MAX_LENGTH = 500_000;

export type CheckerServices = Pick<
  SessionServices,
  "workspace" | "documents" | "diagnostics" | "languageServers" | "run"
>;

interface Subject {
  readonly collection: DiagnosticCollection;
  /** The files in which it has listed problems, or may have. */
  inputs: readonly string[];
  /** Only while it is of the text as it is now. */
  result?: CheckResult;
}

export class Checker extends Owner {
  readonly #subjects = new Map<SourceDocument, Subject>();
  /** The last in it is checked first. */
  readonly #due = new Set<SourceDocument>();
  readonly #pause = this.own(new Delay(PAUSE_MS, () => this.#checkDue().catch(reportFailure)));
  readonly #disk: DiskChanges;
  #work: AbortController | undefined;
  #typed: SourcePlace | undefined;

  constructor(private readonly services: CheckerServices) {
    super();
    const { workspace, documents, languageServers, run } = services;
    const counts = (file: string): boolean => isHeader(file) || this.#inputs.includes(file);
    this.#disk = this.own(new DiskChanges(workspace, counts, (all) => this.#noteDisk(all)));
    this.own(run.on("problems", () => this.#noteBuild()));
    this.own(documents.on("change", ({ document }) => this.#noteEdit(document)));
    this.own(documents.on("save", () => this.#release()));
    this.own(documents.on("rename", ({ document }) => this.#restart(document)));
    this.own(documents.on("close", (document) => this.#noteClosed(document)));
    this.own(languageServers.on("change", ({ path }) => this.#restart(documents.find(path))));
    this.onDispose(() => {
      this.#work?.abort();
      for (const { collection } of this.#subjects.values()) collection.dispose();
    });
  }

  /** A document is checked from the first time that it is seen until it closes. */
  noteCursor(document: SourceDocument, line: number, isTyping: boolean): void {
    const { path = "" } = document;
    const isNew = !this.#subjects.has(document) && this.services.documents.find(path) === document;
    if (isNew && !this.disposed) {
      const collection = this.services.diagnostics.createCollection("compiler", { compiles: true });
      this.#subjects.set(document, { collection, inputs: [] });
      this.#schedule([document]);
    }
    // After Enter, the line that was typed is finished and the new one is not begun.
    const hasText =
      isTyping && line < document.text.lines && /\S/.test(document.text.line(line + 1).text);
    if (hasText) this.#typed = { path, line };
    else if (isTyping || this.#typed?.path !== path || this.#typed.line !== line) this.#release();
  }

  get #inputs(): string[] {
    return [...this.#subjects.values()].flatMap(({ inputs }) => inputs);
  }

  /** Shows the problems that waited for the user to leave a line. */
  #release(): void {
    if (!this.#typed) return;
    this.#typed = undefined;
    for (const subject of this.#subjects.values()) this.#publish(subject);
  }

  #noteEdit(edited: SourceDocument): void {
    const path = edited.path ?? "";
    if (!isSource(path) && !isHeader(path)) return;
    // A file that is being checked for the first time has no known inputs, and is due already.
    const readers = [...this.#subjects].filter(([, { inputs }]) => inputs.includes(path));
    this.#schedule([...readers.map(([document]) => document), edited]);
  }

  /** An open file reloads, which counts as an edit. A new header may be one that was missing. */
  #noteDisk(all: readonly DiskChange[]): void {
    const changes = all.filter(({ path }) => !this.services.documents.find(path));
    const affected = [...this.#subjects].filter(([, { inputs, result }]) =>
      changes.some(
        ({ path, kind }) =>
          inputs.includes(path) || (kind === "created" && result?.problems.length),
      ),
    );
    if (affected.length > 0) this.#schedule(affected.map(([document]) => document));
  }

  #watchInputs(): void {
    this.#disk.watch(this.#inputs.map((file) => dirname(file)));
  }

  /** The build may have shown the real flags, or written a header that was missing. */
  #noteBuild(): void {
    const faulted = [...this.#subjects].filter(([, { result }]) => result?.problems.length);
    if (faulted.length > 0) this.#schedule(faulted.map(([document]) => document));
  }

  #noteClosed(document: SourceDocument): void {
    this.#subjects.get(document)?.collection.dispose();
    // Its edits may have been thrown away.
    if (this.#subjects.delete(document)) this.#noteEdit(document);
    this.#watchInputs();
  }

  #restart(document: SourceDocument | undefined): void {
    const subject = document && this.#subjects.get(document);
    if (!subject) return;
    subject.collection.clear();
    this.#schedule([document]);
  }

  #schedule(documents: readonly SourceDocument[]): void {
    for (const document of documents) {
      const subject = this.#subjects.get(document);
      this.#due.delete(document);
      if (!subject) continue;
      subject.result = undefined;
      this.#due.add(document);
    }
    this.#work?.abort();
    this.#work = undefined;
    if (this.#due.size > 0) this.#pause.restart();
  }

  async #checkDue(): Promise<void> {
    const { signal } = (this.#work = new AbortController());
    for (const document of [...this.#due].reverse()) {
      const result = await this.#check(document, signal);
      // Every edit aborts the work, so a result that gets past here is of the text as it is.
      if (signal.aborted) return;
      this.#due.delete(document);
      const subject = this.#subjects.get(document)!;
      subject.result = result;
      if (result) this.#publish(subject);
      else subject.collection.clear();
      this.#watchInputs();
    }
    this.#work = undefined;
  }

  async #check(
    { path: file = "", text }: SourceDocument,
    signal: AbortSignal,
  ): Promise<CheckResult | undefined> {
    const { workspace, documents, languageServers } = this.services;
    const isChecked = (isSource(file) || isHeader(file)) && text.length <= MAX_LENGTH;
    // A student's code is compiled only in a sandbox.
    if (!isChecked || languageServers.serves(file) || gradedFileAt(file)) return undefined;
    const others = unsavedTexts(documents, (path) => isSource(path) || isHeader(path));
    // In the editor's own text, columns are right whatever the file's encoding is.
    const unsaved = { ...others, [file]: String(text) };
    return query(workspace, "check", { file, unsaved }, signal).catch((error: unknown) => {
      // With no compiler, no room or no time left, there is no check. A build names the cause.
      if (signal.aborted || error instanceof UserError || errorCode(error)) return undefined;
      if (error instanceof Error && error.name === "TimeoutError") return undefined;
      throw error;
    });
  }

  #publish(subject: Subject): void {
    const { collection, result } = subject;
    if (!result) return;
    const { diagnostics, languageServers } = this.services;
    const isShown = ({ place, message }: Problem): boolean =>
      diagnostics
        .of(place?.path ?? "")
        .some((it) => it.message === message && it.range.from.line === place?.line);
    const problems = this.#typed
      ? whileTyping(result.problems, this.#typed, isShown)
      : result.problems;
    for (const path of new Set([...subject.inputs, ...result.inputs])) {
      const own = problems.filter(({ place }) => place?.path === path);
      collection.set(path, languageServers.serves(path) ? [] : own.map(toDiagnostic));
    }
    subject.inputs = result.inputs;
  }
}

function toDiagnostic(problem: Problem): Diagnostic {
  const { severity, message, explanation, fixes, related, place, ranges = [] } = problem;
  const { line = 0, column = 0 } = place ?? {};
  const atCaret = ranges.find(({ from, to }) => from.column <= column && column < to.column);
  const range = atCaret ?? { from: { line, column }, to: { line, column: column + 1 } };
  return { severity, message, explanation, fixes, related, range };
}
