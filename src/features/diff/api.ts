import type { ListRow } from "../../../widgets/list.ts";
import type { Widget } from "../../../widgets/widget.ts";
import type { Disposable } from "../../base/disposable.ts";
import type { FileDiff } from "../../text/files/comparison.ts";
import type { Hunk } from "../../text/files/line-diff.ts";

export interface ChosenHunk<Diff extends FileDiff = FileDiff> {
  readonly diff: Diff;
  readonly hunk: Hunk;
  /** Among the hunks of its file, from 0. */
  readonly index: number;
}

/** What a key acts on: an item of the list or, while the diff has the focus, one of its hunks. */
export interface Target<Item, Diff extends FileDiff = FileDiff> {
  readonly item: Item;
  readonly part?: ChosenHunk<Diff>;
}

export interface ReviewAction<Item, Diff extends FileDiff = FileDiff> {
  readonly key: string;
  /** For the status line. It gives nothing where the action does not apply. */
  label(target: Target<Item, Diff>): string | undefined;
  /** The list and the diff are read again after it. */
  run(target: Target<Item, Diff>): unknown;
}

/** A list of things, such as commits, with the selected one's diff below it. */
export interface Review<Item, Diff extends FileDiff = FileDiff> {
  /** A window has one tab for each. */
  readonly id: string;
  readonly title: string;
  readonly emptyText: string;
  readonly actions?: readonly ReviewAction<Item, Diff>[];
  list(): Promise<readonly Item[]>;
  /** Keeps the selection on an item when the list is read again. */
  identify(item: Item): string;
  describe(item: Item): ListRow;
  /** Above the diff: what is compared with what. */
  heading(item: Item): string;
  diff(item: Item, signal: AbortSignal): Promise<readonly Diff[]>;
  /** For an item that is one file, whose diff need not name it. */
  fileOf?(item: Item): string;
  /** Which item to start on. */
  prefer?(item: Item): boolean;
  /** For Enter in the diff. */
  open?(target: Target<Item, Diff>): unknown;
  /** Calls back when the list or a diff may have changed. */
  watch?(onChange: () => void): readonly Disposable[];
}

export interface Diffs {
  /** Resolves once its tab shows the list. */
  review<Item, Diff extends FileDiff>(review: Review<Item, Diff>): Promise<void>;
  /** The changed lines alone, for a popup. */
  createExcerpt(diff: FileDiff): Promise<Widget>;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    diffs: Diffs;
  }
}
