import type { Screen } from "../../widgets/screen.ts";
import { within } from "../base/async.ts";
import { Emitter } from "../base/emitter.ts";
import { reportFailure } from "../base/errors.ts";
import type { InputEvent, KeyEvent } from "../protocol/input.ts";
import type { Commands } from "./commands.ts";
import type { Keymaps } from "./keymaps.ts";

const DEFAULT_HOLD_MS = 3000;

interface InputEvents {
  /** Before any widget has the event. Returning true takes it. */
  input: InputEvent;
}

/** Hands input, in order, to the focused widget and its ancestors, and then to the keymaps. */
export class InputRouter extends Emitter<InputEvents> {
  #queue: InputEvent[] = [];
  #next = 0;
  #holds = 0;
  #draining = false;
  #chord = "";

  constructor(
    private readonly screen: Screen,
    private readonly commands: Commands,
    private readonly keymaps: Keymaps,
  ) {
    super();
  }

  /** The keys so far of a binding that takes several. */
  get chord(): string {
    return this.#chord;
  }

  push(events: readonly InputEvent[]): void {
    this.#queue = this.#queue.slice(this.#next).concat(events);
    this.#next = 0;
    this.#drain();
  }

  /** For whoever is taking an event that stands for others: they come next, before any type-ahead. */
  substitute(events: readonly InputEvent[]): void {
    this.#queue.splice(this.#next, 0, ...events);
    this.#drain();
  }

  /**
   * Keeps type-ahead waiting until `work` has settled, so that it reaches the widget that `work`
   * is about to focus. Never hold across a question to the user.
   */
  hold<T>(work: Promise<T>, maxMs = DEFAULT_HOLD_MS): Promise<T> {
    this.#holds++;
    const release = (): void => void setImmediate(this.#release);
    within(maxMs, work).then(release, release);
    return work;
  }

  /** What a key would do if the focused widget left it alone. */
  isBound(key: KeyEvent): boolean {
    return this.keymaps.resolve(key.name, this.screen.focusContexts) !== undefined;
  }

  readonly #release = (): void => {
    this.#holds--;
    this.#drain();
  };

  #drain(): void {
    if (this.#draining) return;
    this.#draining = true;
    for (let event; this.#holds === 0 && (event = this.#queue[this.#next]);) {
      this.#next++;
      const focused = this.screen.focusedWidget;
      let ranCommand = false;
      try {
        this.screen.hurry();
        ranCommand = this.#dispatch(event);
      } catch (error) {
        reportFailure(error);
      }
      // What was started may load its code and open something before the next key is due.
      if (ranCommand || event.type === "mouse" || focused !== this.screen.focusedWidget) {
        this.#holds++;
        setImmediate(this.#release);
      }
    }
    this.#draining = false;
  }

  #dispatch(event: InputEvent): boolean {
    if (this.#next > 1) this.screen.arrange();
    if (this.emit("input", event) === true) return false;
    const { focusLineage } = this.screen;
    if (event.type === "mouse") this.screen.routeMouse(event);
    else if (event.type === "paste") focusLineage.some((widget) => widget.onPaste?.(event.text));
    else if (this.#chord || !focusLineage.some((widget) => widget.onKey?.(event))) {
      return this.#lookUp(event);
    }
    return false;
  }

  #lookUp({ name }: KeyEvent): boolean {
    const keys = this.#chord ? `${this.#chord} ${name}` : name;
    const found = this.keymaps.resolve(keys, this.screen.focusContexts);
    if (this.#chord || found === "prefix") this.screen.invalidate();
    this.#chord = found === "prefix" ? keys : "";
    if (typeof found !== "object" || this.#blockedByModal(found.command)) return false;
    this.commands.run(found.command);
    return true;
  }

  /** Behind a modal dialog, only the commands bound for what is inside it may run. */
  #blockedByModal(command: string): boolean {
    if (!this.screen.activeModal) return false;
    const contexts = this.screen.focusContexts;
    return !this.keymaps.bindingsFor(command).some(({ context }) => contexts.includes(context));
  }
}
