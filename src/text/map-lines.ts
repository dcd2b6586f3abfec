import type { ChangeDesc, Text } from "@codemirror/state";
import { leadingSpace } from "./indentation.ts";

/** How many new lines are looked through for one that was moved or sorted. */
const MAX_CANDIDATES = 1000;

interface Replaced {
  readonly from: number;
  readonly to: number;
  /** The numbers of the lines that it starts in before, and starts and ends in after. */
  readonly wasFirst: number;
  readonly first: number;
  readonly last: number;
}

/**
 * Says where an edit took a line, counted from 0. A line goes where the start of its text goes.
 * Gives nothing for an edit that moved none.
 */
export function lineMapper(
  changes: ChangeDesc,
  before: Text,
  after: Text,
): ((line: number) => number) | undefined {
  const replaced: Replaced[] = [];
  changes.iterChangedRanges((from, to, newFrom, newTo) => {
    const was = before.lineAt(from);
    const [first, last] = [after.lineAt(newFrom).number, after.lineAt(newTo).number];
    if (to > was.to || last > first) replaced.push({ from, to, wasFirst: was.number, first, last });
  });
  if (replaced.length === 0) return undefined;

  function reinserted(text: string): number | undefined {
    let candidates = 0;
    for (const { first, last } of replaced.filter((each) => each.last > each.first)) {
      for (let n = first; n <= last && candidates++ < MAX_CANDIDATES; n++) {
        if (after.line(n).text === text) return n;
      }
    }
    return undefined;
  }

  return (index) => {
    if (index < 0 || index >= before.lines) return index;
    const line = before.line(index + 1);
    const anchor = line.from + leadingSpace(line.text).length;
    const around = replaced.find(({ from, to }) => from <= anchor && anchor < to);
    if (!around) return after.lineAt(changes.mapPos(anchor, 1)).number - 1;
    const inPlace = Math.min(around.last, around.first + line.number - around.wasFirst);
    return (
      (after.line(inPlace).text === line.text ? inPlace : (reinserted(line.text) ?? inPlace)) - 1
    );
  };
}
