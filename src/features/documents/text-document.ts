import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { Text } from "@codemirror/state";
import { deferred, Delay, Queue } from "../../base/async.ts";
import { addTo, Owner, removeFrom, type Registration } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import { clamp } from "../../base/values.ts";
import type { EditOptions, TextBuffer } from "../../text/buffer.ts";
import { FileContent } from "../../text/files/content.ts";
import {
  decodeFile,
  LAZY_FROM_BYTES,
  MAX_FILE_BYTES,
  type Decoded,
} from "../../text/files/decode.ts";
import { diffTexts } from "../../text/files/diff.ts";
import { encodeFile } from "../../text/files/encode.ts";
import { loadCodec } from "../../text/files/encodings.ts";
import { fingerprint } from "../../text/files/fingerprint.ts";
import { NEW_FILE_FORMAT } from "../../text/files/format.ts";
import { offsetOf, positionAt, type TextPosition } from "../../text/positions.ts";
import { detectLanguage } from "../../text/syntax/languages.ts";
import type { Revision } from "../../text/undo-stack.ts";
import type { FileStat, Workspace } from "../../workspace/workspace.ts";

/** A file that keeps changing is left alone for this many times as long as it took to read. */
const REST_FACTOR = 5;
/** A file that has shrunk is looked at again after this pause, up to this many times. */
const REWRITE = { pauseMs: 200, looks: 5 };

/** A log that grows all day must not grow the history with it. So many reloads in a row clear it. */
const KEPT_RELOADS = { count: 100, bytes: 16 * 2 ** 20 };

/** The file as it was last read or written. */
export interface OnDisk {
  readonly fingerprint: string;
  readonly encoding: string;
}

/** What a save is about to put on disk. */
export interface PendingWrite {
  readonly path: string;
  readonly text: Text;
  readonly disk: OnDisk;
}

/** A save that is done. */
export interface FileWrite {
  readonly path: string;
  readonly bytes?: Buffer;
  /** Also absent for a new file. */
  readonly replaced?: Buffer;
}

const MAX_REPORTED_BYTES = 2 ** 20;

interface Reading {
  readonly stat: FileStat;
  readonly bytes: Buffer;
}

/** What a document knows of a tab that shows it. */
export interface DocumentView {
  /** Its plugin has said that its edits need never be saved. */
  readonly ignoresEdits: boolean;
}

interface DocumentEvents {
  /** It has been read, written or renamed. */
  sync: void;
  save: void;
  write: FileWrite;
  /** With the path that it had. */
  rename: string | undefined;
  /** Another program changed it while it had edits. */
  conflict: void;
  deleted: void;
  close: void;
}

/** A text, kept in step with its file if it has one. It asks the user nothing. */
export class TextDocument extends Emitter<DocumentEvents> {
  readonly content: FileContent;
  readonly views: DocumentView[] = [];
  /** Whether the text has arrived. */
  ready = false;
  closed = false;
  /** Set, by the time that it has loaded, where its file is open already by this other path. */
  aliasOf: string | undefined;
  disk: OnDisk | undefined;
  /** The content that `disk` stands for. */
  saved: Decoded = { text: Text.empty, format: NEW_FILE_FORMAT };
  /** How the file on disk now compares with `disk`. */
  state: "same" | "changed" | "deleted" = "same";
  readOnly = false;
  /** Whether the user chose the encoding, so that it is not to be guessed again. */
  encodingChosen = false;
  /** The language that a tab last showed it in, which the user may have chosen. */
  shownAs: string | undefined;
  readonly #loading = deferred();
  readonly #tasks = new Queue();
  readonly #beforeWrite: ((write: PendingWrite) => Promise<void>)[] = [];
  #watch: Owner | undefined;
  #fileVersion: string | undefined;
  #size = 0;
  #readings = 0;
  /** The reloads since the last edit, and the revision that they led to. */
  #reloads: { count: number; bytes: number; revision?: Revision } = { count: 0, bytes: 0 };
  #rest: Delay | undefined;
  #restMs = 0;

