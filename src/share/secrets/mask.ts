// Hides known secrets in text and in frames. What is hidden keeps its length, so nothing moves.
import type { Rect, Span } from "../../../widgets/canvas.ts";
import { cached } from "../../base/async.ts";
import type { Row, ScreenFrame } from "../../protocol/frame.ts";

/** So many characters of a value in a row are hidden, whatever stands around them. */
const RUN = 8;
/** A shorter text, such as `1` or `yes`, would match everywhere. */
const SHORTEST = 4;
/** The fewest characters that are taken for the start or the end of a value, beside an ellipsis. */
const SHORTEST_END = 2;
const HIDDEN = "*";
/** Any share's, since another window or session may have printed it here. */
const JOIN_CODE = /tty9 join \w{4}-\w{4}-\w{4}/g;
const JOIN_PREFIX = "tty9 join ".length;

type Hit = (from: number, to: number) => void;

export class SecretMask {
  readonly #runs = new Set<string>();
  readonly #starts = new Set<string>();
  readonly #ends = new Set<string>();
  /** By their first characters. */
  readonly #wholes = new Map<string, Set<string>>();
  #rows = new WeakMap<Row, Row>();

  get size(): number {
    return this.#runs.size + this.#wholes.size;
  }

  /** Hides it whole, in part, and as a debugger would quote it. */
  addValue(value: string): void {
    if (/^(true|false|null)$/i.test(value)) return;
    const forms = [...value.split("\n"), JSON.stringify(value).slice(1, -1)];
    for (const form of new Set(forms.filter(({ length }) => length >= SHORTEST))) {
      if (form.length < RUN) this.addWhole(form);
      for (let at = 0; at + RUN <= form.length; at++) {
        const run = form.slice(at, at + RUN);
        if (run.trim().length >= SHORTEST) this.#runs.add(run);
      }
      for (let length = SHORTEST_END; length < RUN; length++) {
        this.#starts.add(form.slice(0, length));
        this.#ends.add(form.slice(-length));
      }
    }
    this.#rows = new WeakMap();
  }

  /** Hides it only where all of it stands. */
  addWhole(text: string): void {
    if (text.length < SHORTEST) return;
    cached(this.#wholes, text.slice(0, SHORTEST), () => new Set()).add(text);
    this.#rows = new WeakMap();
  }

  hide(text: string): string {
    let units: string[] | undefined;
    this.#find(text, (from, to) => (units ??= text.split("")).fill(HIDDEN, from, to));
    return units?.map((unit, at) => (text[at] === "\n" ? "\n" : unit)).join("") ?? text;
  }

  /** A secret may run from one span into the next. */
  hideSpans(spans: readonly Span[]): Span[] {
    const hidden = this.hide(spans.map(({ text }) => text).join(""));
    let at = 0;
    return spans.map(({ text, look }) => ({ text: hidden.slice(at, (at += text.length)), look }));
  }

  /** Within each of `columns`, a secret may wrap from one row to the next. */
  hideFrame(frame: ScreenFrame, columns: readonly Rect[]): ScreenFrame {
    const lines = frame.lines.map((row) => cached(this.#rows, row, () => this.#hideRow(row)));
    for (const { x, y: top, width, height } of columns) {
      for (let y = top + 1; y < Math.min(top + height, frame.rows); y++) {
        const seam = [
          ...writtenCells(frame, y - 1, x, width).slice(1 - RUN),
          ...writtenCells(frame, y, x, width).slice(0, RUN - 1),
        ];
        const chars = seam.map((cell) => frame.lines[cell.y]!.chars[cell.x]!);
        for (const index of this.#findCells(chars)) {
          const cell = seam[index]!;
          lines[cell.y] = withHidden(lines[cell.y]!, [cell.x]);
        }
      }
    }
    return { ...frame, lines };
  }

  #hideRow(row: Row): Row {
    const found = this.#findCells(row.chars);
    return found.length > 0 ? withHidden(row, found) : row;
  }

  /** The second half of a wide character goes with the first. */
  #findCells(chars: readonly string[]): number[] {
    const hits: [number, number][] = [];
    this.#find(chars.join(""), (from, to) => hits.push([from, to]));
    if (hits.length === 0) return [];
    let end = 0;
    return chars.flatMap((char, index) => {
      const last = (end += char.length) - 1;
      return hits.some(([from, to]) => last >= from && last < to) ? [index] : [];
    });
  }

  #find(text: string, hit: Hit): void {
    for (const { index, 0: line } of text.matchAll(JOIN_CODE)) {
      hit(index + JOIN_PREFIX, index + line.length);
    }
    if (this.size === 0) return;
    for (let at = 0; at < text.length; at++) {
      if (this.#runs.has(text.slice(at, at + RUN))) hit(at, at + RUN);
      for (const whole of this.#wholes.get(text.slice(at, at + SHORTEST)) ?? []) {
        if (text.startsWith(whole, at)) hit(at, at + whole.length);
      }
      if (text[at] === "…") this.#findCut(text, at, hit);
    }
  }

  #findCut(text: string, at: number, hit: Hit): void {
    for (let length = SHORTEST_END; length < RUN; length++) {
      if (length <= at && this.#starts.has(text.slice(at - length, at))) hit(at - length, at);
      if (this.#ends.has(text.slice(at + 1, at + 1 + length))) hit(at + 1, at + 1 + length);
    }
  }
}

function withHidden({ chars, styles }: Row, cells: readonly number[]): Row {
  const hidden = chars.slice();
  for (const x of cells) hidden[x] = HIDDEN;
  return { chars: hidden, styles };
}

/** The cells of part of a row, without the blanks at its ends. */
function writtenCells(
  { lines }: ScreenFrame,
  y: number,
  left: number,
  width: number,
): { x: number; y: number }[] {
  const chars = lines[y]?.chars ?? [];
  let [from, to] = [left, Math.min(left + width, chars.length)];
  while (from < to && chars[from] === " ") from++;
  while (to > from && chars[to - 1] === " ") to--;
  return Array.from({ length: to - from }, (_, index) => ({ x: from + index, y }));
}
