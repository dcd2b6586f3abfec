import { cached } from "../../src/base/async.ts";
import type { Disposable } from "../../src/base/disposable.ts";
import { Emitter } from "../../src/base/emitter.ts";
import type { Point } from "../../src/protocol/frame.ts";
import type { KeyEvent } from "../../src/protocol/input.ts";
import { stepGrapheme } from "../../src/text/cells.ts";
import { copied, deleteCopied, paste, type Clip } from "../../src/text/commands/clipboard.ts";
import { unfold } from "../../src/text/commands/folding.ts";
import { mark, setMark } from "../../src/text/commands/selection.ts";
import { typeText } from "../../src/text/commands/typing.ts";
import { foldAfter, type TextSpan } from "../../src/text/folds.ts";
import type { VisualRow } from "../../src/text/layout.ts";
import type { EditSession } from "../../src/text/session.ts";
import { runInSlices } from "../../src/text/slices.ts";
import { matchingBrackets } from "../../src/text/syntax/brackets.ts";
import { highlighter, type Highlighter } from "../../src/text/syntax/highlighter.ts";
import { isCode } from "../../src/text/syntax/languages.ts";
import type { Canvas } from "../canvas.ts";
import { Widget, type Hint, type Pointer, type Stamp } from "../widget.ts";
import type { Highlight, HighlightSource, LineDecorations } from "./decorations.ts";
import { lineLabels } from "./line-labels.ts";
import { paintRow, stampOf, type DecoratedRow, type RowContext } from "./paint-row.ts";
import { Drag, type Spot } from "./pointing.ts";

interface ViewEvents {
  /** Before the view has the key. Returning true takes it. */
  key: KeyEvent;
  /** The same, for a list that is open over the text: it comes before a keymap. */
  listKey: KeyEvent;
  /** The line is counted from 0, and `at` is on the screen. */
  gutterClick: { line: number; button: "left" | "right"; at: Point };
  /** A right click in the text, at a point of the screen. */
  menu: Point;
}

/** Those of breakpoints and of problems, which are always there. */
const FIXED_LANES = 2;
/** So that the text does not shift when a short file reaches its tenth line. */
const MIN_DIGITS = 3;
const NO_TOKENS: readonly never[] = [];
const BURST_KEYS: Record<string, string> = { Enter: "\n", Tab: "\t" };

const HINTS: readonly Hint[] = [
  { command: "save", label: "Save" },
  { command: "quit", label: "Quit" },
];
const MARK_HINTS: readonly Hint[] = [
  { command: "copy", label: "Copy" },
  { command: "cut", label: "Cut" },
  { key: "Esc", label: "Drop Mark" },
];

/** A screen's clipboard holds text alone. This says whether that text was cut as whole lines. */
const lastCopiedOn = new WeakMap<object, Clip>();

const wholeLines = new WeakMap<object, number | undefined>();

/** Shows an editing session, and takes typing, pastes and the mouse. Other keys are the keymap's. */
export class EditorView extends Widget implements Disposable {
  readonly events = new Emitter<ViewEvents>();
  readonly highlightSources: HighlightSource[] = [];
  override focusable = true;
  override keyContexts = ["editor"];
  /** By line, counted from 0. */
  decorations: () => ReadonlyMap<number, LineDecorations> = () => new Map();
  #rows: readonly DecoratedRow[] = [];
  #drag: Drag | undefined;
  /** Keys that came as a burst, gathered to go in as one paste. */
  #burst = "";
  #catchingUp: { syntax: Highlighter; job: Disposable } | undefined;

  constructor(readonly session: EditSession) {
    super();
    session.on("update", () => this.invalidate());
  }

