import type { TextMatch, TextQuery } from "../workspace.ts";

export declare function searchText(
  folder: string,
  query: TextQuery,
  signal?: AbortSignal,
): AsyncIterable<TextMatch[]>;
