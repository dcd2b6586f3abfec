import type { InputEvent, KeyEvent, PasteEvent } from "../../protocol/input.ts";

export const MAX_PASTE_BYTES = 8 * 1024 * 1024;

const PASTE_END = "\x1b[201~";

/** Gathers a bracketed paste, from strings of one byte per character. */
export class BracketedPaste {
  #parts: string[] = [];
  #bytes = 0;
  /** Held back, since it may be the start of the end marker. */
  #tail = "";

  /** Once the paste is over, returns the input that follows it. */
  add(bytes: string): string | undefined {
    const input = this.#tail + bytes;
    const end = input.indexOf(PASTE_END);
    const sure = end < 0 ? Math.max(0, input.length - PASTE_END.length) : end;
    this.#bytes += sure;
    if (this.#bytes > MAX_PASTE_BYTES) this.#parts = [];
    else this.#parts.push(input.slice(0, sure));
    this.#tail = end < 0 ? input.slice(sure) : "";
    return end < 0 ? undefined : input.slice(end + PASTE_END.length);
  }

  /** `undefined` for a paste that is too large: part of one would be worse than none. */
  finish(): PasteEvent | undefined {
    if (this.#bytes > MAX_PASTE_BYTES) return undefined;
    const text = Buffer.from(this.#parts.join("") + this.#tail, "latin1").toString();
    return { type: "paste", text: text.replace(/\r\n?/g, "\n") };
  }
}

/** A lagging link bunches a few typed keys together, but not this many. */
const MIN_BURST_KEYS = 8;
const MAX_BURST_GAP_MS = 30;

/** Recognises a paste from a terminal that does not bracket it. */
export class BurstMarker {
  #lastAt = -Infinity;
  #afterReturn = false;

  /** `events` arrived together, at `now`. */
  mark(events: InputEvent[], now: number): InputEvent[] {
    if (events.length === 0 || !events.every(isPastable)) return events;
    const continues = now - this.#lastAt <= MAX_BURST_GAP_MS;
    const starts = events.length >= MIN_BURST_KEYS && events.slice(0, -1).some(isLineEnd);
    if (!starts && !continues) return events;
    this.#lastAt = now;
    this.#afterReturn &&= continues;
    return events.flatMap((event) => {
      const endsCrLf = this.#afterReturn && event.name === "Ctrl-J";
      this.#afterReturn = event.name === "Enter";
      if (endsCrLf) return [];
      return { ...event, name: isLineEnd(event) ? "Enter" : event.name, burst: true };
    });
  }
}

function isPastable(event: InputEvent): event is KeyEvent {
  return event.type === "key" && (Boolean(event.text) || event.name === "Tab" || isLineEnd(event));
}

function isLineEnd({ name }: KeyEvent): boolean {
  return name === "Enter" || name === "Ctrl-J";
}
