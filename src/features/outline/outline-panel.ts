import type { Text } from "@codemirror/state";
import type { Canvas } from "../../../widgets/canvas.ts";
import { List } from "../../../widgets/list.ts";
import { Widget, type Hint } from "../../../widgets/widget.ts";
import { Delay } from "../../base/async.ts";
import type { Disposable } from "../../base/disposable.ts";
import { messageOf } from "../../base/errors.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { OutlineSymbol } from "../../text/outline/symbol.ts";
import type { Language } from "../../text/syntax/languages.ts";
import type { TextEditor } from "../editor/api.ts";
import { describeSymbol, jumpTo } from "./rows.ts";
import { outlineOf } from "./source.ts";

/** The file is parsed again once the user has paused this long. */
const PAUSE_MS = 400;

interface Subject {
  readonly editor?: TextEditor;
  readonly doc?: Text;
  readonly language?: Language;
}

/** The symbols of the current file. It looks for changes as it is laid out: hidden, it does nothing. */
export class OutlinePanel extends Widget implements Disposable {
  readonly #list = this.add(new List<OutlineSymbol>(describeSymbol), { top: 1 });
  readonly #afterPause = new Delay(PAUSE_MS, () => this.refresh());
  #subject: Subject = {};
  #parsing: AbortController | undefined;

  constructor(
    private readonly services: Pick<Services, "textEditors" | "tabManager" | "codeNavigation">,
  ) {
    super();
    this.#list.events.on("activate", async (symbol) => {
      const { editor } = this.#subject;
      if (!editor) return;
      jumpTo(editor, symbol);
      await services.tabManager.focusTab(editor.tab);
    });
  }

  async refresh(): Promise<void> {
    this.dispose();
    const { signal } = (this.#parsing = new AbortController());
    const { doc, editor } = (this.#subject = this.#current);
    try {
      const symbols = editor ? await outlineOf(editor, this.services.codeNavigation, signal) : [];
      if (!signal.aborted) this.#show(symbols, doc ? "No symbols" : "No file");
    } catch (error) {
      this.#show([], messageOf(error));
    }
  }

  dispose(): void {
    this.#parsing?.abort();
    this.#afterPause.dispose();
  }

  override layout(): void {
    const [before, now] = [this.#subject, this.#current];
    this.#subject = now;
    if (now.editor !== before.editor || now.language !== before.language) {
      this.#list.setItems([]);
      void this.refresh();
    } else if (now.doc !== before.doc) {
      this.#afterPause.restart();
    } else if (!this.hasFocus && !this.#afterPause.pending) {
      this.#followCursor();
    }
  }

  override paint(canvas: Canvas): void {
    canvas.text(1, 0, "Outline", this.hasFocus ? "accent" : "muted");
  }

  override hints(): Hint[] {
    return [
      { key: "Enter", label: "Go" },
      { command: "focuseditor", label: "Editor" },
    ];
  }

  get #current(): Subject {
    const editor = this.services.textEditors.current;
    return { editor, doc: editor?.state.doc, language: editor?.session.options.language };
  }

  #show(symbols: readonly OutlineSymbol[], emptyText: string): void {
    this.#list.emptyText = emptyText;
    this.#list.setItems(symbols);
    this.#followCursor();
  }

  #followCursor(): void {
    const state = this.#subject.editor?.state;
    const lineEnd = state?.doc.lineAt(state.selection.main.head).to ?? 0;
    const index = Math.max(
      0,
      this.#list.items.findLastIndex(({ pos }) => pos <= lineEnd),
    );
    if (index !== this.#list.index) this.#list.select(index);
  }
}
