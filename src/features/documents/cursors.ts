import { Emitter } from "../../base/emitter.ts";
import type { Window } from "../../kernel/window.ts";
import type { TextBuffer } from "../../text/buffer.ts";
import type { EditSession } from "../../text/session.ts";

export interface NamedCursor {
  readonly caret: number;
  /** Absent for another window of the same person. */
  readonly name: string | undefined;
}

/** Where each window is typing: the owner's, and those of guests. */
export class Cursors extends Emitter<{ change: Window }> {
  readonly #sessions = new Map<Window, EditSession>();

  /** Call it after each move too, so that the others draw again. */
  set(window: Window, session: EditSession | undefined): void {
    if (session) this.#sessions.set(window, session);
    else this.#sessions.delete(window);
    this.emit("change", window);
  }

  /** The cursors in a text, as `viewer` sees them: without its own. */
  in(buffer: TextBuffer, viewer?: Window): NamedCursor[] {
    const found: NamedCursor[] = [];
    for (const [window, session] of this.#sessions) {
      if (window === viewer || session.buffer !== buffer) continue;
      found.push({ caret: session.caret, name: window.guest?.name ?? viewer?.guest?.hostName });
    }
    return found;
  }
}
