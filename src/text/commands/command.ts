import {
  EditorSelection,
  type EditorState,
  type Line,
  type SelectionRange,
  type StateCommand,
  type Transaction,
  type TransactionSpec,
} from "@codemirror/state";
import { UserError } from "../../base/errors.ts";
import type { Layout } from "../layout.ts";

/** What a command acts on. Any CodeMirror `StateCommand` is a command too. */
export interface CommandTarget {
  readonly state: EditorState;
  readonly dispatch: (transaction: Transaction) => void;
  readonly layout: Layout;
  /** The rows on screen. */
  readonly height: number;
  scrollBy(rows: number): void;
}

/** Returns whether it applied. */
export type Command = (target: CommandTarget) => boolean;

/** A command from a function that says what to change, or `undefined` where it does not apply. */
export function command(
  userEvent: string,
  plan: (state: EditorState) => TransactionSpec | undefined,
): StateCommand {
  return ({ state, dispatch }) => {
    const spec = plan(state);
    if (spec) dispatch(state.update({ userEvent, scrollIntoView: true, ...spec }));
    return spec !== undefined;
  };
}

export function mapRanges(
  { selection }: EditorState,
  change: (range: SelectionRange) => SelectionRange,
): EditorSelection {
  return EditorSelection.create(selection.ranges.map(change), selection.mainIndex);
}

/** Whole lines that follow each other, and the selection's ranges in them. */
export interface LineBlock {
  readonly first: Line;
  last: Line;
  readonly ranges: SelectionRange[];
}

/** The lines that the selection touches. One that it only reaches the start of is left out. */
export function selectedBlocks({ doc, selection }: EditorState): LineBlock[] {
  const blocks: LineBlock[] = [];
  for (const range of selection.ranges) {
    const first = doc.lineAt(range.from);
    const last = doc.lineAt(range.empty ? range.to : range.to - 1);
    const previous = blocks.at(-1);
    if (previous && previous.last.number + 1 >= first.number) {
      previous.last = last;
      previous.ranges.push(range);
    } else {
      blocks.push({ first, last, ranges: [range] });
    }
  }
  return blocks;
}

/** Each line is a change of its own, and a million of those would hold the session up. */
const MAX_CHANGED_LINES = 100_000;

export function linesOf({ doc }: EditorState, { first, last }: Omit<LineBlock, "ranges">): Line[] {
  const length = last.number - first.number + 1;
  if (length > MAX_CHANGED_LINES) {
    throw new UserError(
      `That would change ${length} lines, and the limit is ${MAX_CHANGED_LINES}.`,
      {
        hint: "Select fewer.",
      },
    );
  }
  return Array.from({ length }, (_, index) => doc.line(first.number + index));
}

export function selectedLines(state: EditorState): Line[] {
  return selectedBlocks(state).flatMap((block) => linesOf(state, block));
}