  /** Where a position is in this widget, unless it is above or below it. */
  pointOf(pos: number): Point | undefined {
    const { layout, visibleRows, scroll } = this.session;
    const row = layout.rowAt(pos);
    const y = visibleRows.findIndex(({ from }) => from === row.from);
    return y < 0 ? undefined : { x: this.#gutterWidth + layout.xOf(row, pos) - scroll.left, y };
  }

  dispose(): void {
    this.#catchingUp?.job.dispose();
  }

  override layout(): void {
    if (this.height > 0) this.session.resize(this.width - this.#gutterWidth, this.height);
    const decorations = this.decorations();
    this.session.keepWhole(cached(wholeLines, decorations, () => wholeLineIn(decorations)));
  }

  override paintStamp(): Stamp {
    const { left, tabSize, showsWhitespace, marksLookAlikes } = this.#scene;
    this.#rows = this.#decorateRows();
    this.#catchUp();
    const whole = [left, tabSize, this.#gutterWidth, showsWhitespace, marksLookAlikes];
    return { whole, rows: this.#rows.map(stampOf) };
  }

  override paint(canvas: Canvas): void {
    const { layout, scroll, caret } = this.session;
    const gutter = this.#gutterWidth;
    const area = canvas.part({ x: gutter, y: 0, width: this.width - gutter, height: this.height });
    const scene = { ...this.#scene, canvas: area };
    const cursorRow = this.focused ? layout.rowAt(caret) : undefined;
    this.#rows.forEach((decorated, y) => {
      const { row } = decorated;
      if (row.from === cursorRow?.from) area.showCursor(layout.xOf(row, caret) - scroll.left, y);
      if (!canvas.needsRow(y)) return;
      if (gutter > 0 && row.from === row.line.from) this.#paintGutter(canvas, decorated, y);
      paintRow(scene, decorated, y);
    });
  }

  override hints(): readonly Hint[] {
    return this.session.state.field(mark) ? MARK_HINTS : HINTS;
  }

  override onKey(key: KeyEvent): boolean {
    const pasted = key.burst ? (key.text ?? BURST_KEYS[key.name]) : undefined;
    if (pasted === undefined) this.#endBurst();
    if (this.events.claim("listKey", key) || this.events.claim("key", key)) return true;
    if (pasted !== undefined) {
      if (!this.#burst) queueMicrotask(this.#endBurst);
      this.#burst += pasted;
      return true;
    }
    return key.text !== undefined && this.session.run(typeText(key.text));
  }

  override onPaste(text: string): boolean {
    this.#endBurst();
    const lastCopied = lastCopiedOn.get(this.host ?? this);
    return this.session.run(paste(text === lastCopied?.text ? lastCopied : { text }));
  }

  override onCopy(cut: boolean): string {
    const { state, dispatch } = this.session;
    const clip = copied(state);
    lastCopiedOn.set(this.host ?? this, clip);
    if (cut) this.session.run(deleteCopied);
    else dispatch(state.update({ effects: setMark.of(false) }));
    return clip.text;
  }

  override onMouse(pointer: Pointer): boolean {
    const { action, x, y } = pointer;
    this.#endBurst();
    if (action === "down") this.#press(pointer);
    else if (action === "up") this.#drag = undefined;
    else if (action === "drag") {
      const pastLeft = x < this.#gutterWidth && this.session.scroll.left > 0;
      const outside = y < 0 || y >= this.height || x >= this.width - 1 || pastLeft;
      this.#drag?.extendTo(this.#spotAt(pointer), outside);
    }
    return action === "down";
  }

  override onScroll(rows: number): void {
    this.session.scrollBy(rows);
  }

  get #scene(): Omit<RowContext, "canvas"> {
    const { scroll, options } = this.session;
    return {
      left: scroll.left,
      tabSize: options.tabSize,
      showsWhitespace: options.showWhitespace,
      marksLookAlikes: options.showWhitespace || isCode(options.language),
    };
  }

  get #gutterWidth(): number {
    const { lineNumbers, relativeLineNumbers } = this.session.options;
    const [decorated] = this.decorations().values();
    const lanes = decorated?.signs.length ?? FIXED_LANES;
    if (!lineNumbers && !relativeLineNumbers) return decorated ? lanes : 0;
    return lanes + Math.max(MIN_DIGITS, String(this.session.state.doc.lines).length) + 1;
  }

  #decorateRows(): DecoratedRow[] {
    const { state, visibleRows } = this.session;
    const syntax = state.field(highlighter);
    const decorations = this.decorations();
    const highlights = this.#highlights(stretchesOf(visibleRows));
    const labels = lineLabels(this.session, visibleRows);
    return visibleRows.map((row, y) => {
      const { line } = row;
      const fold = foldAfter(state, line.to);
      return {
        row,
        label: labels[y] ?? "",
        tokens: syntax?.tokens(line.number) ?? NO_TOKENS,
        decorations: decorations.get(line.number - 1),
        highlights: highlights.filter(({ from, to }) => from <= row.to && to > row.from),
        hiddenLines: fold ? state.doc.lineAt(fold.to).number - line.number : 0,
      };
    });
  }

  #paintGutter(canvas: Canvas, { label, decorations }: DecoratedRow, y: number): void {
    decorations?.signs.forEach((sign, x) => {
      if (sign) canvas.part({ x, y, width: 1, height: 1 }).text(0, 0, sign.text, sign.look);
    });
    canvas.text(this.#gutterWidth - 1 - label.length, y, label, "lineNumber");
  }

  /** In the order that they are layered. */
  #highlights(visible: readonly TextSpan[]): Highlight[] {
    const { state } = this.session;
    const { ranges, main } = state.selection;
    const cell = (from: number, look: Highlight["look"]): Highlight => {
      return { from, to: Math.max(from + 1, stepGrapheme(state.doc, from, true)), look };
    };
    const highlights = this.highlightSources.flatMap((source) => source(visible));
    const reach = { lines: this.height, characters: this.width * this.height };
    const match = this.focused && main.empty && matchingBrackets(state, main.head, reach);
    if (match) highlights.push(cell(match.partner, "bracket"));
    const ownCaret = this.session.placeCaret?.() === undefined;
    for (const range of ranges) {
      const { from, to, head } = range;
      if (!visible.some((stretch) => from <= stretch.to && to >= stretch.from)) continue;
      if (!range.empty) highlights.push({ from, to, look: "selection" });
      else if (range !== main && ownCaret) highlights.push(cell(head, "extraCursor"));
    }
    return highlights;
  }

