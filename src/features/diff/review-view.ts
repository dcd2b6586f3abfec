import type { Canvas } from "../../../widgets/canvas.ts";
import { List } from "../../../widgets/list.ts";
import { Widget, type Hint } from "../../../widgets/widget.ts";
import { Queue } from "../../base/async.ts";
import type { Disposable } from "../../base/disposable.ts";
import { describeError } from "../../base/errors.ts";
import { textWidth } from "../../base/graphemes.ts";
import { clamp } from "../../base/values.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { FileDiff } from "../../text/files/comparison.ts";
import type { Review, Target } from "./api.ts";
import { DiffView } from "./diff-view.ts";

/** A list above, and the selected item's diff below. Letters act on whichever has the focus. */
export class ReviewView extends Widget implements Disposable {
  /** Those whose diffs are shown. */
  files: readonly string[] = [];
  readonly #list = this.add(new List<unknown>((item) => this.review.describe(item)));
  readonly #diff = this.add(new DiffView());
  #watches: readonly Disposable[] = [];
  readonly #listings = new Queue();
  readonly #diffings = new Queue();
  #loading: { controller: AbortController; done: Promise<void> } | undefined;
  /** Of the item whose diff is shown. */
  #shownId: string | undefined;
  /** A tab that is out of sight reads nothing. */
  #isStale = true;

  constructor(
    private review: Review<unknown>,
    private readonly close: () => unknown,
  ) {
    super();
    this.#follow(review);
    this.#list.events.on("select", () => void this.#loadDiff());
    this.#list.events.on("activate", () => this.#enterDiff());
  }

  dispose(): void {
    for (const watch of this.#watches) watch.dispose();
    this.#loading?.controller.abort();
  }

  async start(review: Review<unknown>): Promise<void> {
    this.#follow(review);
    this.#list.focus();
    await this.#refresh(true);
  }

  override layout(): void {
    if (this.#isStale) void this.#refresh();
    const rows = clamp(this.#list.items.length, 1, Math.max(2, Math.floor(this.height / 3)));
    this.#list.place({ top: 0, height: rows });
    this.#diff.place({ top: rows + 1 });
  }

  override paint(canvas: Canvas): void {
    const { selected, height, index, items } = this.#list;
    if (selected === undefined) return;
    const { focused, position } = this.#diff;
    const inList = items.length > height ? `${index + 1} of ${items.length}` : "";
    const place = focused ? position && `hunk ${position}` : inList;
    const heading = { text: ` ${this.review.heading(selected)} `, look: "strong" } as const;
    const end = this.width - (place ? textWidth(place) + 3 : 0);
    canvas.fill(0, height, this.width, focused ? "accent" : "divider", "─");
    canvas.spans(1, height, [heading], end);
    if (place) canvas.text(end, height, ` ${place} `, "muted");
  }

  override hints(): Hint[] {
    const target = this.#target;
    const { actions = [] } = this.review;
    const own = actions.flatMap((action) => {
      const label = target && action.label(target);
      return label ? { key: action.key, label } : [];
    });
    if (!target) return [{ key: "Esc", label: "Close" }];
    if (!this.#diff.focused) return [{ key: "Enter", label: "Diff" }, ...own];
    return [
      ...own,
      { key: "n", label: "Next" },
      { key: "Esc", label: "List" },
      { key: "v", label: this.#diff.sideBySide ? "One Column" : "Side by Side" },
    ];
  }

  override onKey({ name, text }: KeyEvent): boolean {
    const act = this.#actionFor(text ?? name);
    if (act) this.perform(act);
    return act !== undefined || text !== undefined;
  }

  #follow(review: Review<unknown>): void {
    this.dispose();
    this.review = review;
    const onChange = (): void => {
      this.#isStale = true;
      this.invalidate();
    };
    this.#watches = review.watch?.(onChange) ?? [];
  }

  #actionFor(key: string): (() => unknown) | undefined {
    const [list, diff, target] = [this.#list, this.#diff, this.#target];
    const back = (): unknown => (diff.focused ? list.focus() : this.close());
    const step = (by: number): unknown => (diff.focused ? diff.step(by) : this.#enterDiff());
    const own: Record<string, () => unknown> = {
      Tab: () => (diff.focused ? list.focus() : this.#enterDiff()),
      Escape: back,
      Enter: () => target && this.review.open?.(target),
      q: this.close,
      n: () => step(1),
      p: () => step(-1),
      v: () => diff.switchLayout(),
    };
    const action = this.review.actions?.find((each) => each.key === key);
    if (!action || !target || !action.label(target)) return own[key];
    return async () => {
      // A key that was meant for a hunk must not fall on the whole file.
      const isLoading = this.#shownId === undefined;
      if (diff.focused && !target.part && (diff.hasHunks || isLoading)) return diff.step(0);
      try {
        await action.run(target);
      } finally {
        await this.#refresh();
      }
    };
  }

  get #target(): Target<unknown> | undefined {
    const item = this.#list.selected;
    if (item === undefined) return undefined;
    const isInDiff = this.#diff.focused && this.#shownId === this.review.identify(item);
    return { item, part: isInDiff ? this.#diff.hunk : undefined };
  }

  async #enterDiff(): Promise<void> {
    await this.#loading?.done;
    if (this.#list.selected !== undefined && this.hasFocus) this.#diff.focus();
  }

  async #refresh(isStart = false): Promise<void> {
    this.#isStale = false;
    await this.#listings.run(async () => {
      const [list, { review }] = [this.#list, this];
      const items = await review.list().then(
        (found) => ((list.emptyText = review.emptyText), found),
        (error: unknown) => ((list.emptyText = describeError(error)), []),
      );
      list.setItems(items, (item) => review.identify(item));
      const preferred = isStart ? items.findIndex((item) => review.prefer?.(item)) : -1;
      if (preferred >= 0) list.select(preferred);
      if (items.length === 0 && this.#diff.focused) list.focus();
    });
    await this.#loadDiff();
  }

  /** Of several that are asked for while one loads, only the last is read. */
  #loadDiff(): Promise<void> {
    this.#loading?.controller.abort();
    const controller = new AbortController();
    const { signal } = controller;
    const item = this.#list.selected;
    const id = item === undefined ? undefined : this.review.identify(item);
    if (id !== this.#shownId) {
      this.#shownId = undefined;
      this.#diff.show([]);
      this.files = [];
    }
    const loaded = this.#diffings.run(async () => {
      if (signal.aborted || item === undefined) return;
      const diffs: readonly FileDiff[] = await this.review
        .diff(item, signal)
        .catch((error: unknown) => [{ note: describeError(error) }]);
      if (signal.aborted) return;
      this.#diff.show(diffs, id === this.#shownId);
      this.#shownId = id;
      this.files = diffs.flatMap(({ name }) => name ?? this.review.fileOf?.(item) ?? []);
    });
    const done = loaded.then(() =>
      this.#loading?.controller === controller ? undefined : this.#loading?.done,
    );
    this.#loading = { controller, done };
    return done;
  }
}
