import type { Canvas, Span } from "../../../widgets/canvas.ts";
import { List, type ListRow } from "../../../widgets/list.ts";
import { Scroller } from "../../../widgets/stack.ts";
import { type Hint, Widget } from "../../../widgets/widget.ts";
import type { Disposable } from "../../base/disposable.ts";
import { textWidth, truncate } from "../../base/graphemes.ts";
import { clamp, count } from "../../base/values.ts";
import { isFailure, tally } from "../../course/tests/describe.ts";
import type { TestEntry } from "../../course/tests/run.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { TestActions } from "./actions.ts";
import type { TestResult } from "./api.ts";
import { Details } from "./details.ts";

const MIN_LIST_WIDTH = 20;
const MAX_LIST_SHARE = 0.3;
/** A sign, with a space on each side. */
const SIGN_WIDTH = 3;

function signOf(result: TestResult | undefined): Span {
  if (!result) return { text: " · ", look: "muted" };
  if (result.status === "passed") return { text: " ✓ ", look: "success" };
  return isFailure(result) ? { text: " ✗ ", look: "error" } : { text: " ? ", look: "warning" };
}

/** The Tests tab: the count and the list, and beside them what the selected test did. */
export class TestsView extends Widget {
  readonly #list = new List<TestEntry>((test) => this.#describe(test));
  readonly #details = new Details();
  readonly #scroller = new Scroller(this.#details);
  readonly #subscription: Disposable;
  #listWidth = MIN_LIST_WIDTH;

  constructor(private readonly actions: TestActions) {
    super();
    this.keyContexts = ["tests", "panel"];
    this.setChildren([this.#list, this.#scroller]);
    this.#list.events.on("select", ({ name }) => {
      actions.chosen = name;
      this.#fill();
    });
    this.#list.events.on("activate", () => actions.open("cause"));
    this.#subscription = actions.context.tests.on("change", () => this.#fill());
    this.#fill();
  }

  dispose(): void {
    this.#subscription.dispose();
  }

  override layout(): void {
    const longest = this.#list.items.reduce((most, { name }) => Math.max(most, textWidth(name)), 0);
    const width = clamp(
      SIGN_WIDTH + longest + 1,
      MIN_LIST_WIDTH,
      Math.floor(this.width * MAX_LIST_SHARE),
    );
    this.#listWidth = width;
    this.#list.place({ left: 0, top: 1, width, height: Math.max(0, this.height - 1) });
    this.#scroller.place({
      left: width + 2,
      top: 0,
      width: Math.max(0, this.width - width - 2),
      height: this.height,
    });
  }

  override paint(canvas: Canvas): void {
    const { text, look } = this.#heading();
    canvas.text(1, 0, truncate(text, this.#listWidth - 1), look);
    for (let y = 0; y < this.height; y++) canvas.text(this.#listWidth, y, "│", "divider");
  }

  /** The list has the keys, so these move the text beside it. */
  override onKey({ name }: KeyEvent): boolean {
    const page = Math.max(1, this.height - 1);
    const rows = ({ Right: page, Space: page, Left: -page } as Record<string, number>)[name];
    if (rows) this.#scroller.scrollBy(rows);
    return rows !== undefined;
  }

  override hints(): readonly Hint[] {
    return [
      ...(this.#scroller.overflows ? [{ key: "Space", label: "More" }] : []),
      ...(this.#list.selected ? [{ key: "Enter", label: "Go There" }] : []),
      { command: "runtests", label: "Run All" },
      { command: "runtest", label: "Run" },
      { command: "opentestinput", label: "Input" },
      { command: "opentestanswer", label: "Expected" },
    ];
  }

  #heading(): Span {
    const { list, results, pending, isOutdated } = this.actions.context.tests;
    if (pending) {
      return {
        text: pending.length > 0 ? `Running, ${pending.length} to go` : "Running…",
        look: "accent",
      };
    }
    if (results.size === 0) return { text: count(list?.tests.length ?? 0, "test"), look: "muted" };
    if (isOutdated) return { text: "Edited since", look: "muted" };
    return { text: tally([...results.values()]), look: "strong" };
  }

  #fill(): void {
    const { list, results, pending } = this.actions.context.tests;
    const { selected } = this.actions;
    const before = this.#details.subject.result;
    this.#list.setItems(list?.tests ?? []);
    this.#list.select(selected ? this.#list.items.indexOf(selected) : 0);
    const result = selected && results.get(selected.name);
    const isWaiting = pending && (!selected || pending.includes(selected.name));
    const state = isWaiting ? "Building and running…" : selected && "It has not been run.";
    this.#details.subject = {
      folder: list?.folder ?? "/",
      notes: list?.notes ?? [],
      result,
      state,
    };
    if (result !== before) this.#scroller.scrollBy(-Infinity);
    this.invalidate();
  }

  #describe({ name }: TestEntry): ListRow {
    const { results, isOutdated } = this.actions.context.tests;
    const sign = signOf(results.get(name));
    // The end of a name tells it from its neighbours.
    const text = truncate(name, this.#listWidth - SIGN_WIDTH, "start");
    return { spans: [isOutdated ? { ...sign, look: "muted" } : sign, { text }] };
  }
}
