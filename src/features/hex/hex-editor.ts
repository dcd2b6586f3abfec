import { Owner } from "../../base/disposable.ts";
import { valueAt } from "../../base/values.ts";
import { binary } from "../../text/files/codecs.ts";
import type { FileContent } from "../../text/files/content.ts";
import type { Editor, EditorSession } from "../tabs/api.ts";
import { HexView, type HexPlace } from "./hex-view.ts";

export class HexSession implements EditorSession {
  readonly place: HexPlace;

  constructor(
    readonly content: FileContent,
    state: unknown,
  ) {
    const stored = (key: string): number => Math.max(0, Number(valueAt(state, [key])) || 0);
    this.place = { offset: stored("offset"), topOffset: stored("topOffset") };
  }

  getState(): HexPlace {
    return this.place;
  }
}

export class HexEditor implements Editor<HexSession> {
  readonly widget: HexView;
  #following = new Owner();

  constructor(onMove: () => void) {
    this.widget = new HexView(onMove);
  }

  show(session: HexSession | undefined): void {
    const { widget } = this;
    this.#following.dispose();
    this.#following = new Owner();
    widget.show(session?.content, session?.place ?? { offset: 0, topOffset: 0 });
    if (!session) return;
    const { content } = session;
    this.#following.own(content.on("format", () => widget.invalidate()));
    this.#following.own(
      content.buffer.on("change", ({ changes, cause }) => {
        widget.invalidate();
        const replayed = cause === "undo" || cause === "redo";
        if (replayed && widget.focused && content.format.codec === binary) {
          changes.iterChangedRanges((_from, _to, newFrom) => widget.moveTo(newFrom));
        }
      }),
    );
  }

  dispose(): void {
    this.#following.dispose();
  }
}
