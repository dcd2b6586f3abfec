// A server's edits, as ours.
import { Text } from "@codemirror/state";
import type * as lsp from "vscode-languageserver-protocol";
import { UserError } from "../../base/errors.ts";
import { diffTexts } from "../../text/files/diff.ts";
import { offsetsOf, positionAt, type TextEdit } from "../../text/positions.ts";
import type { Encoding } from "./definitions.ts";
import { contentOf, pathOf, rangeFromServer } from "./positions.ts";

export type FileEdit = Omit<TextEdit, "path">;

export interface ServerEdits {
  readonly edits: lsp.TextEdit[];
  /** Of the text that they are for, if the server says. */
  readonly version?: number | null;
}

export function editsByPath({
  changes,
  documentChanges,
}: lsp.WorkspaceEdit): Map<string, ServerEdits> {
  const entries =
    documentChanges?.map((change) => {
      if ("textDocument" in change) return { ...change.textDocument, edits: change.edits };
      throw new UserError("This would make, rename or delete a file, so nothing was changed.");
    }) ?? Object.entries(changes ?? {}).map(([uri, edits]) => ({ uri, edits, version: null }));
  const byPath = new Map<string, ServerEdits>();
  for (const { uri, edits, version } of entries) {
    const path = pathOf(uri);
    if (!path) throw new UserError(`${uri} is not a file, so nothing was changed.`);
    const all = [...(byPath.get(path)?.edits ?? []), ...edits.filter((it) => "newText" in it)];
    if (all.length > 0) byPath.set(path, { edits: all, version });
  }
  return byPath;
}

/**
 * In the order of the text. Some servers replace a whole file to change one word: an edit of
 * several lines is cut down to what differs, so that cursors and marks stay.
 */
export function editsIn(
  text: Text,
  edits: readonly lsp.TextEdit[],
  encoding: Encoding,
): FileEdit[] {
  const spans = edits
    .map(({ range, newText }) => ({
      ...offsetsOf(text, rangeFromServer(text, range, encoding)),
      // A text from the disk has its line ends and its byte order mark. A document has neither.
      insert: newText.replaceAll("\r\n", "\n").replace(/^\uFEFF/, ""),
    }))
    .sort((a, b) => a.from - b.from || a.to - b.to);
  if (spans.some(({ from }, index) => from < (spans[index - 1]?.to ?? 0))) {
    throw new UserError("The language server's edits overlap, so nothing was changed.");
  }
  const result: FileEdit[] = [];
  const add = (from: number, to: number, insert: string): unknown =>
    result.push({ from: positionAt(text, from), to: positionAt(text, to), text: insert });
  for (const { from, to, insert } of spans) {
    const lines = contentOf(text, from, to).split("\n");
    if (lines.length === 1) add(from, to, insert);
    else {
      const [before, after] = [Text.of(lines), Text.of(insert.split("\n"))];
      diffTexts(before, after).iterChangedRanges((start, end, newStart, newEnd) => {
        add(from + start, from + end, after.sliceString(newStart, newEnd));
      });
    }
  }
  return result;
}

/** The text from `from` to `to`, after those of the edits that lie inside it. */
export function edited(text: Text, edits: readonly FileEdit[], from: number, to: number): string {
  let [result, done] = ["", from];
  for (const edit of edits) {
    const span = offsetsOf(text, edit);
    if (span.from < from || span.to > to) continue;
    result += text.sliceString(done, span.from) + edit.text;
    done = span.to;
  }
  return result + text.sliceString(done, to);
}
