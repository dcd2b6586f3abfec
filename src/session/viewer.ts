import { clamp } from "../base/values.ts";
import type { Channel } from "../protocol/channel.ts";
import { diffFrames } from "../protocol/frame-update.ts";
import { blankFrame, MAX_SIZE, type Frame, type Point, type Size } from "../protocol/frame.ts";
import type { SessionMessage } from "../protocol/messages.ts";

/** Keeps one terminal up to date. One that falls behind skips frames, so nothing piles up. */
export class Viewer {
  #size: Size = MAX_SIZE;
  #latest: Frame | undefined;
  #sent: Frame | undefined;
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
    this.#size = {
      cols: clamp(cols | 0, 1, MAX_SIZE.cols),
      rows: clamp(rows | 0, 1, MAX_SIZE.rows),
    };
  }

  /** The cell of the screen in this terminal's top left corner. */
  get origin(): Point {
    return this.#origin;
  }

  show(frame: Frame): void {
    this.#latest = frame;
    this.#flush();
  }

  #flush(): void {
    if (!this.#latest || this.channel.congested) return;
    const frame = this.#fit(this.#latest);
    const update = diffFrames(this.#sent, frame);
    this.#sent = frame;
    if (update) this.channel.send({ type: "frame", update });
  }

  /** A larger window has blank margins; a smaller one follows the cursor. */
  #fit(frame: Frame): Frame {
    const { cols, rows } = this.#size;
    const follow = (
      origin: number,
      cursor: number | undefined,
      view: number,
      all: number,
    ): number =>
      clamp(
        cursor === undefined ? origin : clamp(origin, cursor - view + 1, cursor),
        0,
        all - view,
      );
    const x = follow(this.#origin.x, frame.cursor?.x, cols, frame.cols);
    const y = follow(this.#origin.y, frame.cursor?.y, rows, frame.rows);
    this.#origin = { x, y };
    if (cols === frame.cols && rows === frame.rows) return frame;
    const view = blankFrame(this.#size);
    view.cursor = frame.cursor && { x: frame.cursor.x - x, y: frame.cursor.y - y };
    view.lines.forEach(({ chars, styles }, row) => {
      const source = frame.lines[y + row];
      if (!source) return;
      const width = Math.min(cols, frame.cols - x);
      chars.splice(0, width, ...source.chars.slice(x, x + width));
      styles.splice(0, width, ...source.styles.slice(x, x + width));
    });
    return view;
  }
}
