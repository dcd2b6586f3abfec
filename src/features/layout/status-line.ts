import type { Canvas } from "../../../widgets/canvas.ts";
import { segmentsWidth, Strip, type Segment } from "../../../widgets/strip.ts";
import type { Hint } from "../../../widgets/widget.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { StatusItem } from "./api.ts";

const PALETTE_HINT: Hint = { command: "commands", label: "Commands" };
/** Status items go before the hints have less room than this. */
const HINT_COLUMNS = 26;

/** The keys that matter now, on the left; what features have to report, on the right. */
export class StatusLine extends Strip {
  readonly items: StatusItem[] = [];
  readonly hintSources: (() => readonly Hint[])[] = [];

  constructor(
    private readonly services: Pick<Services, "screen" | "commands" | "keymaps" | "input">,
  ) {
    super();
  }

  get currentHints(): Hint[] {
    const { focusLineage } = this.services.screen;
    const own = focusLineage.flatMap((widget) => widget.hints?.() ?? []);
    const inOverlay = focusLineage.at(-2) !== this.parent;
    const general = this.hintSources.toReversed().flatMap((source) => source());
    const hints = inOverlay ? own : [...general, ...own, PALETTE_HINT];
    return hints.filter((hint, i) => hints.findIndex((other) => overlap(hint, other)) === i);
  }

  protected paintSegments(canvas: Canvas): void {
    const items = this.items
      .toSorted((a, b) => a.order - b.order)
      .flatMap((item) => this.#itemSegment(item));
    while (items.length > 1 && segmentsWidth(items) > this.width - HINT_COLUMNS) items.pop();
    const start = Math.max(0, this.width - segmentsWidth(items) - 1);
    const hints = this.#hintSegments();
    // The last hint stays: it is the way to all the others.
    while (hints.length > 1 && segmentsWidth(hints) > start) hints.splice(-2, 1);
    this.draw(canvas, 0, hints, start);
    this.draw(canvas, start, items);
  }

  #itemSegment(item: StatusItem): Segment[] {
    const { look, command } = item;
    const text = item.text();
    const onClick = command ? (): void => this.services.commands.run(command) : undefined;
    return text ? [{ spans: [{ text: "  " }, { text, look }], onClick }] : [];
  }

  #hintSegments(): Segment[] {
    const { screen, input } = this.services;
    const { focusContexts } = screen;
    if (input.chord) return this.#hintSegment({ key: input.chord, label: "and which key?" }, []);
    return this.currentHints.flatMap((hint) => this.#hintSegment(hint, focusContexts));
  }

  #hintSegment(hint: Hint, contexts: readonly string[]): Segment[] {
    const { commands, keymaps } = this.services;
    const command = "command" in hint ? hint.command : undefined;
    const key = "key" in hint ? hint.key : keymaps.keyFor(hint.command, contexts);
    if (!key || (command && !commands.isAvailable(command))) return [];
    const onClick = (): void => (command ? commands.run(command) : this.#press(key));
    return [{ spans: [{ text: ` ${key}`, look: "accent" }, { text: ` ${hint.label} ` }], onClick }];
  }

  /** A hint's key is whatever reads well: one such as `↑↓` reaches nothing. */
  #press(key: string): void {
    const name = key === "Esc" ? "Escape" : key;
    this.services.input.push([{ type: "key", name }]);
  }
}

function overlap(a: Hint, b: Hint): boolean {
  return a.label === b.label || ("key" in a && "key" in b && a.key === b.key);
}
