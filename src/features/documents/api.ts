import type { ChangeSet, ChangeSpec, Text } from "@codemirror/state";
import type { Registration } from "../../base/disposable.ts";
import type { Listenable } from "../../base/emitter.ts";
import type { Author, BufferChange } from "../../text/buffer.ts";
import type { Properties } from "../../text/editorconfig.ts";
import type { TextEdit, TextPosition, TextRange } from "../../text/positions.ts";
import type { Cursors, NamedCursor } from "./cursors.ts";
import type { LineDecoration, LineMark, LineMarks } from "./marks.ts";
import type { RangeDecoration, RangeMark } from "./range-marks.ts";
import type { DocumentView, FileWrite, PendingWrite, TextDocument } from "./text-document.ts";

export type {
  DocumentView,
  FileWrite,
  LineDecoration,
  LineMark,
  NamedCursor,
  PendingWrite,
  RangeDecoration,
  RangeMark,
  TextDocument,
};

/** A file's text, as plugins see it. It exists once, with or without a tab. */
export interface SourceDocument {
  /** Absent for a file that has no name yet. */
  readonly path: string | undefined;
  readonly name: string;
  /** CodeMirror's `Text`, whose lines count from 1. `String(text)` is all of it. */
  readonly text: Text;
  /** Goes up with every change. */
  readonly version: number;
  /** Whether it has unsaved edits. */
  readonly changed: boolean;
  /** As the status line names it. */
  readonly language: string;
  /** As the status line names it, such as `UTF-8`. It is `Binary` for a file that is not text. */
  readonly encoding: string;
  offsetAt(position: TextPosition): number;
  positionAt(offset: number): TextPosition;
  /** What a save would write now, in the file's encoding and with its line ends. */
  toBytes(): Buffer;
  /** Reads other bytes, such as an older version of the file, in the file's encoding. */
  textOf(bytes: Buffer): Text;
  /** Takes in, at once, a change that was made to the file on disk. Unsaved edits stay. */
  check(): Promise<void>;
}

/** Each is emitted once, however many tabs and windows show the document. */
export interface SourceDocumentsEvents {
  open: SourceDocument;
  change: { readonly document: SourceDocument; readonly changes: ChangeSet; readonly before: Text };
  save: SourceDocument;
  /** What a save has written, and what the file held before. Each is absent above 1 MB. */
  write: FileWrite;
  rename: { readonly document: SourceDocument; readonly oldPath: string | undefined };
  close: SourceDocument;
}

/** The `documents` service, as plugins from outside see it. */
export interface SourceDocuments extends Listenable<SourceDocumentsEvents> {
  /** Those that are open. */
  readonly all: readonly SourceDocument[];
  find(path: string): SourceDocument | undefined;
  /** Reads a file with no tab. It stays open until the result is disposed. */
  open(path: string): Promise<Registration & { readonly document: SourceDocument }>;
  /**
   * Makes edits in any files, as one step of Undo. Edits of one file that has a tab stay unsaved.
   * Otherwise each file that had no unsaved edits is saved. `label` is for messages: "the rename".
   */
  edit(edits: readonly TextEdit[], label?: string): Promise<void>;
  /** Follows its line through edits and renames. The file need not be open. */
  markLine(path: string, line: number, decoration: LineDecoration): LineMark;
  markRange(path: string, range: TextRange, decoration?: RangeDecoration): RangeMark;
}

/** Keeps a document open. The last one to go closes it, unless that would lose edits. */
export interface DocumentReference {
  readonly document: TextDocument;
  dispose(): void;
  /** `dispose`, for when the user has agreed to lose the edits. */
  discard(): void;
}

export interface AcquireOptions {
  /** A file that does not exist is a new one rather than an error. */
  readonly create?: boolean;
  /** The encoding that the user chose for it. */
  readonly encoding?: string;
  /** For a reference that is a tab. */
  readonly view?: DocumentView;
  /** Puts a text of the caller's own in the buffer. Where the file differs, that is an edit. */
  readonly fill?: (document: TextDocument) => Promise<void>;
}

export interface CreateOptions extends Pick<AcquireOptions, "view" | "fill"> {
  /** Makes it a file that has no name yet. Without this it is no file, and is not announced. */
  readonly untitled?: { readonly id: string; readonly title: string };
}

/** Each is emitted once, however many tabs and windows show the document. */
export interface DocumentsEvents {
  /** Its text is there, with any edits that an earlier session left. */
  open: TextDocument;
  change: BufferChange & { readonly document: TextDocument };
  save: TextDocument;
  write: FileWrite;
  rename: { readonly document: TextDocument; readonly oldPath: string | undefined };
  close: TextDocument;
  /** It has unsaved edits, and no tab. A window claims it by opening one. */
  orphan: TextDocument;
}

export interface EditFilesOptions {
  /** For messages, such as "the replacement". */
  readonly label: string;
  /** Whose undo takes it back. */
  readonly author: Author;
  readonly signal?: AbortSignal;
  /** Saves a document that has a tab, as the Save command would. */
  save(document: TextDocument): Promise<boolean>;
}

/** An edit of many files. Undoing it in one of them undoes it in all. */
export interface FilesEdit {
  /** The paths of the files that it changed. */
  readonly changed: readonly string[];
  /** A sentence for each file that was left as it was. */
  readonly failures: readonly string[];
  /** False where the files were too large to keep for an undo. */
  readonly canUndo: boolean;
  undo(): Promise<void>;
  redo(): Promise<void>;
}

/** A file's text, version and marks exist once, with or without a tab. */
export interface Documents
  extends Listenable<DocumentsEvents>, Pick<SourceDocuments, "edit" | "markLine" | "markRange"> {
  /** Those that are open. */
  readonly all: readonly TextDocument[];
  readonly marks: LineMarks;
  readonly cursors: Cursors;
  /** Also one that is still loading. */
  find(path: string): TextDocument | undefined;
  findUntitled(id: string): TextDocument | undefined;
  /** Resolves once the text is there and agrees with the disk. */
  open(path: string, options?: AcquireOptions): Promise<DocumentReference>;
  /** Gives the document at once. Await its `loaded`, then see whether it has an `aliasOf`. */
  acquire(path: string, options?: AcquireOptions): DocumentReference;
  create(options?: CreateOptions): DocumentReference;
  retain(document: TextDocument, view?: DocumentView): DocumentReference;
  /** What `.editorconfig` asks of a document's file, or of one that it is about to become. */
  conventionsOf(document: TextDocument, path?: string): Promise<Properties>;
  /** `amend` may edit a file that has been read, before cursors and marks are placed in it. */
  beforeOpen(amend: (document: TextDocument) => Promise<void>): Registration;
  /**
   * Runs `act`, which moves a file or a folder, and has documents and marks follow. With no `to`
   * it deletes one, and the documents that have no edits close.
   */
  move(from: string, to: string | undefined, act: () => Promise<void>): Promise<void>;
  /** Each file is changed whole or not at all. One that had no unsaved edits is saved. */
  editFiles(
    paths: readonly string[],
    changesFor: (document: TextDocument, path: string) => ChangeSpec,
    options: EditFilesOptions,
  ): Promise<FilesEdit>;
}

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    documents: Documents;
  }
}
