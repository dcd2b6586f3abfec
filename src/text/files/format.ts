import type { ChangeDesc } from "@codemirror/state";
import { utf8, type Codec } from "./codecs.ts";

export const LINE_ENDS = { LF: "\n", CRLF: "\r\n", CR: "\r" } as const;
export type LineEnd = keyof typeof LINE_ENDS;
export const LINE_END_NAMES: readonly LineEnd[] = ["LF", "CRLF", "CR"];

/** All that a file's bytes say beyond its text. */
export interface FileFormat {
  readonly codec: Codec;
  readonly byteOrderMark: boolean;
  /** The commonest line end, which new lines take. */
  readonly lineEnd: LineEnd;
  /** The positions in the text, ascending, of the line breaks that are written another way. */
  readonly oddBreaks: Readonly<Partial<Record<LineEnd, readonly number[]>>>;
  /** Half a unit, at the end of a UTF-16 file that was cut short. */
  readonly lastByte?: number;
}

export const NEW_FILE_FORMAT: FileFormat = {
  codec: utf8,
  byteOrderMark: false,
  lineEnd: "LF",
  oddBreaks: {},
};

export function hasMixedLineEnds({ oddBreaks }: FileFormat): boolean {
  return Object.values(oddBreaks).some((positions) => positions.length > 0);
}

/** The format after `changes`: odd breaks move with the text, and go when they are deleted. */
export function mapFormat(format: FileFormat, changes: ChangeDesc): FileFormat {
  const oddBreaks: Partial<Record<LineEnd, number[]>> = {};
  for (const name of LINE_END_NAMES) {
    const positions = format.oddBreaks[name];
    if (positions) oddBreaks[name] = mapPositions(positions, changes);
  }
  return { ...format, oddBreaks };
}

function mapPositions(positions: readonly number[], changes: ChangeDesc): number[] {
  const kept: number[] = [];
  let next = 0;
  changes.iterGaps((from, newFrom, length) => {
    for (let at; (at = positions[next]) !== undefined && at < from + length; next++) {
      if (at >= from) kept.push(at - from + newFrom);
    }
  });
  return kept;
}
