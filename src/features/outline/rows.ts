import type { Look } from "../../../widgets/canvas.ts";
import type { ListRow } from "../../../widgets/list.ts";
import type { OutlineSymbol, SymbolKind } from "../../text/outline/symbol.ts";
import type { TextEditor } from "../editor/api.ts";

const LOOKS: Record<SymbolKind, Look> = {
  function: "text",
  prototype: "muted",
  type: "type",
  variable: "constant",
  macro: "directive",
  module: "keyword",
  target: "text",
  heading: "text",
};

export function describeSymbol({ name, kind, depth }: OutlineSymbol): ListRow {
  const suffix = { function: "()", prototype: "();" }[kind as string] ?? "";
  return { spans: [{ text: ` ${"  ".repeat(depth)}${name}${suffix}`, look: LOOKS[kind] }] };
}

/** The text may have been edited since the symbol was found. */
export function jumpTo(editor: TextEditor, { pos }: OutlineSymbol): void {
  const anchor = Math.min(pos, editor.state.doc.length);
  editor.dispatch({ selection: { anchor } });
  editor.session.revealCursor("jump");
  editor.focus();
}
