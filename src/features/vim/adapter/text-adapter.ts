import { EditorSelection, type ChangeSet, type Text, type Transaction } from "@codemirror/state";
import type { CM5RangeInterface as Range, vimState } from "@replit/codemirror-vim-core";
import { Owner } from "../../../base/disposable.ts";
import { Emitter } from "../../../base/emitter.ts";
import { UserError } from "../../../base/errors.ts";
import { clamp } from "../../../base/values.ts";
import type { Command } from "../../../text/commands/command.ts";
import type { EditSession } from "../../../text/session.ts";
import { Bookmarks, type Bookmark } from "./bookmarks.ts";
import { Budget } from "./budget.ts";
import { Draft } from "./draft.ts";
import { offsetOf, Pos, posOf, snap, spanOf } from "./positions.ts";

/** How much one command may lengthen the text, so that a stray count cannot fill the memory. */
const MAX_GROWTH = 128 * 2 ** 20;

type Handler = (...args: unknown[]) => void;

interface Operation {
  isVimOp?: boolean;
  readonly budget: Budget;
  draft: Draft;
  movedCursor: boolean;
  /** Puts the bookmarks back, for when the draft is dropped. */
  rollBack: () => void;
  readonly afterwards: (() => void)[];
}

/** The text and selection of a session, under the names that CodeMirror 5 gave them. */
export class TextAdapter extends Owner {
  readonly state: { vim?: vimState | null; overwrite?: boolean } = {};
  readonly events = new Emitter<{
    /** Any change, as soon as it is made. */
    edit: ChangeSet;
    /** The mouse, a key that Vim left alone, a command or another tab did this. */
    outside: Transaction;
  }>();
  curOp: Operation | undefined;
  readonly #handlers = new Map<string, Set<Handler>>();
  readonly #bookmarks = new Bookmarks(() => this.doc);
  #lastEditEnd = 0;
  #committing = false;