  constructor(
    private readonly workspace: Pick<Workspace, "fs" | "info">,
    readonly buffer: TextBuffer,
    /** Absolute. `undefined` until the user has chosen one. */
    public path: string | undefined,
    /** For a file that has no path yet. The `id` is the same after a restart. */
    readonly untitled?: { readonly id: string; readonly title: string },
  ) {
    super();
    this.content = new FileContent(buffer);
    // Whoever opened it hears of a failure; nobody else need wait.
    this.loaded.catch(() => {});
  }

  /** Settles when the text has arrived. */
  get loaded(): Promise<void> {
    return this.#loading.promise;
  }

  /** Whether it is a file, or will be one. Otherwise it is a text such as a plugin's report. */
  get isFile(): boolean {
    return this.path !== undefined || this.untitled !== undefined;
  }

  get name(): string {
    return this.path ? path.basename(this.path) : (this.untitled?.title ?? "Untitled");
  }

  get text(): Text {
    return this.buffer.text;
  }

  get version(): number {
    return this.buffer.version;
  }

  get changed(): boolean {
    return this.buffer.changed;
  }

  get language(): string {
    return this.shownAs ?? detectLanguage(this.path ?? this.name, this.text.line(1).text).name;
  }

  get encoding(): string {
    return this.content.approximateFormat.codec.name;
  }

  textOf(bytes: Buffer): Text {
    return decodeFile(bytes, this.content.approximateFormat.codec).text;
  }

  offsetAt(position: TextPosition): number {
    return offsetOf(this.text, position);
  }

  positionAt(offset: number): TextPosition {
    return positionAt(this.text, clamp(offset, 0, this.text.length));
  }

  toBytes(): Buffer {
    return Buffer.concat(this.content.encode());
  }

  /** Whether closing it would lose something. */
  get hasUnsavedEdits(): boolean {
    return this.isFile && this.buffer.changed && !this.views.some((view) => view.ignoresEdits);
  }

  /** Of the file as last seen. Two paths that lead to one file have the same. */
  get fileVersion(): string | undefined {
    return this.#fileVersion;
  }

  /** Only a document that a tab shows follows its file without being asked. */
  get isWatched(): boolean {
    return this.#watch !== undefined;
  }

  /** Becomes `text` by the smallest edit, so that cursors and marks stay on their statements. */
  replaceText(text: Text, options?: EditOptions): void {
    this.buffer.edit(diffTexts(this.buffer.text, text), options);
  }

  /** Runs `task` when no other is reading or writing the file. */
  inTurn<T>(task: () => T | Promise<T>): Promise<T> {
    return this.#tasks.run(task);
  }

