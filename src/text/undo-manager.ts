import { Emitter } from "../base/emitter.ts";

export interface UndoItem {
  undo(): void;
  redo(): void;
}

/** A document's history: one line of steps, and a bookmark on the one that is saved. */
export class UndoManager extends Emitter<{ change: void }> {
  #items: UndoItem[] = [];
  #done = 0;
  /** How many steps were done when the bookmark was set; -1 where no step leads back there. */
  #bookmark = 0;

  get length(): number {
    return this.#items.length;
  }

  /** The index of the last step done, or -1. */
  get position(): number {
    return this.#done - 1;
  }

  /** The step that may still grow: the newest, unless it was undone or the bookmark is on it. */
  get openItem(): UndoItem | undefined {
    return this.canRedo() || this.isAtBookmark() ? undefined : this.#items.at(-1);
  }

  /** Records a step that has already been carried out. */
  add(item: UndoItem): void {
    if (this.#bookmark > this.#done) this.#bookmark = -1;
    this.#items.length = this.#done;
    this.#done = this.#items.push(item);
    this.emit("change");
  }

  canUndo(): boolean {
    return this.#done > 0;
  }

  canRedo(): boolean {
    return this.#done < this.#items.length;
  }

  undo(): boolean {
    if (!this.canUndo()) return false;
    this.#items[--this.#done]?.undo();
    this.emit("change");
    return true;
  }

  redo(): boolean {
    if (!this.canRedo()) return false;
    this.#items[this.#done++]?.redo();
    this.emit("change");
    return true;
  }

  /** Marks the state after the step at `position` as the saved one. Below -1, none is. */
  bookmark(position = this.position): void {
    this.#bookmark = Math.max(position + 1, -1);
    this.emit("change");
  }

  isAtBookmark(): boolean {
    return this.#bookmark === this.#done;
  }

  reset(): void {
    this.#items = [];
    this.#done = this.#bookmark = 0;
    this.emit("change");
  }
}