  #catchUp(): void {
    const syntax = this.session.state.field(highlighter);
    if (syntax === this.#catchingUp?.syntax) return;
    this.#catchingUp?.job.dispose();
    this.#catchingUp = undefined;
    if (!syntax?.behind) return;
    const finish = (): void => {
      this.#catchingUp = undefined;
      this.invalidate();
    };
    this.#catchingUp = { syntax, job: runInSlices(syntax.catchUp(), finish, { startNow: false }) };
  }

  #spotAt({ x, y }: Point): Spot {
    const { layout, scroll } = this.session;
    return { row: layout.move(scroll.top, y), x: x - this.#gutterWidth + scroll.left };
  }

  #press(pointer: Pointer): void {
    const { session } = this;
    const { x, y, button } = pointer;
    const spot = this.#spotAt(pointer);
    const at = { x: this.bounds.x + x, y: this.bounds.y + y };
    const onRow = y < session.visibleRows.length;
    if (button !== "left" && button !== "right") return;
    if (x < this.#gutterWidth) {
      if (onRow) this.events.emit("gutterClick", { line: spot.row.line.number - 1, button, at });
      return;
    }
    const start = onRow ? spot : { ...spot, x: Infinity };
    const drag = new Drag(session, start, pointer);
    if (button === "left" || session.state.selection.main.empty) drag.extendTo(start, false);
    if (button === "right") {
      this.events.emit("menu", at);
      return;
    }
    this.#drag = drag;
    if (onRow && spot.x > session.layout.xOf(spot.row, spot.row.to)) session.run(unfold);
  }

  readonly #endBurst = (): void => {
    const text = this.#burst;
    this.#burst = "";
    if (text) this.session.run(paste({ text }, "input.burst"));
  };
}

function wholeLineIn(decorations: ReadonlyMap<number, LineDecorations>): number | undefined {
  for (const [line, { isWhole }] of decorations) if (isWhole) return line + 1;
  return undefined;
}

/** The text of the rows, in as few pieces as the folds between them allow. */
function stretchesOf(rows: readonly VisualRow[]): TextSpan[] {
  const stretches: { from: number; to: number }[] = [];
  for (const { from, to } of rows) {
    const last = stretches.at(-1);
    if (last && from <= last.to + 1) last.to = to;
    else stretches.push({ from, to });
  }
  return stretches;
}
