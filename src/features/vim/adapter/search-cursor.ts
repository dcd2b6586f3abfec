import type { Text } from "@codemirror/state";
import { cached } from "../../../base/async.ts";
import { Search, type Match } from "../../../text/search.ts";
import type { Pos } from "./positions.ts";
import type { TextAdapter } from "./text-adapter.ts";

/** Most matches are near, so the stretch that is searched starts small and doubles. */
const STRETCH = { first: 1024, most: 256 * 1024 };

const searches = new WeakMap<RegExp, Search>();

/** The engine's pattern, under our limits of size and time. */
export function searchFor(query: RegExp): Search {
  const { source: pattern, ignoreCase } = query;
  return cached(
    searches,
    query,
    () => new Search({ pattern, regex: true, caseSensitive: !ignoreCase }),
  );
}

/** Steps through the matches, either way, and may replace each. It does not go round the end. */
export class SearchCursor {
  #found: Match | undefined;
  readonly #start: number;
  /** Matches still to come in the text as it was, and how far replacements have moved them. */
  #ahead: { matches: Iterator<Match, undefined>; shift: number } | undefined;

  constructor(
    private readonly cm: TextAdapter,
    private readonly search: Search,
    start: Pos,
    private readonly amend: (text: string, groups: RegExpExecArray) => string,
  ) {
    this.#start = cm.indexFromPos(start);
  }

  get match(): RegExpExecArray | undefined {
    return this.#found?.groups;
  }

  find(back = false): RegExpExecArray | undefined {
    this.#found = back ? this.#previous() : this.#next();
    return this.match;
  }

  findNext(): RegExpExecArray | undefined {
    return this.find();
  }

  findPrevious(): RegExpExecArray | undefined {
    return this.find(true);
  }

  from(): Pos | undefined {
    return this.#found && this.cm.posFromIndex(this.#found.from);
  }

  to(): Pos | undefined {
    return this.#found && this.cm.posFromIndex(this.#found.to);
  }

  replace(text: string): void {
    if (!this.#found) return;
    const { from, to, groups } = this.#found;
    const insert = this.amend(text, groups);
    this.cm.operation(() => this.cm.draft.edit({ from, to, insert }));
    this.#found = { from, to: from + insert.length, groups };
    if (this.#ahead) this.#ahead.shift += insert.length - (to - from);
  }

  #next(): Match | undefined {
    const found = this.#found;
    const start = found ? Math.max(found.to, found.from + 1) : this.#start;
    const { matches, shift } = (this.#ahead ??= {
      matches: this.#matchesFrom(this.cm.doc, start),
      shift: 0,
    });
    const match = matches.next().value;
    return match && { from: match.from + shift, to: match.to + shift, groups: match.groups };
  }

  *#matchesFrom(doc: Text, from: number): Generator<Match, undefined> {
    for (let size = STRETCH.first; from <= doc.length; size = this.#widen(size)) {
      const matches = this.search.matchesIn(doc, from, from + size);
      yield* matches;
      from = Math.max(from + size, matches.at(-1)?.to ?? 0);
    }
  }

  #previous(): Match | undefined {
    this.#ahead = undefined;
    const { doc } = this.cm;
    let to = this.#found?.from ?? this.#start;
    // As in CodeMirror, a match that the cursor is inside is not before it: `gn` relies on that.
    const limit = to;
    for (let size = STRETCH.first; to > 0; to -= size, size = this.#widen(size)) {
      const edge = Math.max(0, to - size);
      // From the start of a line, so as not to begin in the middle of a match.
      const from = Math.max(doc.lineAt(edge).from, edge - size);
      const match = this.search.matchesIn(doc, from, to).findLast((each) => each.to <= limit);
      if (match) return match;
    }
    return undefined;
  }

  #widen(size: number): number {
    this.cm.checkTime();
    return Math.min(size * 2, STRETCH.most);
  }
}
