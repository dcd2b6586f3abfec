import type { SourceDocument } from "../documents/api.ts";

/** The engines read no longer file. */
export const MAX_LENGTH = 2_000_000;

/** The text of each file with unsaved edits that `counts`, by its path. */
export function unsavedTexts(
  documents: { readonly all: readonly SourceDocument[] },
  counts: (path: string) => boolean = () => true,
): Record<string, string> {
  return Object.fromEntries(
    documents.all.flatMap(({ path, changed, text }) =>
      path && changed && text.length <= MAX_LENGTH && counts(path) ? [[path, String(text)]] : [],
    ),
  );
}
