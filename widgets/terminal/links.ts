/** What looks like a place in a file, in a program's output. */
export interface FileLink {
  /** What the path may be, shortest first: a name with spaces has no sure beginning. */
  readonly candidates: readonly string[];
  /** As printed: counted from 1. */
  readonly line: number;
  readonly column: number;
  /** Offsets in the text. */
  readonly from: number;
  readonly to: number;
}

const MAX_WORDS = 8;
const PYTHON_PLACE = /(?<=File ")([^"]+)", line (\d+)/g;
const LINE_NUMBER = /(?<=\.[A-Za-z][\w+]{0,7}|[Mm]akefile):(\d+)(?::(\d+))?/g;

export function findLinks(text: string): FileLink[] {
  const python = [...text.matchAll(PYTHON_PLACE)].map(
    ({ 0: all, 1: path = "", 2: line, index }) => {
      return {
        candidates: [path],
        line: Number(line),
        column: 1,
        from: index,
        to: index + all.length,
      };
    },
  );
  const others = [...text.matchAll(LINE_NUMBER)].map(
    ({ 0: all, 1: line, 2: column = 1, index }) => {
      const before = text.slice(0, index);
      const starts = [...before.matchAll(/(?<=^|[\s("'`[=])\S/g)].slice(-MAX_WORDS).reverse();
      const candidates = starts.map((start) => before.slice(start.index));
      const from = starts[0]?.index ?? index;
      return {
        candidates,
        line: Number(line),
        column: Number(column),
        from,
        to: index + all.length,
      };
    },
  );
  return [...python, ...others];
}