  constructor(readonly session: EditSession) {
    super();
    this.own(
      session.on("update", (transaction) => {
        if (!transaction || this.#committing) return;
        if (transaction.docChanged) this.#follow(transaction.changes);
        if (!this.curOp) this.events.emit("outside", transaction);
      }),
    );
  }

  /** Every loop in the engine comes through here, so this is where a runaway is stopped. */
  get draft(): Draft {
    this.checkTime();
    return this.curOp?.draft ?? this.#newDraft();
  }

  get doc(): Text {
    return this.curOp ? this.draft.doc : this.session.state.doc;
  }

  checkTime(): void {
    this.curOp?.budget.check();
  }

  operation<T>(work: () => T): T {
    if (this.curOp) return work();
    const operation: Operation = (this.curOp = {
      budget: new Budget(),
      draft: this.#newDraft(),
      movedCursor: false,
      rollBack: this.#bookmarks.checkpoint(),
      afterwards: [],
    });
    try {
      const result = work();
      if (operation.movedCursor) this.signal("cursorActivity", this);
      this.#commit(operation);
      this.curOp = undefined;
      for (const step of operation.afterwards) step();
      return result;
    } catch (error) {
      operation.rollBack();
      throw error;
    } finally {
      this.curOp = undefined;
    }
  }

  /** Runs `step` once the session has the text that the command made. */
  afterwards(step: () => void): void {
    if (this.curOp) this.curOp.afterwards.push(step);
    else step();
  }

  /** For what a draft cannot hold, such as history and folds. */
  onSession(act: (session: EditSession) => void): void {
    const operation = this.curOp;
    if (operation) this.#commit(operation);
    act(this.session);
    if (!operation) return;
    operation.draft = this.#newDraft();
    operation.rollBack = this.#bookmarks.checkpoint();
  }

  run(command: Command): void {
    this.#change((draft) => draft.run(command));
  }

  on(type: string, handler: Handler): void {
    this.#handlers.set(type, (this.#handlers.get(type) ?? new Set()).add(handler));
  }

  off(type: string, handler: Handler): void {
    this.#handlers.get(type)?.delete(handler);
  }

  signal(type: string, ...args: unknown[]): void {
    for (const handler of [...(this.#handlers.get(type) ?? [])]) handler(...args);
  }

  firstLine(): number {
    return 0;
  }

  lastLine(): number {
    return this.doc.lines - 1;
  }

  lineCount(): number {
    return this.doc.lines;
  }

  getLine(line: number): string {
    const { doc } = this;
    return line >= 0 && line < doc.lines ? doc.line(line + 1).text : "";
  }

  getRange(one: Pos, other: Pos): string {
    const { from, to } = spanOf(this.doc, one, other);
    return this.doc.sliceString(from, to);
  }

  indexFromPos(pos: Pos): number {
    return offsetOf(this.doc, pos);
  }

  posFromIndex(offset: number): Pos {
    return posOf(this.doc, offset);
  }

  clipPos(pos: Pos): Pos {
    return this.posFromIndex(this.indexFromPos(pos));
  }

  getCursor(end: "head" | "anchor" | "start" | "end" = "head"): Pos {
    const { head, anchor, from, to } = this.draft.selection.main;
    return this.posFromIndex({ head, anchor, start: from, end: to }[end]);
  }

  listSelections(): Range[] {
    return this.draft.selection.ranges.map(({ anchor, head }) => ({
      anchor: this.posFromIndex(anchor),
      head: this.posFromIndex(head),
    }));
  }

  somethingSelected(): boolean {
    return this.draft.selection.ranges.some(({ empty }) => !empty);
  }

  getSelections(): string[] {
    return this.draft.selection.ranges.map(({ from, to }) => this.doc.sliceString(from, to));
  }

  getSelection(): string {
    return this.getSelections().join("\n");
  }

  setCursor(line: Pos | number, ch = 0): void {
    const pos = typeof line === "number" ? new Pos(line, ch) : line;
    this.setSelection(pos, pos);
  }

  setSelection(anchor: Pos, head: Pos): void {
    this.setSelections([{ anchor, head }]);
  }

  setSelections(wanted: readonly Range[], primary = 0): void {
    const { doc } = this;
    const ranges = wanted.map((range) => {
      const [anchor, head] = [offsetOf(doc, range.anchor), offsetOf(doc, range.head)];
      return anchor === head
        ? EditorSelection.cursor(snap(doc, head, Boolean(this.state.vim?.insertMode)))
        : EditorSelection.range(snap(doc, anchor, anchor > head), snap(doc, head, head > anchor));
    });
    const selection = EditorSelection.create(ranges, clamp(primary, 0, ranges.length - 1));
    this.#change((draft) => (draft.selection = selection));
  }

  replaceRange(insert: string, one: Pos, other = one): void {
    this.#checkGrowth(insert.length);
    this.#change((draft) => draft.edit({ ...spanOf(draft.doc, one, other), insert }));
    this.#announce(insert);
  }

  replaceSelection(text: string): void {
    this.replaceSelections(this.draft.selection.ranges.map(() => text));
  }

  replaceSelections(texts: ArrayLike<string>): void {
    const { ranges, mainIndex } = this.draft.selection;
    const edits = ranges.map(({ from, to }, index) => ({ from, to, insert: texts[index] ?? "" }));
    let growth = 0;
    const cursors = edits.map(({ from, to, insert }) => {
      growth += insert.length - (to - from);
      return EditorSelection.cursor(to + growth);
    });
    this.#checkGrowth(growth);
    this.#change((draft) => {
      draft.edit(edits);
      draft.selection = EditorSelection.create(cursors, mainIndex);
    });
    for (const { insert } of edits) this.#announce(insert);
  }

  setBookmark(pos: Pos, options?: { insertLeft: boolean }): Bookmark {
    return this.#bookmarks.add(this.indexFromPos(pos), options?.insertLeft ? 1 : -1);
  }

  getLineHandle(line: number): Bookmark {
    return this.setBookmark(new Pos(line, 0), { insertLeft: true });
  }

  getLineNumber(handle: Bookmark): number | undefined {
    return handle.find()?.line;
  }

  getLastEditEnd(): Pos {
    return this.posFromIndex(this.#lastEditEnd);
  }

  #newDraft(): Draft {
    return new Draft(this.session, (changes) => this.#follow(changes));
  }

  #change(act: (draft: Draft) => unknown): void {
    this.operation(() => {
      act(this.draft);
      this.curOp!.movedCursor = true;
    });
  }

  #commit({ draft }: Operation): void {
    this.#committing = true;
    try {
      draft.commit();
    } finally {
      this.#committing = false;
    }
  }

  #follow(changes: ChangeSet): void {
    this.#bookmarks.map(changes);
    changes.iterChangedRanges((_from, _to, _start, end) => (this.#lastEditEnd = end));
    this.events.emit("edit", changes);
  }

  /** In insert mode the engine listens, to repeat what went in. */
  #announce(text: string): void {
    this.signal("change", this, { text: [text] });
  }

  #checkGrowth(added: number): void {
    if (this.doc.length + added - this.session.state.doc.length <= MAX_GROWTH) return;
    throw new UserError("That would add more than 128 MB of text.", {
      hint: "Use a smaller count.",
    });
  }
}
