// Completions as they fit the text: which of them match, and the edit that one makes.
import type { ChangeSpec, Text } from "@codemirror/state";
import { completeWith, prefixAt } from "../../text/completion.ts";
import { offsetOf, offsetsOf } from "../../text/positions.ts";
import { insertSnippet } from "../../text/snippet.ts";
import type { TextEditor } from "../editor/api.ts";
import type { Completion } from "./api.ts";

const MAX_OFFERS = 200;

export interface Offer extends Pick<Completion, "label" | "detail" | "documentation"> {
  readonly completion: Completion;
  /** Where the text that it replaces starts. */
  readonly start: number;
  /** The text that its positions are in. */
  readonly doc: Text;
}

export function startOfWord({ state: { doc, selection } }: TextEditor): number {
  return selection.main.head - prefixAt(doc, selection.main.head).length;
}

export function offerOf(completion: Completion, doc: Text, wordStart: number): Offer {
  const { label, detail, documentation, from } = completion;
  const start = from ? offsetOf(doc, from) : wordStart;
  return { label, detail, documentation, completion, start, doc };
}

/** One of each label. Those that match in case shut out those that do not. */
export function matching({ state }: TextEditor, offers: readonly Offer[]): Offer[] {
  const { head } = state.selection.main;
  const seen = new Set<string>();
  const fits = (fold: (text: string) => string): Offer[] =>
    offers.filter(
      ({ label, start }) =>
        start <= head && fold(label).startsWith(fold(state.sliceDoc(start, head))),
    );
  const exact = fits((text) => text);
  return (exact.length > 0 ? exact : fits((text) => text.toLowerCase()))
    .filter(({ label }) => !seen.has(label) && seen.add(label))
    .slice(0, MAX_OFFERS);
}

/** Whether the user has typed all of its label. */
export function isTyped({ state }: TextEditor, { label, start }: Offer): boolean {
  return state.sliceDoc(start, state.selection.main.head) === label;
}

/** It is one step of Undo, with its further edits. */
export function accept(editor: TextEditor, offer: Offer): void {
  const { session } = editor;
  const { group } = session;
  session.group ??= offer;
  try {
    replaceWord(editor, offer);
    const changes = furtherChanges(offer, editor.state.doc);
    if (changes.length > 0) editor.dispatch({ changes });
  } finally {
    session.group = group;
  }
}

function replaceWord(editor: TextEditor, { completion, start }: Offer): void {
  const { session, state } = editor;
  const { label, insert = label, snippet } = completion;
  const { head } = state.selection.main;
  if (completion.apply) completion.apply(editor, start, head);
  else if (snippet && state.selection.ranges.length === 1) {
    insertSnippet(session, snippet, { from: start, to: head });
  } else session.run(completeWith(insert.replaceAll("\r\n", "\n"), startOfWord(editor) - start));
}

/** An edit is made only where the text from it to the file's nearer end is still as it was. */
function furtherChanges({ completion, start, doc }: Offer, now: Text): ChangeSpec[] {
  const growth = now.length - doc.length;
  return (completion.edits ?? []).flatMap((edit) => {
    const { from, to } = offsetsOf(doc, edit);
    const insert = edit.text.replaceAll("\r\n", "\n");
    if (to <= start) return doc.slice(0, to).eq(now.slice(0, to)) ? { from, to, insert } : [];
    const isIntact = from + growth >= 0 && doc.slice(from).eq(now.slice(from + growth));
    return isIntact ? { from: from + growth, to: to + growth, insert } : [];
  });
}
