import { clamp } from "../../src/base/values.ts";
import type { Point } from "../../src/protocol/frame.ts";
import { keyName, keyParts } from "../../src/protocol/input.ts";
import type { Canvas } from "../canvas.ts";
import type { Emulator } from "./emulator.ts";
import { findLinks, type FileLink } from "./links.ts";
import { compare, PrintedLine, search, textOf, type Stretch } from "./scrollback.ts";

/** A cursor and a selection in a terminal's scrollback, for the keyboard and the mouse alike. */
export class Browser {
  /** Set while the keys move this cursor and do not reach the program. */
  cursor: Point | undefined;
  selection: Stretch | undefined;
  #anchor: Point | undefined;
  #query = "";

  constructor(private readonly emulator: Emulator) {}

  get selectedText(): string | undefined {
    return this.selection && textOf(this.emulator.buffer, this.selection);
  }

  start(): Point {
    const { cursorY, baseY, viewportY } = this.emulator.buffer;
    const y = Math.min(baseY + cursorY, viewportY + this.emulator.size.rows - 1);
    return (this.cursor ??= { x: 0, y });
  }

  /** Back to the live screen. */
  stop(): void {
    this.cursor = this.selection = this.#anchor = undefined;
    this.emulator.scrollTo(Infinity);
  }

  /** Starts a selection at the cursor, or drops the one there is. */
  toggleMark(): void {
    this.#anchor = this.#anchor ? undefined : this.start();
    this.#moveTo(this.start());
  }

  /** Whether the key is one that moves the cursor. */
  move(name: string): boolean {
    const parts = keyParts(name);
    const { cols, rows } = this.emulator.size;
    const steps: Record<string, Point> = {
      Left: { x: -1, y: 0 },
      Right: { x: 1, y: 0 },
      Up: { x: 0, y: -1 },
      Down: { x: 0, y: 1 },
      Home: { x: -cols, y: 0 },
      End: { x: cols, y: 0 },
      PageUp: { x: 0, y: -rows },
      PageDown: { x: 0, y: rows },
      "Ctrl-Home": { x: -cols, y: -Infinity },
      "Ctrl-End": { x: -cols, y: Infinity },
    };
    const step = steps[keyName({ ...parts, shift: false })];
    if (!step) return false;
    const from = this.start();
    if (parts.shift) this.#anchor ??= from;
    this.#moveTo({ x: from.x + step.x, y: from.y + step.y });
    return true;
  }

  /** Whether it was found. With no query, the last one again. */
  find(step: 1 | -1, query = this.#query): boolean {
    const { buffer } = this.emulator;
    const from =
      this.cursor && query === this.#query ? this.cursor : { x: Infinity, y: buffer.length - 1 };
    this.#query = query;
    const found = query === "" ? undefined : search(buffer, query, from, step);
    if (!found) return false;
    this.#anchor = undefined;
    this.#moveTo(found.start);
    this.selection = found;
    return true;
  }

  /** A press of the mouse: a second selects the word, a third the line. */
  press(point: Point, clicks: number): void {
    const line = new PrintedLine(this.emulator.buffer, point.y);
    this.#anchor = point;
    this.selection = [undefined, line.wordAt(point), line.stretch(0, Infinity)][clicks - 1];
  }

  dragTo(point: Point): void {
    this.#select(point);
    this.#reveal(point.y);
  }

  release(): void {
    this.#anchor = undefined;
  }

  /** With `orFirst`, any link on that line will do. */
  linkAt(point: Point, orFirst = false): FileLink | undefined {
    const line = new PrintedLine(this.emulator.buffer, point.y);
    const offset = line.offsetAt(point);
    const links = findLinks(line.text);
    return (
      links.find(({ from, to }) => offset >= from && offset < to) ??
      (orFirst ? links[0] : undefined)
    );
  }

  paint(canvas: Canvas): void {
    const { viewportY } = this.emulator.buffer;
    for (let row = 0; this.selection && row < canvas.height; row++) {
      const { start, end } = this.selection;
      const y = viewportY + row;
      const from = y === start.y ? start.x : 0;
      const to = y === end.y ? Math.min(end.x, canvas.width) : canvas.width;
      if (y >= start.y && y <= end.y) canvas.restyle(from, row, to - from, "selection");
    }
  }

  #moveTo({ x, y }: Point): void {
    const { buffer, size } = this.emulator;
    this.cursor = { x: clamp(x, 0, size.cols - 1), y: clamp(y, 0, buffer.length - 1) };
    this.#select(this.cursor);
    this.#reveal(this.cursor.y);
  }

  #select(head: Point): void {
    const [start, last] = this.#anchor ? [this.#anchor, head].sort(compare) : [];
    this.selection = start && last && { start, end: { x: last.x + 1, y: last.y } };
  }

  #reveal(y: number): void {
    const { buffer, size } = this.emulator;
    this.emulator.scrollTo(clamp(buffer.viewportY, y - size.rows + 1, y));
  }
}
