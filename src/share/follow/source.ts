// A follower's view of one of the host's texts. It holds positions only: the text is the host's,
// and nothing here can change it.
import { EditorState, type Line } from "@codemirror/state";
import type { Canvas } from "../../../widgets/canvas.ts";
import { cursorHighlight, type Highlight } from "../../../widgets/editor/decorations.ts";
import { paintRow } from "../../../widgets/editor/paint-row.ts";
import { cached } from "../../base/async.ts";
import type { Disposable } from "../../base/disposable.ts";
import type { Tab } from "../../features/tabs/api.ts";
import { foldAfter, folds } from "../../text/folds.ts";
import { TextLayout, type VisualRow } from "../../text/layout.ts";
import { optionsOf } from "../../text/options.ts";
import { highlighter, tokensOf } from "../../text/syntax/highlighter.ts";
import type { Focus, OpenText, Scene } from "../scene.ts";
import type { SecretMask } from "../secrets/mask.ts";

const MARGIN = 2;
/** How far around a row a secret is sought, in a line that is too long to search whole. */
const REACH = 4096;

const plainStates = new WeakMap<object, EditorState>();

/** The place of a follower who reads by themselves. They select whole lines. */
interface Reading {
  cursor: number;
  anchor?: number;
}

export class SourceView implements Disposable {
  readonly tab: Tab;
  reading: Reading | undefined;
  #state: EditorState;
  /** A position in the first row. */
  #top = 0;
  #target = 0;
  #size = { width: 80, height: 24 };
  readonly #subscription: Disposable;

