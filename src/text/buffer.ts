import {
  ChangeSet,
  Text,
  type ChangeDesc,
  type ChangeSpec,
  type EditorSelection,
} from "@codemirror/state";
import { cached } from "../base/async.ts";
import { Emitter } from "../base/emitter.ts";
import { UndoManager, type UndoTarget } from "./undo-manager.ts";
import { Revision, type RebasedStep, type UndoDirection, type UndoLink } from "./undo-stack.ts";

/** Whoever has an undo history of their own: a window. Authors are compared by identity. */
export type Author = object;

export interface BufferChange {
  readonly changes: ChangeSet;
  readonly before: Text;
  readonly cause: "edit" | "undo" | "redo" | "load";
  /** The view that made the edit, so that it can tell its own from another's. */
  readonly origin?: unknown;
  /** Where the cursors were, after an undo or redo. */
  readonly selection?: EditorSelection;
}

export interface EditOptions {
  /** The buffer's current author, unless given. */
  readonly author?: Author;
  readonly origin?: unknown;
  readonly selectionBefore?: EditorSelection;
  readonly selectionAfter?: EditorSelection;
  /** Edits that follow each other with the same group, compared by identity, undo as one. */
  readonly group?: unknown;
  readonly link?: UndoLink;
  /** The text after the edit, from a caller that has already worked it out. */
  readonly result?: Text;
}

/** How the buffer came to its present revision. */
export interface RevisionChange {
  readonly former: Revision;
  readonly changes?: ChangeDesc;
  /** For an undo or a redo. */
  readonly replayed?: RebasedStep;
}

interface BufferEvents {
  /** Comes first, for what is kept by revision. */
  revision: RevisionChange;
  change: BufferChange;
  /** Comes last. `changed`, or what can be undone, may be different now. */
  history: void;
}

const SOLE_AUTHOR: Author = {};

/** The text of one document, with a history for each of its authors. Lines end in `\n`. */
export class TextBuffer extends Emitter<BufferEvents> implements UndoTarget {
  readonly #histories = new Map<Author, UndoManager>();
  #text = Text.empty;
  #version = 0;
  #revision = new Revision();
  #saved: Revision | undefined = this.#revision;

  /** `currentAuthor` is the author of the edits that name none. */
  constructor(private readonly currentAuthor: () => Author = () => SOLE_AUTHOR) {
    super();
  }

  get text(): Text {
    return this.#text;
  }

  /** Goes up with every change of the text, an undo too. */
  get version(): number {
    return this.#version;
  }

  get revision(): Revision {
    return this.#revision;
  }

  /** Whether there is anything to save. */
  get changed(): boolean {
    return this.#revision !== this.#saved;
  }

  /** The current author's. */
  get undoManager(): UndoManager {
    return this.historyOf(this.currentAuthor());
  }

  historyOf(author: Author = this.currentAuthor()): UndoManager {
    return cached(this.#histories, author, () => new UndoManager(this));
  }

  /** Their edits stay, and can no longer be undone. */
  forgetAuthor(author: Author): void {
    this.#histories.delete(author);
  }

  forgetHistory(): void {
    for (const history of this.#histories.values()) history.clear();
    this.markSaved(this.#revision);
  }

  /** @internal */
  get savedRevision(): Revision | undefined {
    return this.#saved;
  }

  /** With `undefined`, no state that the buffer has had is the saved one. */
  markSaved(revision: Revision | undefined): void {
    this.#saved = revision;
    this.#announceHistory();
  }

  /** Replaces everything, history included. */
  load(text: Text): void {
    const { length } = this.#text;
    const changes = ChangeSet.of({ from: 0, to: length, insert: text }, length);
    for (const history of this.#histories.values()) history.clear();
    this.#saved = new Revision();
    this.#commit({ changes, cause: "load" }, this.#saved, text);
  }

  edit(spec: ChangeSpec, options: EditOptions = {}): void {
    const { author, origin, group, link, selectionBefore, selectionAfter } = options;
    const changes = ChangeSet.of(spec, this.#text.length, "\n");
    if (changes.empty) return;
    const history = this.historyOf(author);
    const revision = new Revision();
    history.record({
      changes: changes.invert(this.#text),
      from: revision,
      to: this.#revision,
      selectionBefore: selectionAfter,
      selectionAfter: selectionBefore,
      group,
      link,
    });
    this.#mapOthers(history, changes);
    this.#commit({ changes, origin, cause: "edit" }, revision, options.result);
  }

  /** @internal */
  advance(revision: Revision, replayed?: RebasedStep): void {
    const former = this.#revision;
    this.#revision = revision;
    this.emit("revision", { former, replayed });
    this.#announceHistory();
  }

  /** @internal */
  replay(by: UndoManager, cause: UndoDirection, replayed: RebasedStep, revision: Revision): void {
    const { step, changes, offset } = replayed;
    if (changes.empty) return this.advance(revision, replayed);
    const selection = offset ? step.selectionAfter?.map(offset) : step.selectionAfter;
    this.#mapOthers(by, changes);
    this.#commit({ changes, selection, cause }, revision, undefined, replayed);
  }

  #mapOthers(own: UndoManager, changes: ChangeSet): void {
    for (const history of this.#histories.values()) if (history !== own) history.map(changes.desc);
  }

  #commit(
    change: Omit<BufferChange, "before">,
    revision: Revision,
    text = change.changes.apply(this.#text),
    replayed?: RebasedStep,
  ): void {
    const [before, former] = [this.#text, this.#revision];
    this.#text = text;
    this.#revision = revision;
    this.#version++;
    this.emit("revision", { former, changes: change.changes.desc, replayed });
    this.emit("change", { ...change, before });
    this.#announceHistory();
  }

  #announceHistory(): void {
    this.emit("history");
    for (const history of this.#histories.values()) history.emit("change");
  }
}
