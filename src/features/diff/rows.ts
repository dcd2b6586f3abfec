// Lays out diffs as rows of the screen. Long lines wrap, so that no change is out of sight.
import { Text } from "@codemirror/state";
import { spansWidth, type Look, type Span } from "../../../widgets/canvas.ts";
import { wrap } from "../../base/graphemes.ts";
import { count } from "../../base/values.ts";
import { cellsOf } from "../../text/cells.ts";
import { lineText, type Comparison, type FileDiff } from "../../text/files/comparison.ts";
import type { Hunk } from "../../text/files/line-diff.ts";
import { diffWords } from "../../text/files/word-diff.ts";
import type { ChosenHunk } from "./api.ts";

const MAX_ROWS = 10_000;
const MAX_LINE_CHARACTERS = 2000;
const MAX_WORD_STEPS = 300_000;
const TAB_SIZE = 4;
const SIDES = {
  before: { sign: "-", look: "error" },
  after: { sign: "+", look: "success" },
} as const;

type Side = keyof typeof SIDES;
type Stretch = readonly [from: number, to: number];

/** A piece of a row. One that is `marked` is a word that differs from the other side. */
export interface Piece extends Span {
  readonly marked?: boolean;
}

/** A hunk, and the rows from `top` up to `bottom` that show it. */
export interface PlacedHunk extends ChosenHunk {
  readonly top: number;
  readonly bottom: number;
}

export interface LayoutOptions {
  readonly width: number;
  readonly sideBySide: boolean;
  /** Shared lines on each side of a hunk. */
  readonly context: number;
}

export class DiffRows {
  readonly rows: (readonly Piece[])[] = [];
  readonly hunks: PlacedHunk[] = [];
  readonly #budget = { steps: MAX_WORD_STEPS };
  #digits = 0;

  constructor(
    diffs: readonly FileDiff[],
    private readonly options: LayoutOptions,
  ) {
    for (const diff of diffs) {
      if (this.#isFull) break;
      const { name, note, comparison } = diff;
      if (this.rows.length > 0 && (note || comparison)) this.rows.push([]);
      if (name) this.#say(name, "heading");
      if (note) this.#say(note, "text");
      if (comparison) this.#addComparison(diff, comparison);
    }
    if (this.#isFull) this.#say(`Only the first ${count(MAX_ROWS, "row")} are shown.`, "warning");
  }

  get #isFull(): boolean {
    return this.rows.length >= MAX_ROWS;
  }

  #say(text: string, look: Look): void {
    for (const row of wrap(text, Math.max(1, this.options.width))) {
      this.rows.push([{ text: row, look }]);
    }
  }

  #addComparison(diff: FileDiff, comparison: Comparison): void {
    const { before, after, hunks } = comparison;
    const { context } = this.options;
    this.#digits = String(Math.max(before.lines.length, after.lines.length)).length;
    let shownUpTo = 0;
    const addShared = (from: number, to: number, shift: number): void => {
      for (let line = from; line < to; line++) {
        const [old, current] = [line - shift, line].map((number) =>
          this.#line(number, { text: " " }, withoutEnd(lineText(after, line))),
        );
        this.#addPair(this.options.sideBySide ? old : [], current);
      }
    };
    for (const [index, hunk] of hunks.entries()) {
      if (this.#isFull) return;
      const start = Math.max(shownUpTo, hunk.newFrom - context);
      if (index > 0 && start > shownUpTo) this.#say("…".padStart(this.#digits), "muted");
      addShared(start, hunk.newFrom, hunk.newFrom - hunk.from);
      const top = this.rows.length;
      this.#addHunk(comparison, hunk);
      this.hunks.push({ diff, hunk, index, top, bottom: this.rows.length });
      shownUpTo = Math.min(hunk.newTo + context, hunks[index + 1]?.newFrom ?? after.lines.length);
      addShared(hunk.newTo, shownUpTo, hunk.newTo - hunk.to);
    }
  }

