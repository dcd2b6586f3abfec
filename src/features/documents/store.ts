import path from "node:path";
import type { ChangeSpec } from "@codemirror/state";
import { cached, lazy } from "../../base/async.ts";
import { addTo, removeFrom, type Registration } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { errorCode, hasLostBytes } from "../../base/errors.ts";
import { isWithin, shortPath } from "../../base/paths.ts";
import type { SessionServices } from "../../kernel/plugin.ts";
import { TextBuffer } from "../../text/buffer.ts";
import type { Properties } from "../../text/editorconfig.ts";
import type { TextEdit, TextRange } from "../../text/positions.ts";
import type {
  AcquireOptions,
  CreateOptions,
  DocumentReference,
  Documents,
  DocumentsEvents,
  EditFilesOptions,
  FilesEdit,
} from "./api.ts";
import { applyEdits } from "./apply-edits.ts";
import { Cursors } from "./cursors.ts";
import { EditorConfigs } from "./editor-config.ts";
import { LineMarks, type LineDecoration, type LineMark } from "./marks.ts";
import type { RangeDecoration, RangeMark } from "./range-marks.ts";
import { TextDocument, type DocumentView } from "./text-document.ts";

type Needs = Pick<SessionServices, "workspace" | "windows" | "notify">;

export class DocumentStore extends Emitter<DocumentsEvents> implements Documents {
  readonly all: TextDocument[] = [];
  readonly marks = new LineMarks();
  readonly cursors = new Cursors();
  /** How many references each document has, from its making to its closing. */
  readonly #references = new Map<TextDocument, number>();
  /** Documents whose file has been read. Those that are still being read cannot be aliased. */
  readonly #read = new WeakSet<TextDocument>();
  readonly #amenders: ((document: TextDocument) => Promise<void>)[] = [];
  readonly #editorConfigs: EditorConfigs;
  /** Those that are being looked up, by path. */
  readonly #versions = new Map<string, Promise<string | undefined>>();

  constructor(private readonly services: Needs) {
    super();
    this.#editorConfigs = new EditorConfigs(services.workspace.fs);
  }

