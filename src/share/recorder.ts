import { closeSync, ftruncateSync, openSync, writeFileSync } from "node:fs";
import { Delay } from "../base/async.ts";
import { Owner } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { reasonFor, UserError } from "../base/errors.ts";
import type { ScreenFrame } from "../protocol/frame.ts";
import { FrameEncoder } from "../terminal/output/encoder.ts";
import { CSI } from "../terminal/output/sequences.ts";
import { profileOf } from "../terminal/profile.ts";
import type { Broadcast } from "./broadcast.ts";

const FRAME_MS = 50;
/** An hour of editing takes well under one of these; a flood of output takes them all. */
const MAX_MEBIBYTES = 64;
/** The player's terminal is unknown, so the recording assumes no more than GNU screen can do. */
const PLAYER = { TERM: "screen-256color", LANG: "C.UTF-8" };

/** Writes the screen as asciicast v2, a line at a time, so the file plays however the session ends. */
export class LessonRecorder extends Emitter<{ failure: UserError }> {
  readonly #encoder = new FrameEncoder(profileOf(PLAYER));
  readonly #owner = new Owner();
  readonly #startedAt = performance.now();
  readonly #fd: number;
  #bytes = 0;
  #size: string;
  #frame: ScreenFrame | undefined;

  constructor(
    readonly path: string,
    private readonly broadcast: Broadcast,
  ) {
    super();
    const { cols: width, rows: height } = broadcast.frame();
    const timestamp = Math.floor(Date.now() / 1000);
    this.#size = `${width}x${height}`;
    try {
      this.#fd = openSync(path, "wx", 0o600);
      this.#owner.onDispose(() => closeSync(this.#fd));
      this.#append({ version: 2, width, height, timestamp, env: { TERM: "xterm-256color" } });
      this.#append([0, "o", `${CSI}?7l`]);
    } catch (cause) {
      this.#owner.dispose();
      throw new UserError(`Could not record to ${path}: ${reasonFor(cause)}.`, {
        hint: "Choose another file.",
        cause,
      });
    }
    const capture = this.#owner.own(new Delay(FRAME_MS, () => this.#capture()));
    this.#owner.own(broadcast.events.on("change", () => capture.request()));
    capture.request();
  }

  /** Ends on the screen as it is now: the last frame may still show the menu that asked for this. */
  stop(): void {
    this.broadcast.captureNow();
    this.#capture();
    this.#finish();
  }

  #capture(): void {
    this.#frame = this.broadcast.frame();
    const size = `${this.#frame.cols}x${this.#frame.rows}`;
    if (size !== this.#size) this.#record("r", size);
    this.#size = size;
    this.#record("o", this.#encoder.encode(this.#frame));
    if (this.#bytes > MAX_MEBIBYTES * 2 ** 20 && !this.#owner.disposed) {
      this.#finish();
      this.#report(`it has reached ${MAX_MEBIBYTES} MiB`);
    }
  }

  /** Leaves the player's terminal usable, with its prompt under the last frame. */
  #finish(): void {
    this.#record("o", `${CSI}m${CSI}r${CSI}?7h${CSI}?25h${CSI}${this.#frame?.rows ?? 1}H\r\n`);
    this.#owner.dispose();
  }

  #record(kind: "o" | "r", data: string): void {
    if (!data || this.#owner.disposed) return;
    try {
      this.#append([Math.round(performance.now() - this.#startedAt) / 1000, kind, data]);
    } catch (error) {
      // Players refuse a file that ends in half a line.
      this.#owner.onDispose(() => ftruncateSync(this.#fd, this.#bytes));
      this.#owner.dispose();
      this.#report(reasonFor(error));
    }
  }

  #append(entry: object): void {
    const line = Buffer.from(`${JSON.stringify(entry)}\n`);
    writeFileSync(this.#fd, line);
    this.#bytes += line.length;
  }

  #report(reason: string): void {
    const hint = `What came before is in ${this.path}.`;
    this.emit("failure", new UserError(`The recording has stopped: ${reason}.`, { hint }));
  }
}
