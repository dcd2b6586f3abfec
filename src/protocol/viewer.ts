import { clamp } from "../base/values.ts";
import type { Channel } from "./channel.ts";
import { diffFrames } from "./frame-update.ts";
import { MAX_SIZE, type ScreenFrame, type Point, type Row, type Size } from "./frame.ts";
import type { SessionMessage } from "./messages.ts";
import { REVERSE, type Style } from "./style.ts";

/** Keeps one terminal up to date. One that falls behind skips frames, so nothing piles up. */
export class Viewer {
  #size: Size = MAX_SIZE;
  #latest: ScreenFrame | undefined;
  #footer: string | undefined;
  #sent: ScreenFrame | undefined;
  #followed: Point | null = null;
  #origin: Point = { x: 0, y: 0 };

  constructor(
    private readonly channel: Channel<unknown, SessionMessage>,
    size: Size,
  ) {
    this.size = size;
    channel.on("drain", () => this.#flush());
  }

  get size(): Size {
    return this.#size;
  }

  set size({ cols, rows }: Size) {
    this.#sent = undefined;
    this.#followed = null;
    this.#size = {
      cols: clamp(cols | 0, 1, MAX_SIZE.cols),
      rows: clamp(rows | 0, 1, MAX_SIZE.rows),
    };
  }

  /** The cell of the screen in this terminal's top left corner. */
  get origin(): Point {
    return this.#origin;
  }

  /** `footer` is a line for this terminal alone, under as much of the frame as then fits. */
  show(frame: ScreenFrame, footer?: string): void {
    this.#latest = frame;
    this.#footer = footer;
    this.#flush();
  }

  /** Drops a frame that is waiting for the terminal to catch up. */
  discard(): void {
    this.#latest = undefined;
  }

  /** Moves a smaller window over the screen, until the cursor next moves. */
  pan({ x, y }: Point): void {
    this.#origin = { x: this.#origin.x + x, y: this.#origin.y + y };
  }

  #flush(): void {
    if (!this.#latest || this.channel.congested) return;
    const frame = this.#fit(this.#latest);
    const update = diffFrames(this.#sent, frame);
    this.#sent = frame;
    if (update) this.channel.send({ type: "frame", update });
  }

  /** A smaller window follows the cursor. A larger one's client leaves the rest blank. */
  #fit(frame: ScreenFrame): ScreenFrame {
    const footer = this.#size.rows > 1 ? this.#footer : undefined;
    const cols = Math.min(this.#size.cols, frame.cols);
    const rows = Math.min(this.#size.rows - (footer ? 1 : 0), frame.rows);
    const { cursor } = frame;
    const target =
      cursor?.x === this.#followed?.x && cursor?.y === this.#followed?.y ? null : cursor;
    const x = clamp(reveal(this.#origin.x, target?.x, cols), 0, frame.cols - cols);
    const y = clamp(reveal(this.#origin.y, target?.y, rows), 0, frame.rows - rows);
    this.#origin = { x, y };
    this.#followed = cursor;

    const crop = ({ chars, styles }: Row): Row => ({
      chars: chars.slice(x, x + cols),
      styles: styles.slice(x, x + cols),
    });
    const lines = frame.lines
      .slice(y, y + rows)
      .map((row) => (cols < frame.cols ? crop(row) : row));
    if (footer) lines.push(barOf(footer, cols));
    const inView =
      cursor && cursor.x >= x && cursor.x < x + cols && cursor.y >= y && cursor.y < y + rows;
    return {
      cols,
      rows: lines.length,
      lines,
      cursor: inView ? { x: cursor.x - x, y: cursor.y - y } : null,
    };
  }
}

/** Where a stretch of `length` cells should start to show `point`, with some room around it. */
function reveal(start: number, point: number | undefined, length: number): number {
  if (point === undefined) return start;
  const margin = Math.floor(length / 8);
  return clamp(start, point - length + 1 + margin, point - margin);
}

function barOf(text: string, cols: number): Row {
  return {
    chars: [...text.padEnd(2 * cols)].slice(0, cols),
    styles: Array<Style>(cols).fill(REVERSE),
  };
}
