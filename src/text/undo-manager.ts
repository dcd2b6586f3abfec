import { ChangeSet, type ChangeDesc, type Text } from "@codemirror/state";
import { Emitter } from "../base/emitter.ts";
import {
  Revision,
  UndoStack,
  type RebasedStep,
  type UndoDirection,
  type UndoItem,
  type UndoLink,
  type UndoStep,
} from "./undo-stack.ts";

type RestoredStep = Pick<UndoStep, "changes" | "item">;

/** What a history needs of its buffer. */
export interface UndoTarget {
  readonly text: Text;
  readonly revision: Revision;
  readonly changed: boolean;
  markSaved(revision: Revision | undefined): void;
  forgetHistory(): void;
  /**
   * Moves to another revision of the same text.
   * @internal
   */
  advance(revision: Revision): void;
  /** @internal */
  replay(by: UndoManager, direction: UndoDirection, step: RebasedStep, revision: Revision): void;
}

/** One author's history of a buffer. Undo takes back their own edits, and leaves those of others. */
export class UndoManager extends Emitter<{ change: void }> {
  readonly #stacks = { undo: new UndoStack(), redo: new UndoStack() };

  /** @internal */
  constructor(private readonly buffer: UndoTarget) {
    super();
  }

  get length(): number {
    return this.#stacks.undo.length + this.#stacks.redo.length;
  }

  /** The index of the last step done, or -1. */
  get position(): number {
    return this.#stacks.undo.length - 1;
  }

  /** Records a step that has already been carried out. */
  add(item: UndoItem): void {
    const { text, revision: to } = this.buffer;
    const from = new Revision();
    this.record({ changes: ChangeSet.empty(text.length), from, to, item });
    this.buffer.advance(from);
  }

  canUndo(): boolean {
    return this.#stacks.undo.length > 0;
  }

  canRedo(): boolean {
    return this.#stacks.redo.length > 0;
  }

  undo(): boolean {
    return this.#replayLatest("undo");
  }

  redo(): boolean {
    return this.#replayLatest("redo");
  }

  /** Marks the state after the step at `position` as the saved one. Below -1, none is. */
  bookmark(position = this.position): void {
    const { undo, redo } = this.#stacks;
    const ahead = position - this.position;
    const step = ahead > 0 ? redo.at(-ahead) : position >= -1 ? undo.at(ahead) : undefined;
    this.buffer.markSaved(ahead === 0 ? this.buffer.revision : step?.to);
  }

  isAtBookmark(): boolean {
    return !this.buffer.changed;
  }

  /** Forgets every author's steps, and marks the present state as the saved one. */
  reset(): void {
    this.buffer.forgetHistory();
  }

  /**
   * Takes the inverse of an edit that this author is about to make.
   * @internal
   */
  record(step: UndoStep): void {
    const { undo, redo } = this.#stacks;
    // A step that ends at the saved state stays as it is, so that undo can return there.
    const canGrow = step.group !== undefined && redo.length === 0 && this.buffer.changed;
    redo.clear();
    if (!canGrow || undo.at(-1)?.group !== step.group) return undo.push(step);
    const { step: former, changes, offset } = undo.take(undo.length - 1, this.buffer.revision);
    undo.push({
      ...step,
      changes: step.changes.compose(changes),
      to: offset ? undefined : former.to,
      selectionAfter: offset ? former.selectionAfter?.map(offset) : former.selectionAfter,
    });
  }

  /**
   * Notes another author's edit.
   * @internal
   */
  map(changes: ChangeDesc): void {
    this.#stacks.undo.map(changes);
    this.#stacks.redo.map(changes);
  }

  /**
   * From the oldest step that is done to the last that can be redone.
   * @internal
   */
  get steps(): UndoStep[] {
    const { undo, redo } = this.#stacks;
    const stepAt = (index: number): UndoStep | undefined =>
      index < undo.length ? undo.at(index) : redo.at(undo.length - index - 1);
    return Array.from({ length: this.length }, (_, index) => stepAt(index)!);
  }

  /**
   * The `position` at which the buffer has that revision, if these steps lead to it.
   * @internal
   */
  positionOf(revision: Revision | undefined): number | undefined {
    if (revision === this.buffer.revision) return this.position;
    const index = revision ? this.steps.findIndex(({ to }) => to === revision) : -1;
    if (index < 0) return undefined;
    return index > this.position ? index : index - 1;
  }

  /**
   * Replaces the steps. Each list leads away from the present text.
   * @internal
   */
  restore(...lists: [undo: RestoredStep[], redo: RestoredStep[]]): void {
    this.clear();
    [this.#stacks.undo, this.#stacks.redo].forEach((stack, index) => {
      let from = this.buffer.revision;
      const steps = lists[index]!.map((step) => ({ ...step, from, to: (from = new Revision()) }));
      for (const step of steps.reverse()) stack.push(step);
    });
  }

  /** @internal */
  forget(direction: UndoDirection): void {
    this.#stacks[direction].clear();
    this.emit("change");
  }

  /** @internal */
  clear(): void {
    this.#stacks.undo.clear();
    this.#stacks.redo.clear();
  }

  /**
   * Undoes or redoes the step that has `link`, whatever came after it. False where there is none.
   * @internal
   */
  replayLinked(direction: UndoDirection, link: UndoLink): boolean {
    const index = this.#stacks[direction].indexOf(link);
    if (index >= 0) {
      this.#apply(direction, this.#stacks[direction].take(index, this.buffer.revision));
    }
    return index >= 0;
  }

  #replayLatest(direction: UndoDirection): boolean {
    const stack = this.#stacks[direction];
    const wasSaved = !this.buffer.changed;
    while (stack.length > 0) {
      const rebased = stack.take(stack.length - 1, this.buffer.revision);
      const { item, link } = rebased.step;
      // Others have deleted all that this step typed.
      if (rebased.offset && rebased.changes.empty && !item && !link) continue;
      this.#apply(direction, rebased);
      link?.(direction, wasSaved);
      return true;
    }
    return false;
  }

  #apply(direction: UndoDirection, rebased: RebasedStep): void {
    const { step, changes, offset } = rebased;
    const { text, revision: before } = this.buffer;
    const isExact = step.from === before;
    const after = (isExact ? step.to : undefined) ?? new Revision();
    this.#stacks[direction === "undo" ? "redo" : "undo"].push({
      changes: changes.invert(text),
      from: after,
      to: before,
      selectionBefore: offset ? step.selectionAfter?.map(offset) : step.selectionAfter,
      selectionAfter: isExact ? step.selectionBefore : undefined,
      item: step.item,
      link: step.link,
    });
    this.buffer.replay(this, direction, rebased, after);
    step.item?.[direction]();
  }
}
