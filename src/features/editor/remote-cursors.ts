// Each window shows where the others' cursors are in the text that it has open.
import { cursorHighlight, type HighlightSource } from "../../../widgets/editor/decorations.ts";
import type { Owner } from "../../base/disposable.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { TextBuffer } from "../../text/buffer.ts";
import type { TextEditors } from "./api.ts";

type Needs = Pick<Services, "window" | "screen" | "documents" | "tabManager">;

export function remoteCursors({ window, documents }: Needs, buffer: TextBuffer): HighlightSource {
  const { cursors } = documents;
  return () =>
    cursors.in(buffer, window).map(({ caret, name }) => cursorHighlight(buffer.text, caret, name));
}

export function shareCursor(services: Needs, editors: TextEditors, owner: Owner): void {
  const { window, screen, tabManager, documents } = services;
  const { cursors } = documents;
  const isPresent = (): boolean => window.terminals.attached || window.guest !== undefined;
  const tell = (): void => cursors.set(window, isPresent() ? editors.focused?.session : undefined);
  editors.on("update", tell);
  // Its tab has it only once the event is over.
  editors.on("create", () => void setImmediate(() => owner.disposed || tell()));
  tabManager.on("focus", tell);
  tabManager.on("blur", tell);
  owner.own(window.terminals.on("attach", tell));
  owner.own(window.terminals.on("detach", tell));
  owner.own(cursors.on("change", (moved) => moved === window || screen.invalidate()));
  owner.onDispose(() => cursors.set(window, undefined));
}
