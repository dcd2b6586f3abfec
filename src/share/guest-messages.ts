// A guest's client may be anything at all, so each message is rebuilt from checked parts.
import { ifString, isRecord } from "../base/values.ts";
import type { Size } from "../protocol/frame.ts";
import type { InputEvent } from "../protocol/input.ts";
import type { GuestKeys } from "../protocol/messages.ts";
import { MAX_KEYS_LENGTH } from "./pair/own-keys.ts";

const MAX_KEY_NAME = 32;
/** Messages, events and kibibytes of pasted text, added up. A held key makes 60 a second. */
const MAX_LOAD_PER_SECOND = 5000;
const ACTIONS = ["down", "drag", "up", "wheelUp", "wheelDown"] as const;
const BUTTONS = ["left", "middle", "right", "none"] as const;

/** Counts what one guest sends in each second. */
export class FloodGuard {
  #since = 0;
  #load = 0;

  /** Call it once for each message, with the events that it holds. */
  isPassedBy(events: readonly InputEvent[]): boolean {
    const now = performance.now();
    if (now - this.#since > 1000) [this.#since, this.#load] = [now, 0];
    this.#load += 1 + events.length;
    for (const event of events) if (event.type === "paste") this.#load += event.text.length / 1024;
    return this.#load > MAX_LOAD_PER_SECOND;
  }
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function checkedSize(size: unknown): Size | undefined {
  if (!isRecord(size) || !isCount(size.cols) || !isCount(size.rows)) return undefined;
  return { cols: size.cols, rows: size.rows };
}

export function checkedKeys(keys: unknown): GuestKeys | undefined {
  if (!isRecord(keys)) return undefined;
  const [preset, keymap, vimrc] = [keys.preset, keys.keymap, keys.vimrc].map((text) =>
    ifString(text)?.slice(0, MAX_KEYS_LENGTH),
  );
  return { preset, keymap, vimrc };
}

export function checkedEvents(events: unknown): InputEvent[] | undefined {
  const checked = Array.isArray(events) ? events.map(checkedEvent) : undefined;
  return checked?.every((event) => event !== undefined) ? checked : undefined;
}

function checkedEvent(event: unknown): InputEvent | undefined {
  if (!isRecord(event)) return undefined;
  const { type, name, text, x, y } = event;
  if (type === "paste") return typeof text === "string" ? { type, text } : undefined;
  if (type === "key") {
    const isShort = (part: unknown): part is string =>
      typeof part === "string" && part !== "" && part.length <= MAX_KEY_NAME;
    if (!isShort(name) || !(text === undefined || isShort(text))) return undefined;
    return { type, name, text, burst: event.burst === true };
  }
  const action = ACTIONS.find((each) => each === event.action);
  const button = BUTTONS.find((each) => each === event.button);
  if (type !== "mouse" || !action || !button || !isCount(x) || !isCount(y)) return undefined;
  const [ctrl, alt, shift] = [event.ctrl === true, event.alt === true, event.shift === true];
  return { type, action, button, x, y, ctrl, alt, shift };
}
