import type { ReadStream } from "node:tty";
import { deferred, within } from "../base/async.ts";
import { Owner } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { MAX_SIZE, type Size } from "../protocol/frame.ts";
import type { InputEvent } from "../protocol/input.ts";
import { Display } from "./display.ts";
import { InputDecoder, type DecodedInput } from "./input/decoder.ts";
import type { Profile } from "./profile.ts";
import { TmuxAdjustments } from "./tmux.ts";
import { TtyWriter } from "./tty-writer.ts";

/** For a serial line, which reports no size. */
const DEFAULT_SIZE: Size = { cols: 80, rows: 24 };
/** How long a stalled terminal may hold up leaving it. */
const STALL_MS = 2000;

interface TerminalEvents {
  input: InputEvent[];
  resize: Size;
  pasteTooLarge: void;
  /** The link has become slow, or is no longer. */
  link: { slow: boolean };
  lost: void;
}

/** This process's terminal, taken over until `close`. */
export class Terminal extends Emitter<TerminalEvents> {
  readonly display: Display;
  readonly #writer = new TtyWriter();
  readonly #decoder: InputDecoder;
  readonly #listeners = new Owner();
  #expiry: NodeJS.Timeout | undefined;
  #onProgress: (() => void) | undefined;
  #tmux: TmuxAdjustments | undefined;
  #lost = false;
  #closing = false;

  constructor(
    private readonly profile: Profile,
    private readonly keyboard: ReadStream = process.stdin,
  ) {
    super();
    this.display = new Display(this.#writer, profile, currentSize());
    this.#decoder = new InputDecoder(profile);
    this.#writer.on("lost", () => this.#lose());
    this.#writer.on("drain", () => {
      this.display.flush();
      this.#onProgress?.();
    });
    // These stay after `close`: an error with no listener would end the process with a stack trace.
    for (const stream of [this.keyboard, process.stdout]) {
      stream.removeAllListeners("error").on("error", () => this.#lose());
    }
    this.#listen(this.keyboard, "end", () => this.#lose());
    this.#listen(this.keyboard, "data", (chunk: Buffer) => {
      this.#dispatch(this.#decoder.feed(chunk, process.uptime() * 1000));
    });
    this.#listen(process.stdout, "resize", () => this.#resized());
    this.#listen(process, "SIGTSTP", () => void this.#suspend());
    this.#listen(process, "SIGCONT", () => this.#resume());
    this.#listen(process, "exit", () => this.#restore());
    keyboard.resume().ref();
    this.#enter();
  }

  /** Leaves the terminal as it was found. Returns whether it can still be written to. */
  async close(): Promise<boolean> {
    this.#closing = true;
    await this.#leave();
    this.#listeners.dispose();
    clearTimeout(this.#expiry);
    this.keyboard.pause().unref();
    return !this.#lost && !this.#writer.congested;
  }

  #listen<Argument>(
    source: NodeJS.EventEmitter,
    event: string,
    listener: (argument: Argument) => void,
  ): void {
    source.on(event, listener);
    this.#listeners.onDispose(() => source.off(event, listener));
  }

  #enter(): void {
    this.keyboard.setRawMode(true);
    this.display.enter();
    const pane = process.env.TMUX_PANE;
    if (this.profile.multiplexer === "tmux" && pane) this.#tmux ??= new TmuxAdjustments(pane);
    void this.#tmux?.apply();
  }

  #restore(): void {
    this.display.leave();
    this.#tmux?.dispose();
    this.#tmux = undefined;
  }

  async #leave(): Promise<void> {
    this.#restore();
    const settled = deferred();
    this.#onProgress = () => {
      if (this.#lost || (!this.#writer.congested && this.display.answerTimeout === 0)) {
        settled.resolve();
      }
    };
    this.#onProgress();
    await within(this.#writer.congested ? STALL_MS : this.display.answerTimeout, settled.promise);
    this.keyboard.setRawMode(false);
  }

  async #suspend(): Promise<void> {
    await this.#leave();
    if (!this.#closing) process.kill(process.pid, "SIGSTOP");
  }

  #resume(): void {
    if (this.#closing) return;
    // After a plain SIGSTOP the shell has changed the modes, while Node believes them still set.
    this.display.leave();
    this.keyboard.setRawMode(false);
    this.#enter();
    // The window may have changed meanwhile, and Node looks only when it is signalled.
    process.kill(process.pid, "SIGWINCH");
  }

  #resized(): void {
    const size = currentSize();
    this.display.resize(size);
    this.emit("resize", size);
    void this.#tmux?.apply();
  }

  #dispatch({ events: decoded, reports }: DecodedInput): void {
    const events = decoded.filter((event) => !this.#tmux?.mayMisread(event));
    clearTimeout(this.#expiry);
    const { timeout } = this.#decoder;
    if (timeout) this.#expiry = setTimeout(() => this.#expire(), timeout);
    if (events.length > 0) {
      this.display.heardInput();
      this.emit("input", events);
    }
    const wasSlow = this.display.isSlow;
    for (const report of reports) {
      if (report.type === "answer") this.display.heardAnswer(report.query);
      else if (report.type === "hasMargins") this.display.useMargins();
      else this.emit("pasteTooLarge");
    }
    if (this.display.isSlow !== wasSlow) this.emit("link", { slow: !wasSlow });
    this.#onProgress?.();
  }

  /** On a busy machine the rest may have come in time and be waiting, so reading gets a turn first. */
  #expire(): void {
    const expiry = this.#expiry;
    setImmediate(() => {
      if (this.#expiry === expiry && this.#decoder.timeout) this.#dispatch(this.#decoder.expire());
    });
  }

  #lose(): void {
    if (this.#lost) return;
    this.#lost = true;
    this.#onProgress?.();
    this.emitSticky("lost");
  }
}

function currentSize(): Size {
  const { columns, rows } = process.stdout;
  return {
    cols: Math.min(columns || DEFAULT_SIZE.cols, MAX_SIZE.cols),
    rows: Math.min(rows || DEFAULT_SIZE.rows, MAX_SIZE.rows),
  };
}