  find(file: string): TextDocument | undefined {
    for (const document of this.#references.keys()) if (document.path === file) return document;
    return undefined;
  }

  findUntitled(id: string): TextDocument | undefined {
    return [...this.#references.keys()].find(({ path, untitled }) => !path && untitled?.id === id);
  }

  async open(file: string, options?: AcquireOptions): Promise<DocumentReference> {
    const known = this.find(file);
    const reference = this.acquire(file, options);
    const { document } = reference;
    try {
      await document.loaded;
      if (known && !known.isWatched) await known.check();
    } catch (error) {
      reference.dispose();
      throw error;
    }
    return document.aliasOf ? this.open(document.aliasOf, options) : reference;
  }

  acquire(file: string, options: AcquireOptions = {}): DocumentReference {
    const known = this.find(file);
    if (known) return this.retain(known, options.view);
    const reference = this.retain(this.#make(file), options.view);
    this.#load(reference.document, options);
    return reference;
  }

  create(options: CreateOptions = {}): DocumentReference {
    const reference = this.retain(this.#make(undefined, options.untitled), options.view);
    this.#load(reference.document, options);
    return reference;
  }

  retain(document: TextDocument, view?: DocumentView): DocumentReference {
    const count = (change: number): void => {
      const known = this.#references.get(document);
      if (known !== undefined) this.#references.set(document, known + change);
    };
    let released = false;
    const release = (discard: boolean): void => {
      if (released) return;
      released = true;
      count(-1);
      if (view) document.removeView(view);
      this.#settle(document, discard);
    };
    count(1);
    if (view) document.addView(view);
    return { document, dispose: () => release(false), discard: () => release(true) };
  }

  markLine(file: string, line: number, decoration: LineDecoration): LineMark {
    return this.marks.add(file, line, decoration);
  }

  markRange(file: string, range: TextRange, decoration?: RangeDecoration): RangeMark {
    const version = this.find(file)?.ready ? undefined : this.#versionOf(file);
    return this.marks.ranges.add(file, range, decoration, version);
  }

  edit(edits: readonly TextEdit[], label = "the edit"): Promise<void> {
    return applyEdits(this, this.services, edits, label);
  }

  conventionsOf(document: TextDocument, file = document.path): Promise<Properties> {
    return this.#editorConfigs.of(document, file);
  }

  beforeOpen(amend: (document: TextDocument) => Promise<void>): Registration {
    return addTo(this.#amenders, amend);
  }

  async move(from: string, to: string | undefined, act: () => Promise<void>): Promise<void> {
    const affected = this.all.filter((each) => each.path && isWithin(from, each.path));
    const actAndFollow = async (): Promise<void> => {
      await act();
      for (const document of affected) {
        if (to) document.moveTo(path.join(to, path.relative(from, document.path ?? from)));
        else if (!document.buffer.changed) this.#close(document);
      }
      if (to) this.marks.rename(from, to);
    };
    // In every file's turn, so that none sees itself vanish or is saved where it no longer is.
    await affected.reduce((task, document) => () => document.inTurn(task), actAndFollow)();
  }

  async editFiles(
    paths: readonly string[],
    changesFor: (document: TextDocument, path: string) => ChangeSpec,
    options: EditFilesOptions,
  ): Promise<FilesEdit> {
    return (await this.#filesEditor()).edit(paths, changesFor, options);
  }

  /** At the session's end. Nothing is announced, so journals stay. */
  dispose(): void {
    for (const document of this.#references.keys()) document.unwatch();
  }

  readonly #filesEditor = lazy(
    async () => new (await import("./files-edit.ts")).FilesEditor(this, this.services),
  );

  #versionOf(file: string): Promise<string | undefined> {
    return cached(this.#versions, file, async () => {
      const stat = await this.services.workspace.fs.stat(file).catch(() => undefined);
      this.#versions.delete(file);
      return stat?.version;
    });
  }

  #make(file: string | undefined, untitled?: CreateOptions["untitled"]): TextDocument {
    const { workspace, windows } = this.services;
    const buffer = new TextBuffer(() => windows.current);
    const document = new TextDocument(workspace, buffer, file, untitled);
    const isOpen = (): boolean => this.all.includes(document);
    this.#references.set(document, 0);
    this.marks.follow(document);
    buffer.on("change", (change) => isOpen() && this.emit("change", { ...change, document }));
    document.on("save", () => isOpen() && this.emit("save", document));
    document.on("write", (write) => isOpen() && this.emit("write", write));
    document.on("rename", (oldPath) => {
      // Its file has replaced that of another document.
      const rival = this.all.find((each) => each !== document && each.path === document.path);
      if (rival && !rival.buffer.changed) this.#close(rival);
      if (isOpen()) this.emit("rename", { document, oldPath });
      else if (document.ready) this.#announce(document);
    });
    return document;
  }

  #load(document: TextDocument, options: AcquireOptions): void {
    const loading = this.#fill(document, options).then(
      () => {
        if (document.aliasOf) return this.#close(document);
        document.becomeReady();
        if (document.isFile && !document.closed) this.#announce(document);
      },
      (error: unknown) => {
        this.#references.delete(document);
        throw error;
      },
    );
    document.settleLoading(loading);
  }

  async #fill(document: TextDocument, { create, encoding, fill }: AcquireOptions): Promise<void> {
    const { path: file, buffer, content } = document;
    // Asked now, so that it makes the same round trip as the file.
    const conventions = this.conventionsOf(document);
    // A turn later, so that the caller has its reference.
    await Promise.resolve();
    await fill?.(document);
    if (!document.isFile) return;
    const given = buffer.text;
    const missing = file && (await this.#readOrMiss(document, encoding));
    document.aliasOf = fill ? undefined : this.#otherNameOf(document);
    if (document.aliasOf) return;
    this.#read.add(document);

    const properties = await conventions;
    await this.marks.ranges.noteOpened(file, document.fileVersion);
    if (properties.size > 0 && !document.encodingChosen) {
      const { configuredFormat } = await import("../../text/files/conventions.ts");
      const decoded = { text: buffer.text, format: content.format };
      content.load({ ...decoded, format: configuredFormat(decoded, properties) });
    }
    if (fill && !given.eq(buffer.text)) content.replace({ text: given, format: content.format });
    for (const amend of [...this.#amenders]) await amend(document);
    if (!missing || fill || buffer.changed) return;
    if (!create) throw missing;
    const name = shortPath(this.services.workspace.info, file);
    this.services.notify.info(`${name} is a new file. Saving will create it.`);
  }

  /** Gives the failure where there is no such file, and throws any other. */
  async #readOrMiss(document: TextDocument, encoding?: string): Promise<Error | undefined> {
    try {
      await document.read(encoding);
      return undefined;
    } catch (error) {
      if (errorCode(error) !== "ENOENT" || hasLostBytes(document.path ?? "")) throw error;
      return error as Error;
    }
  }

  /** The path by which the same file is open already, through a link of either kind. */
  #otherNameOf({ fileVersion }: TextDocument): string | undefined {
    if (fileVersion === undefined) return undefined;
    const isSame = (other: TextDocument): boolean =>
      other.fileVersion === fileVersion && this.#read.has(other);
    return [...this.#references.keys()].find(isSame)?.path;
  }

  #announce(document: TextDocument): void {
    this.#read.add(document);
    this.all.push(document);
    this.emit("open", document);
  }

  /** Unsaved edits always have a tab, or wait for the end of the session. */
  #settle(document: TextDocument, discard: boolean): void {
    const references = this.#references.get(document);
    if (references === undefined || document.views.length > 0) return;
    const hasEdits = this.all.includes(document) && document.buffer.changed;
    if (hasEdits && !discard) this.claim("orphan", document);
    else if (references === 0 || (hasEdits && !document.disk)) this.#close(document);
    else if (hasEdits) document.dropEdits();
  }

  #close(document: TextDocument): void {
    const wasOpen = this.all.includes(document);
    this.#references.delete(document);
    removeFrom(this.all, document);
    if (wasOpen) this.marks.ranges.noteClosed(document.path, document.fileVersion);
    document.close();
    if (wasOpen) this.emit("close", document);
  }
}