  #addHunk({ before, after }: Comparison, { from, to, newFrom, newTo }: Hunk): void {
    const [removed, added] = [to - from, newTo - newFrom];
    const later: Piece[][] = [];
    for (let n = 0; n < Math.max(removed, added) && !this.#isFull; n++) {
      const old = n < removed ? lineText(before, from + n) : undefined;
      const current = n < added ? lineText(after, newFrom + n) : undefined;
      const [oldWords, newWords] = this.#differingWords(old, current);
      const left = this.#changedLine("before", from + n, old, current, oldWords);
      const right = this.#changedLine("after", newFrom + n, current, old, newWords);
      if (this.options.sideBySide) this.#addPair(left, right);
      else {
        this.rows.push(...left);
        if (later.length < MAX_ROWS) later.push(...right);
      }
    }
    for (const row of later) if (!this.#isFull) this.rows.push(row);
  }

  #addPair(left: Piece[][] = [], right: Piece[][] = []): void {
    if (!this.options.sideBySide) return void this.rows.push(...left, ...right);
    for (let y = 0; y < Math.max(left.length, right.length); y++) {
      const gap = " ".repeat(Math.max(0, this.#columnWidth - spansWidth(left[y] ?? [])));
      const divider: Piece[] = [{ text: gap }, { text: "│", look: "divider" }];
      this.rows.push([...(left[y] ?? []), ...divider, ...(right[y] ?? [])]);
    }
  }

  get #columnWidth(): number {
    const { width, sideBySide } = this.options;
    return sideBySide ? (width - 1) >> 1 : width;
  }

  #differingWords(old: string | undefined, current: string | undefined): [Stretch[], Stretch[]] {
    const words: [Stretch[], Stretch[]] = [[], []];
    if (old === undefined || current === undefined) return words;
    const textOf = (line: string): Text => Text.of([withoutEnd(line)]);
    let shift = 0;
    for (const { from, to, insert } of diffWords(textOf(old), textOf(current), this.#budget) ??
      []) {
      words[0].push([from, to]);
      words[1].push([from + shift, from + shift + insert.length]);
      shift += insert.length - (to - from);
    }
    return words;
  }

  #changedLine(
    side: Side,
    number: number,
    line: string | undefined,
    other: string | undefined,
    words: readonly Stretch[],
  ): Piece[][] {
    if (line === undefined) return [];
    const { sign, look } = SIDES[side];
    const text = withoutEnd(line);
    const remark = describeEnd(line, other);
    return this.#line(number, { text: sign, look }, text, words, remark);
  }

  #line(
    number: number,
    sign: Span,
    text: string,
    words: readonly Stretch[] = [],
    remark = "",
  ): Piece[][] {
    const room = Math.max(2, this.#columnWidth - this.#digits - 2);
    const label = `${String(number + 1).padStart(this.#digits)} `;
    const rows: Piece[][] = [[{ text: label, look: "lineNumber" }, sign]];
    const shown = text.slice(0, MAX_LINE_CHARACTERS);
    const ending = shown === text ? remark : ` (and ${text.length - shown.length} more characters)`;
    let used = 0;
    for (const { grapheme, offset, width } of cellsOf(shown + ending, TAB_SIZE)) {
      if ((used += width) > room) {
        rows.push([{ text: " ".repeat(label.length + 1), look: "lineNumber" }]);
        used = width;
      }
      const row = rows.at(-1)!;
      const look = offset < shown.length ? sign.look : "muted";
      const marked = words.some(([from, to]) => from <= offset && offset < to) || undefined;
      const last = row.at(-1)!;
      const joined = last.look === look && last.marked === marked ? row.pop()!.text : "";
      row.push({ text: joined + (grapheme === "\t" ? " ".repeat(width) : grapheme), look, marked });
    }
    return rows;
  }
}

function withoutEnd(line: string): string {
  return line.replace(/\r?\n$/, "");
}

/** Two lines may differ in nothing that shows. */
function describeEnd(line: string, other: string | undefined): string {
  if (!line.endsWith("\n")) return " (no line end)";
  return line.endsWith("\r\n") && other?.endsWith("\n") && !other.endsWith("\r\n") ? " (CRLF)" : "";
}