  /** Each write waits for `prepare`. */
  beforeWrite(prepare: (write: PendingWrite) => Promise<void>): Registration {
    return addTo(this.#beforeWrite, prepare);
  }

  /** Takes the file's content. Edits that it replaces can be brought back with Undo. */
  read(encoding?: string): Promise<void> {
    return this.inTurn(async () => {
      const { path: file = "" } = this;
      try {
        const reading = await this.#fetch(file);
        this.encodingChosen ||= encoding !== undefined;
        await this.#adopt(reading, encoding);
      } catch (cause) {
        const [name, reason] = [shortPath(this.workspace.info, file), reasonFor(cause)];
        throw new UserError(`Could not open ${name}: ${reason.replace(file, "it")}.`, { cause });
      }
    });
  }

  /**
   * Writes the text as it is now, whatever is typed while the disk answers. Resolves to false, with
   * nothing written, where that would replace content never seen here.
   */
  write(target?: string, { force = false } = {}): Promise<boolean> {
    const { fs } = this.workspace;
    const asked = this.#snapshot();
    return this.inTurn(async () => {
      const file = target ?? this.path ?? "";
      const stat = await fs.stat(file).catch(ignoreMissing);
      if (!stat) await fs.mkdir(path.dirname(file));
      else if (!force) await this.#compare(file, stat, { quiet: true });
      if (stat && !force && this.state === "changed") return false;

      // What was read meanwhile is newer than what was asked for.
      const { text, format, revision } =
        asked.readings === this.#readings ? asked : this.#snapshot();
      const pieces = encodeFile(text, format);
      const disk = { fingerprint: fingerprint(pieces), encoding: format.codec.name };
      for (const prepare of [...this.#beforeWrite]) await prepare({ path: file, text, disk });
      const replaced = stat && (await this.#bytesOnDisk(file, stat));
      const written = await fs.writeFile(file, pieces);
      this.#settle(written, disk, { text, format });
      this.buffer.markSaved(revision);
      if (file !== this.path) this.moveTo(file);
      this.emit("sync");
      this.emit("save");
      const bytes = written.size <= MAX_REPORTED_BYTES ? Buffer.concat(pieces) : undefined;
      this.emit("write", { path: file, bytes, replaced });
      return true;
    });
  }

  /** Goes back to the content that was last read or written. */
  dropEdits(): void {
    this.content.replace(this.saved);
    this.buffer.markSaved(this.buffer.revision);
    this.#fileVersion = undefined;
    this.state = "same";
  }

  moveTo(file: string): void {
    const oldPath = this.path;
    this.path = file;
    this.shownAs = undefined;
    this.#rewatch();
    this.emit("rename", oldPath);
    this.emit("sync");
  }

  /** For edits that were made to content which the file no longer has. */
  assumeConflict(disk: OnDisk | undefined): void {
    this.disk = disk;
    this.state = "changed";
    this.buffer.markSaved(undefined);
    this.emit("sync");
  }

  /** Reloads, or notes a conflict, if the file has changed. */
  check(): Promise<void> {
    return this.inTurn(() => this.#check());
  }

  /** A file that cannot be looked at now is left as it is; saving it would say why. */
  checkSoon(): void {
    if (!this.isWatched) return;
    this.#rest ??= new Delay(this.#restMs, () => this.check().catch(() => {}));
    this.#rest.request();
  }

  // The rest is for the store.

  settleLoading(loading: Promise<void>): void {
    loading.then(this.#loading.resolve, this.#loading.reject);
  }

  becomeReady(): void {
    this.ready = true;
    this.#rewatch();
  }

  addView(view: DocumentView): void {
    if (this.views.push(view) === 1) this.#rewatch();
  }

  removeView(view: DocumentView): void {
    removeFrom(this.views, view);
    if (this.views.length === 0) this.unwatch();
  }

  unwatch(): void {
    this.#watch?.dispose();
    this.#rest?.dispose();
    this.#watch = this.#rest = undefined;
  }

  close(): void {
    this.closed = true;
    this.unwatch();
    this.emit("close");
  }

  #rewatch(): void {
    this.unwatch();
    if (!this.path || !this.ready || this.closed || this.views.length === 0) return;
    const watch = (this.#watch = new Owner());
    // Without a watch, the checks on focus and before saving remain.
    this.workspace.fs
      .watch(this.path, () => this.checkSoon())
      .then(
        (started) => watch.own(started) && this.checkSoon(),
        () => {},
      );
  }

  /** The file is read only where it holds what this document has not seen. */
  async #bytesOnDisk(file: string, stat: FileStat): Promise<Buffer | undefined> {
    if (stat.kind !== "file" || stat.size > MAX_REPORTED_BYTES) return undefined;
    const isKnown = stat.version === this.#fileVersion && this.state === "same";
    if (isKnown) return Buffer.concat(encodeFile(this.saved.text, this.saved.format));
    return this.workspace.fs.readFile(file).catch(() => undefined);
  }

  #snapshot(): Decoded & { revision: Revision; readings: number } {
    const { text, revision } = this.buffer;
    return { text, format: this.content.format, revision, readings: this.#readings };
  }

  async #check(): Promise<void> {
    this.#rest?.dispose();
    this.#rest = undefined;
    const { path: file } = this;
    if (!file || this.closed) return;
    const stat = await this.#statOnceWritten(file);
    if (file !== this.path) return;
    const start = performance.now();
    if (stat) {
      await this.#compare(file, stat, { quiet: false });
    } else if (this.disk && this.state !== "deleted") {
      this.state = "deleted";
      this.#fileVersion = undefined;
      this.emit("deleted");
    }
    this.#restMs = (performance.now() - start) * REST_FACTOR;
  }

  /** Most programs empty a file and then fill it. Reloading in between would lose the user's place. */
  async #statOnceWritten(file: string): Promise<FileStat | undefined> {
    let seen = this.#fileVersion;
    for (let looks = 0; ; looks++) {
      const stat = await this.workspace.fs.stat(file).catch(ignoreMissing);
      const mayBePartial = stat && stat.version !== seen && stat.size < this.#size;
      if (!mayBePartial || looks === REWRITE.looks) return stat;
      seen = stat.version;
      await pause(REWRITE.pauseMs);
    }
  }

  async #compare(file: string, stat: FileStat, { quiet }: { quiet: boolean }): Promise<void> {
    if (stat.version === this.#fileVersion) return;
    const reading = await this.#fetch(file);
    const { disk, state } = this;
    if (fingerprint([reading.bytes]) === disk?.fingerprint) {
      this.#settle(reading.stat, disk, this.saved);
      this.emit("sync");
    } else if (!this.buffer.changed) {
      await this.#adopt(reading);
    } else {
      this.#fileVersion = reading.stat.version;
      this.assumeConflict(disk);
      if (state !== "changed" && !quiet) this.emit("conflict");
    }
  }

  async #fetch(file: string): Promise<Reading> {
    const [stat, bytes] = await Promise.all([
      this.workspace.fs.stat(file),
      this.workspace.fs.readFile(file, { maxBytes: MAX_FILE_BYTES }),
    ]);
    return { stat, bytes };
  }

  async #adopt({ stat, bytes }: Reading, encoding?: string): Promise<void> {
    encoding ??= this.encodingChosen ? this.disk?.encoding : undefined;
    const decoded = decodeFile(bytes, encoding ? await loadCodec(encoding) : undefined);
    const { content, buffer } = this;
    this.#readings++;
    // A large text keeps its bytes alive, and history would keep those of every reload.
    // Edits are worth that price.
    if ((bytes.length >= LAZY_FROM_BYTES && !buffer.changed) || !this.ready) {
      content.load(decoded);
    } else {
      this.#reload(decoded, bytes.length);
    }
    const disk = { fingerprint: fingerprint([bytes]), encoding: decoded.format.codec.name };
    this.#settle(stat, disk, { text: buffer.text, format: content.format });
    this.emit("sync");
  }

  #reload(decoded: Decoded, size: number): void {
    const { content, buffer } = this;
    const earlier = this.#reloads;
    const isFull = earlier.count >= KEPT_RELOADS.count || earlier.bytes > KEPT_RELOADS.bytes;
    const isInARow = earlier.revision === buffer.revision;
    if (isInARow && isFull) buffer.forgetHistory();
    const { count, bytes } = isInARow && !isFull ? earlier : { count: 0, bytes: 0 };
    content.replace(decoded);
    buffer.markSaved(buffer.revision);
    this.#reloads = { count: count + 1, bytes: bytes + size, revision: buffer.revision };
  }

  #settle(stat: FileStat, disk: OnDisk, content: Decoded): void {
    this.#fileVersion = stat.version;
    this.#size = stat.size;
    this.readOnly = !stat.writable;
    this.disk = disk;
    this.saved = content;
    this.state = "same";
  }
}
