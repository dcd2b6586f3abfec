import { ChangeSet, Text, type ChangeSpec, type EditorSelection } from "@codemirror/state";
import { Emitter } from "../base/emitter.ts";
import { UndoManager, type UndoItem } from "./undo-manager.ts";

export interface BufferChange {
  readonly changes: ChangeSet;
  readonly before: Text;
  readonly cause: "edit" | "undo" | "redo" | "load";
  /** Whoever made the edit, so that a view can tell its own from another's. */
  readonly origin?: unknown;
  /** Where the cursors were, after an undo or redo. */
  readonly selection?: EditorSelection;
}

export interface EditOptions {
  readonly origin?: unknown;
  readonly selectionBefore?: EditorSelection;
  readonly selectionAfter?: EditorSelection;
  /** Edits that follow each other with the same group, compared by identity, undo as one. */
  readonly group?: unknown;
  /** The text after the edit, from a caller that has already worked it out. */
  readonly result?: Text;
}

interface Step {
  changes: ChangeSet;
  selection: EditorSelection | undefined;
}

class TextEdit implements UndoItem {
  constructor(
    readonly group: unknown,
    readonly forward: Step,
    readonly backward: Step,
    private readonly replay: (step: Step, cause: "undo" | "redo") => void,
  ) {}

  undo(): void {
    this.replay(this.backward, "undo");
  }

  redo(): void {
    this.replay(this.forward, "redo");
  }
}

/** The text of one file and its history, shared by every tab that shows it. Lines end in `\n`. */
export class TextBuffer extends Emitter<{ change: BufferChange }> {
  readonly undoManager = new UndoManager();
  #text = Text.empty;

  get text(): Text {
    return this.#text;
  }

  /** Whether there is anything to save. */
  get changed(): boolean {
    return !this.undoManager.isAtBookmark();
  }

  /** Replaces everything, history included. */
  load(text: Text): void {
    const { length } = this.#text;
    const changes = ChangeSet.of({ from: 0, to: length, insert: text }, length);
    this.#apply({ changes }, "load", text);
    this.undoManager.reset();
  }

  edit(spec: ChangeSpec, options: EditOptions = {}): void {
    const { origin, group, selectionBefore, selectionAfter } = options;
    const changes = ChangeSet.of(spec, this.#text.length, "\n");
    if (changes.empty) return;
    const inverse = changes.invert(this.#text);
    const open = this.undoManager.openItem;
    if (group !== undefined && open instanceof TextEdit && open.group === group) {
      open.forward.changes = open.forward.changes.compose(changes);
      open.forward.selection = selectionAfter;
      open.backward.changes = inverse.compose(open.backward.changes);
    } else {
      const forward = { changes, selection: selectionAfter };
      const backward = { changes: inverse, selection: selectionBefore };
      this.undoManager.add(new TextEdit(group, forward, backward, this.#apply));
    }
    this.#apply({ changes, origin }, "edit", options.result);
  }

  readonly #apply = (
    change: Omit<BufferChange, "before" | "cause">,
    cause: BufferChange["cause"],
    result = change.changes.apply(this.#text),
  ): void => {
    const before = this.#text;
    this.#text = result;
    this.emit("change", { ...change, before, cause });
  };
}