  constructor(text: OpenText) {
    this.tab = text.tab;
    this.#state = stateOf(text);
    this.#subscription = text.tab.document.buffer.on("change", ({ changes }) => {
      const map = (pos: number): number => changes.mapPos(Math.min(pos, changes.length));
      const { reading } = this;
      this.#top = map(this.#top);
      if (reading) reading.cursor = map(reading.cursor);
      if (reading?.anchor !== undefined) reading.anchor = map(reading.anchor);
    });
  }

  /** The line that the follower is on, counted from 0. */
  get line(): number {
    return this.#lineAt(this.reading?.cursor ?? this.#target).number - 1;
  }

  get height(): number {
    return this.#size.height;
  }

  dispose(): void {
    this.#subscription.dispose();
  }

  read(line = this.line): Reading {
    const { doc } = this.#state;
    if (line !== this.line) this.reading = { cursor: doc.line(Math.min(line + 1, doc.lines)).from };
    return (this.reading ??= { cursor: this.#lineAt(this.#target).from });
  }

  /** With `scrolls`, the text moves as far as the cursor. */
  move(rows: number, scrolls: boolean): void {
    const [reading, layout] = [this.read(), this.#layout];
    reading.cursor = layout.move(this.#rowAt(layout, reading.cursor), rows).from;
    if (scrolls) this.#top = layout.move(this.#rowAt(layout, this.#top), rows).from;
  }

  moveToEnd(way: 1 | -1): void {
    this.read().cursor = way < 0 ? 0 : this.#state.doc.length;
  }

  moveToRow(y: number): void {
    const layout = this.#layout;
    this.read().cursor = layout.move(this.#rowAt(layout, this.#top), y).from;
  }

  selectedText(maxLength: number): string | undefined {
    const range = this.#selection;
    if (!range || range.to - range.from > maxLength) return undefined;
    return this.#state.sliceDoc(range.from, range.to);
  }

  paint(canvas: Canvas, scene: Scene, text: OpenText | Focus): void {
    const state = (this.#state = stateOf(text));
    const decorations = scene.decorationsOf(this.tab);
    const [decorated] = decorations.values();
    const gutter = (decorated?.signs.length ?? 2) + Math.max(3, `${state.doc.lines}`.length) + 1;
    this.#size = { width: canvas.width - gutter, height: canvas.height };
    if ("target" in text) this.#target = text.target;
    const layout = this.#layout;
    const rows = this.#reveal(layout, this.reading?.cursor ?? this.#target);
    const area = canvas.part({ x: gutter, y: 0, ...this.#size });
    const { tabSize } = optionsOf(state);
    const context = {
      canvas: area,
      tabSize,
      left: 0,
      showsWhitespace: false,
      marksLookAlikes: false,
    };
    const highlights = this.#highlights(scene, text);
    const cursor = this.reading?.cursor ?? ("caret" in text ? text.caret : -1);
    rows.forEach((row, y) => {
      const { line } = row;
      const marks = scene.hideNote(decorations.get(line.number - 1));
      const fold = foldAfter(state, line.to);
      if (row.from === line.from) {
        const isCurrent = this.reading && line.number - 1 === this.line;
        const label = `${line.number}`;
        marks?.signs.forEach((sign, x) => sign && canvas.text(x, y, sign.text, sign.look));
        canvas.text(gutter - 1 - label.length, y, label, isCurrent ? "focused" : "lineNumber");
      }
      const shown = {
        row: { ...row, line: hiddenIn(row, scene.mask) },
        label: "",
        tokens: tokensOf(state, line.number),
        decorations: marks,
        highlights: highlights.filter(({ from, to }) => from <= row.to && to > row.from),
        hiddenLines: fold ? state.doc.lineAt(fold.to).number - line.number : 0,
      };
      paintRow(context, shown, y);
      if (cursor >= row.from && cursor <= row.to) area.showCursor(layout.xOf(row, cursor), y);
    });
  }

  /** Long lines wrap, since the host may have the wider window. */
  get #layout(): TextLayout {
    return new TextLayout(this.#state, this.#size.width, () => true);
  }

  get #selection(): { from: number; to: number } | undefined {
    const { anchor, cursor = 0 } = this.reading ?? {};
    if (anchor === undefined) return undefined;
    const [first, last] = [Math.min(anchor, cursor), Math.max(anchor, cursor)];
    const to = Math.min(this.#lineAt(last).to + 1, this.#state.doc.length);
    return { from: this.#lineAt(first).from, to };
  }

  #highlights(scene: Scene, text: OpenText | Focus): Highlight[] {
    const { doc, selection } = this.#state;
    const ranges = this.reading ? [this.#selection ?? []].flat() : selection.ranges;
    const cursors = scene.cursorsIn(this.tab);
    if (this.reading && "caret" in text) cursors.push({ caret: text.caret, name: undefined });
    return [
      ...ranges.flatMap(({ from, to }) =>
        to > from ? { from, to, look: "selection" as const } : [],
      ),
      ...cursors.map(({ caret, name }) => cursorHighlight(doc, Math.min(caret, doc.length), name)),
    ];
  }

  /** Scrolls as little as it can to show `pos`, or puts it in the middle if it is far away. */
  #reveal(layout: TextLayout, pos: number): VisualRow[] {
    const { height } = this.#size;
    const margin = this.reading ? 0 : Math.min(MARGIN, (height - 1) >> 1);
    const [row, top] = [this.#rowAt(layout, pos), this.#rowAt(layout, this.#top)];
    const lowest = layout.move(row, -margin);
    const highest = layout.move(layout.move(row, margin), 1 - height);
    const isFar = Math.abs(row.line.number - top.line.number - height / 2) > height;
    let first = top.from > lowest.from ? lowest : top.from < highest.from ? highest : top;
    if (first !== top && isFar) first = layout.move(row, -(height >> 1));
    const lastTop = layout.move(layout.rowAt(this.#state.doc.length), 1 - height);
    if (first.from > lastTop.from) first = lastTop;
    this.#top = first.from;
    return layout.rowsFrom(first, height);
  }

  #rowAt(layout: TextLayout, pos: number): VisualRow {
    return layout.rowAt(Math.min(pos, this.#state.doc.length));
  }

  #lineAt(pos: number): Line {
    const { doc } = this.#state;
    return doc.lineAt(Math.min(pos, doc.length));
  }
}

function stateOf({ tab, state }: OpenText): EditorState {
  const doc = tab.document.buffer.text;
  const create = (): EditorState => EditorState.create({ doc, extensions: [folds, highlighter] });
  return state ?? cached(plainStates, doc, create);
}

/** Before the line is cut into rows, so that no width of window uncovers a piece of a secret. */
function hiddenIn({ line, from, to }: VisualRow, mask: SecretMask): Line {
  const [start, end] = [Math.max(0, from - line.from - REACH), to - line.from + REACH];
  const text = line.text.slice(0, start) + mask.hide(line.text.slice(start, end));
  return { from: line.from, to: line.to, number: line.number, length: line.length, text };
}
