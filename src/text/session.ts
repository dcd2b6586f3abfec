import {
  Compartment,
  EditorSelection,
  EditorState,
  Transaction,
  type Line,
  type Text,
} from "@codemirror/state";
import type { Disposable } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { UserError } from "../base/errors.ts";
import { clamp } from "../base/values.ts";
import type { Author, BufferChange, TextBuffer } from "./buffer.ts";
import { snapToGrapheme } from "./cells.ts";
import type { EditCommand, CommandTarget } from "./commands/command.ts";
import { mark } from "./commands/selection.ts";
import { addedPairs } from "./commands/typing.ts";
import { folds } from "./folds.ts";
import { TextLayout, type VisualRow } from "./layout.ts";
import { DEFAULT_OPTIONS, editorOptions, optionsOf, type EditorOptions } from "./options.ts";
import { highlighter } from "./syntax/highlighter.ts";
import type { UndoDirection } from "./undo-stack.ts";

/** Edits that join the one before when they are of its kind and start where it ended. */
const RUNS = new Set(["input.type", "input.burst", "delete.backward", "delete.forward"]);

/** The rows kept in sight beyond the cursor. */
const SCROLL_MARGIN = 2;

const configuration = new Compartment();

/** One tab's view of a buffer: its cursors, folds and scrolling. */
export class EditSession
  extends Emitter<{ update: Transaction | undefined }>
  implements CommandTarget, Disposable
{
  /** Edits that follow each other while this has one value undo as one, whatever they are. */
  group: unknown;
  /** For a keymap whose cursor is not at the selection's head, as in Vim's visual mode. */
  placeCaret: (() => number | undefined) | undefined;
  /** Refuses every edit of its own. It still follows the buffer. */
  readOnly = false;
  #state: EditorState;
  #layout: TextLayout | undefined;
  #width = 80;
  #height = 24;
  /** A position in the first row on screen. */
  #top = 0;
  #left = 0;
  #wholeLine: number | undefined;
  /** Scrolling to the cursor waits until someone looks, by when the size is known. */
  #pendingReveal: "nearest" | "jump" | undefined;
  #run: { kind: string; selection: EditorSelection; endsInSpace: boolean } | undefined;
  readonly #subscription: Disposable;

  constructor(
    readonly buffer: TextBuffer,
    options: Partial<EditorOptions> = {},
    /** Whose history has this session's edits. The buffer's current author, unless given. */
    readonly author?: Author,
  ) {
    super();
    this.#state = createState(buffer.text, { ...DEFAULT_OPTIONS, ...options });
    this.#subscription = buffer.on("change", (change) => this.#follow(change));
  }

  get state(): EditorState {
    return this.#state;
  }

  get options(): EditorOptions {
    return optionsOf(this.#state);
  }

  get layout(): TextLayout {
    return (this.#layout ??= new TextLayout(this.#state, this.#width, this.#isWhole));
  }

  /**
   * Has one line, counted from 1, wrap though the others do not.
   * @internal
   */
  keepWhole(lineNumber: number | undefined): void {
    if (lineNumber === this.#wholeLine) return;
    if (this.#showsCursor()) this.#pendingReveal ??= "jump";
    [this.#wholeLine, this.#layout] = [lineNumber, undefined];
  }

  readonly #isWhole = ({ number }: Line): boolean => number === this.#wholeLine;

  /** Where the cursor is shown. */
  get caret(): number {
    return this.placeCaret?.() ?? this.#state.selection.main.head;
  }

  get width(): number {
    return this.#width;
  }

  get height(): number {
    return this.#height;
  }

  /** The first row on screen, and how many columns are off it to the left. */
  get scroll(): { top: VisualRow; left: number } {
    this.#reveal();
    return { top: this.layout.rowAt(this.#top), left: this.#left };
  }

  get visibleRows(): VisualRow[] {
    return this.layout.rowsFrom(this.scroll.top, this.#height);
  }

  readonly dispatch = (transaction: Transaction): void => {
    if (transaction.startState !== this.#state) {
      throw new RangeError("A transaction must start from the session's current state.");
    }
    if (transaction.docChanged) this.#requireWritable();
    this.#adopt(transaction);
    if (transaction.docChanged) {
      this.buffer.edit(transaction.changes, {
        author: this.author,
        origin: this,
        result: transaction.newDoc,
        group: this.#groupOf(transaction),
        selectionBefore: transaction.startState.selection,
        selectionAfter: transaction.newSelection,
      });
    } else if (transaction.selection) {
      this.#run = undefined;
    }
    this.emit("update", transaction);
  };

  run(command: EditCommand): boolean {
    return command(this);
  }

  /** Takes back this author's last edit, and puts the cursors where it was. */
  undo(): boolean {
    return this.#replay("undo");
  }

  redo(): boolean {
    return this.#replay("redo");
  }

  configure(changed: Partial<EditorOptions>): void {
    const options = editorOptions.of({ ...this.options, ...changed });
    if (changed.wrap !== undefined && changed.wrap !== this.options.wrap) {
      if (this.#showsCursor()) this.#pendingReveal ??= "nearest";
      this.#left = 0;
    }
    this.dispatch(this.#state.update({ effects: configuration.reconfigure(options) }));
  }

  resize(width: number, height: number): void {
    if (width === this.#width && height === this.#height) return;
    if (this.#showsCursor()) this.#pendingReveal ??= "nearest";
    [this.#width, this.#height] = [width, height];
    this.#layout = undefined;
  }

  /** A "jump" scrolls only for a cursor that is off the screen, and then a third of the way down. */
  revealCursor(where: "nearest" | "jump" = "nearest"): void {
    if (this.#pendingReveal !== "jump") this.#pendingReveal = where;
    this.emit("update", undefined);
  }

  /** Puts the row that holds `pos` at the top. */
  scrollTo(pos: number): void {
    this.#pendingReveal = undefined;
    this.#top = clamp(pos, 0, this.#state.doc.length);
    this.emit("update", undefined);
  }

  /** Stops once the last row is at the bottom. */
  scrollBy(rows: number): void {
    const { top } = this.scroll;
    const wanted = this.layout.move(top, rows).from;
    this.scrollTo(Math.min(wanted, Math.max(top.from, this.#lowestTop())));
  }

  dispose(): void {
    this.#subscription.dispose();
  }

  #requireWritable(): void {
    if (this.readOnly) throw new UserError("This tab is read-only.");
  }

  #replay(direction: UndoDirection): boolean {
    this.#requireWritable();
    const listener = this.buffer.once("change", ({ changes, selection }) => {
      let anchor = 0;
      changes.iterChangedRanges((_from, _to, _start, end) => (anchor = end));
      this.dispatch(this.#state.update({ selection: selection ?? { anchor } }));
      this.revealCursor("jump");
    });
    const moved = this.buffer.historyOf(this.author)[direction]();
    listener.dispose();
    return moved;
  }

  #adopt(transaction: Transaction): void {
    this.#state = transaction.state;
    this.#layout = undefined;
    this.#top = transaction.changes.mapPos(this.#top, -1);
    if (transaction.scrollIntoView) this.#pendingReveal ??= "nearest";
  }

  /** Takes in what another tab, an undo or a reload did to the buffer. */
  #follow({ changes, origin, cause, before }: BufferChange): void {
    if (origin === this) return;
    // A word that is being typed stays one step while somebody types elsewhere.
    if (this.#run && cause === "edit") this.#run.selection = this.#run.selection.map(changes);
    else this.#run = undefined;
    if (cause === "load") return this.#reload(before);
    const transaction = this.#state.update({ changes, annotations: Transaction.remote.of(true) });
    this.#adopt(transaction);
    this.emit("update", transaction);
  }

  #reload(before: Text): void {
    const { text } = this.buffer;
    const samePlace = (pos: number): number => {
      const old = before.lineAt(pos);
      const line = text.line(Math.min(old.number, text.lines));
      return line.from + snapToGrapheme(line.text, Math.min(line.length, pos - old.from));
    };
    const cursor = samePlace(this.#state.selection.main.head);
    this.#top = samePlace(this.#top);
    this.#state = createState(text, this.options, cursor);
    this.#layout = undefined;
    this.emit("update", undefined);
  }

  /** A run of typing undoes a word at a time, as in Cloud9. */
  #groupOf(transaction: Transaction): unknown {
    const kind = transaction.annotation(Transaction.userEvent) ?? "";
    const { newDoc, newSelection: selection, startState } = transaction;
    const { head } = selection.main;
    const endsInSpace = kind === "input.type" && /\s/.test(newDoc.sliceString(head - 1, head));
    const run = this.#run;
    const continues =
      run?.kind === kind &&
      run.selection.eq(startState.selection) &&
      (run.endsInSpace || !endsInSpace);
    if (continues) Object.assign(run, { selection, endsInSpace });
    else this.#run = RUNS.has(kind) ? { kind, selection, endsInSpace } : undefined;
    return this.group ?? this.#run;
  }

  #lowestTop(): number {
    return this.layout.move(this.layout.rowAt(this.#state.doc.length), 1 - this.#height).from;
  }

  #showsCursor(): boolean {
    const { layout } = this;
    const top = layout.rowAt(this.#top);
    const { from } = layout.rowAt(this.caret);
    return top.from <= from && from <= layout.move(top, this.#height - 1).from;
  }

  #reveal(): void {
    const where = this.#pendingReveal;
    if (!where) return;
    this.#pendingReveal = undefined;
    const { layout } = this;
    const head = this.caret;
    const row = layout.rowAt(head);
    if (where === "nearest") this.#keepInSight(row);
    else if (!this.#showsCursor()) {
      const above = layout.move(row, -Math.floor((this.#height - 1) / 3));
      this.#top = Math.min(above.from, this.#lowestTop());
    }
    if (this.#isWhole(row.line)) {
      const highest = layout.move(layout.rowAt(row.line.to), 1 - this.#height).from;
      this.#top = Math.max(this.#top, Math.min(highest, row.from));
    }
    this.#revealColumn(layout.wraps(row.line) ? 0 : layout.xOf(row, head));
  }

  #keepInSight(row: VisualRow): void {
    const { layout } = this;
    const margin = Math.min(SCROLL_MARGIN, Math.floor((this.#height - 1) / 3));
    const highest = layout.move(layout.move(row, margin), 1 - this.#height).from;
    const lowest = layout.move(row, -margin).from;
    const way = this.#top < highest ? 1 : this.#top > lowest ? -1 : 0;
    if (way === 0) return;
    const stepped = layout.move(layout.rowAt(this.#top), way * this.options.scrollStep).from;
    this.#top = clamp(Math.min(stepped, this.#lowestTop()), highest, lowest);
  }

  /** Jumps by a third of the width: each step sideways sends the whole screen again. */
  #revealColumn(x: number): void {
    const step = Math.floor(this.#width / 3);
    if (x < this.#width - step) this.#left = 0;
    else if (x < this.#left) this.#left = Math.max(0, x - step);
    else if (x >= this.#left + this.#width) this.#left = x + step - this.#width + 1;
  }
}

/** A range inside text that is replaced comes out of CodeMirror's mapping with its ends crossed. */
const uprightRanges = EditorState.transactionFilter.of((transaction) => {
  const { ranges, mainIndex } = transaction.newSelection;
  if (ranges.every(({ from, to }) => from <= to)) return transaction;
  const upright = ranges.map(({ anchor, head }) => EditorSelection.range(anchor, head));
  return [transaction, { selection: EditorSelection.create(upright, mainIndex), sequential: true }];
});

function createState(doc: Text, options: EditorOptions, cursor = 0): EditorState {
  return EditorState.create({
    doc,
    selection: EditorSelection.single(cursor),
    extensions: [
      configuration.of(editorOptions.of(options)),
      EditorState.allowMultipleSelections.of(true),
      // A carriage return that the file's decoder left in is a character like any other.
      EditorState.lineSeparator.of("\n"),
      [highlighter, folds, mark, addedPairs, uprightRanges],
    ],
  });
}
