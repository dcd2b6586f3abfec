import { Text } from "@codemirror/state";
import { Emitter } from "../../base/emitter.ts";
import type { TextBuffer } from "../../text/buffer.ts";
import type { UndoManager } from "../../text/undo-manager.ts";
import type { Document, DocumentEvents, EditorSession, Meta, Tab } from "./api.ts";

export class TabDocument extends Emitter<DocumentEvents> implements Document {
  ready = false;
  session: EditorSession | undefined;
  loadedFraction: number | undefined;
  #wasChanged: boolean;

  constructor(
    readonly tab: Tab,
    readonly buffer: TextBuffer,
    readonly meta: Meta,
    private readonly repaint: () => void,
  ) {
    super();
    this.#wasChanged = buffer.changed;
  }

  get undoManager(): UndoManager {
    return this.buffer.undoManager;
  }

  get changed(): boolean {
    return this.buffer.changed;
  }

  get value(): string {
    return this.buffer.text.toString();
  }

  set value(value: string) {
    const text = Text.of(value.split(/\r?\n/));
    if (!this.ready) this.buffer.load(text);
    else if (!text.eq(this.buffer.text)) {
      this.buffer.edit({ from: 0, to: this.buffer.text.length, insert: text });
    }
  }

  getSession(): EditorSession | undefined {
    return this.session;
  }

  setBookmarkedValue(value: string): void {
    this.value = value;
    this.undoManager.bookmark();
  }

  progress(fraction: number): void {
    this.loadedFraction = fraction;
    this.repaint();
  }

  becomeReady(): void {
    this.ready = true;
    this.loadedFraction = undefined;
    this.emitSticky("ready");
  }

  noteHistory(): void {
    const { changed } = this;
    if (changed === this.#wasChanged) return;
    this.#wasChanged = changed;
    this.emit("changed", { changed });
    this.repaint();
  }
}
