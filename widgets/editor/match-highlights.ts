import type { Text } from "@codemirror/state";
import { UserError } from "../../src/base/errors.ts";
import type { Search } from "../../src/text/search.ts";
import type { EditSession } from "../../src/text/session.ts";
import type { Highlight, HighlightSource } from "./decorations.ts";

/** Shows the matches of whichever search is current. One that proves too slow is not tried again. */
export function matchHighlights(
  session: EditSession,
  current: () => Search | undefined,
): HighlightSource {
  let shown: { search: Search; doc: Text; key: string; highlights: Highlight[] } | undefined;
  let tooSlow: Search | undefined;
  return (visible) => {
    const search = current();
    if (!search || search === tooSlow) return [];
    const { doc } = session.state;
    const key = JSON.stringify(visible);
    if (shown?.search === search && shown.doc === doc && shown.key === key) return shown.highlights;
    try {
      const highlights = visible
        .flatMap(({ from, to }) => search.matchesIn(doc, from, to))
        .map(({ from, to }): Highlight => ({ from, to, look: "match" }));
      shown = { search, doc, key, highlights };
      return highlights;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      tooSlow = search;
      return [];
    }
  };
}
