import { setImmediate as nextTurn } from "node:timers/promises";
import fuzzysort from "fuzzysort";

export const MAX_RESULTS = 100;
/** Few enough to score between two keys. */
const SLICE_FILES = 1000;
/** Longer than any name; scoring slows with the length. */
const MAX_QUERY_LENGTH = 256;

export interface Ranked {
  readonly file: string;
  readonly score: number;
  /** The indexes of the characters that matched. */
  readonly matched: readonly number[];
}

/** The best matches. One in the file's own name beats any that needs its folders. */
export async function rank(
  files: readonly string[],
  query: string,
  signal: AbortSignal,
): Promise<Ranked[]> {
  if (query.length > MAX_QUERY_LENGTH) return [];
  const letters = [...query.toLowerCase().replace(/[^!-~]/g, "")];
  let best: Ranked[] = [];
  for (let start = 0; start < files.length && !signal.aborted; start += SLICE_FILES) {
    if (start > 0) await nextTurn();
    for (const file of files.slice(start, start + SLICE_FILES)) {
      const found = mayMatch(file, letters) && match(file, query);
      if (found) best.push(found);
    }
    best = best.sort((a, b) => b.score - a.score || a.file.length - b.file.length);
    best.splice(MAX_RESULTS);
  }
  fuzzysort.cleanup();
  return best;
}

/** Far cheaper than preparing a name for fuzzysort, which also sees through accents. */
function mayMatch(file: string, letters: readonly string[]): boolean {
  const lower = file.toLowerCase();
  return letters.every((letter) => lower.includes(letter)) || /[^ -~]/.test(file);
}

function match(file: string, query: string): Ranked | undefined {
  const nameStart = file.lastIndexOf("/") + 1;
  // A prepared target stays out of fuzzysort's cache, which would hold every name.
  const byName = fuzzysort.single(query, fuzzysort.prepare(file.slice(nameStart)));
  if (byName) {
    const matched = byName.indexes.map((index) => index + nameStart);
    return { file, score: file === query ? 3 : 1 + byName.score, matched };
  }
  const byPath = nameStart > 0 && fuzzysort.single(query, fuzzysort.prepare(file));
  return byPath ? { file, score: byPath.score, matched: [...byPath.indexes] } : undefined;
}
