import type { ScreenFrame, Size } from "../protocol/frame.ts";
import { clipboardSequence } from "./output/clipboard.ts";
import { FrameEncoder } from "./output/encoder.ts";
import { ALT_SENDS_ESCAPE, CSI, throughScreen } from "./output/sequences.ts";
import { Pacer, type StatusQuery } from "./pacer.ts";
import type { Profile } from "./profile.ts";

/** Clicks, drags, and positions beyond column 223. */
const MOUSE_MODES = [1000, 1002, 1006];
/** The alternate screen, no line wrap, bracketed paste, and codes for keys that have none. */
const ENTER = `${CSI}?1049h${CSI}?7l${CSI}?2004h${CSI}>4;1m`;
/** The plain codes for the arrows and the keypad, whatever an earlier program left on. */
const PLAIN_KEYS = `${CSI}?1l\x1b>`;
/** "Secondary device attributes": the answer tells PuTTY from the xterm that it claims to be. */
const IDENTIFY = `${CSI}>c`;
/** The screen is cleared for terminals that have no alternate one. */
const LEAVE = `${CSI}>4m${CSI}?2004l${CSI}?7h${CSI}m${CSI}r${CSI}H${CSI}J${CSI}?1049l${CSI}?25h`;
const MARGINS = { ask: `${CSI}?69$p`, on: `${CSI}?69h`, off: `${CSI}?69l` };

export interface Output {
  readonly congested: boolean;
  write(text: string): void;
}

/** Keeps a terminal showing the newest frame, as closely as the link to it allows. */
export class Display {
  readonly #encoder: FrameEncoder;
  readonly #pacer = new Pacer();
  #frame: ScreenFrame | undefined;
  #stale = false;
  #clipboard: string | undefined;
  #entered = false;
  #mouse: boolean;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly output: Output,
    private readonly profile: Profile,
    public size: Size,
    private readonly now: () => number = () => process.uptime() * 1000,
  ) {
    this.#encoder = new FrameEncoder(profile);
    this.#mouse = !profile.withoutMouse;
  }

  /** How much longer answers from the terminal are worth waiting for. */
  get answerTimeout(): number {
    return this.#pacer.answerTimeout(this.now());
  }

  get isSlow(): boolean {
    return this.profile.slow ?? this.#pacer.isSlow;
  }

  enter(): void {
    this.#entered = true;
    const modes = ENTER + PLAIN_KEYS + mouseModes(this.#mouse);
    const outer = this.#toOuterTerminal(ALT_SENDS_ESCAPE.on + IDENTIFY);
    this.output.write(modes + outer + MARGINS.ask + this.#pacer.probe(this.now()));
    this.redraw();
  }

  leave(): void {
    if (!this.#entered) return;
    this.#entered = false;
    clearTimeout(this.#timer);
    const margins = this.#encoder.hasMargins ? MARGINS.off : "";
    const outer = this.#toOuterTerminal(ALT_SENDS_ESCAPE.off);
    this.output.write(mouseModes(false) + margins + outer + LEAVE);
    this.#encoder.hasMargins = false;
  }

  show(frame: ScreenFrame): void {
    this.#frame = frame;
    this.#stale = true;
    this.flush();
  }

  redraw(): void {
    this.#encoder.forget();
    if (this.#frame) this.show(this.#frame);
  }

  /** The terminal may have moved its contents. Unless the last frame fits, a new one is coming. */
  resize(size: Size): void {
    const fits = (other?: Size): boolean => other?.cols === size.cols && other.rows === size.rows;
    this.#stale = fits(this.size) || fits(this.#frame);
    this.size = size;
    this.#encoder.forget();
    this.flush();
  }

  copy(text: string): void {
    this.#clipboard = text;
    this.flush();
  }

  setMouse(enabled: boolean): void {
    if (this.#entered && enabled !== this.#mouse) this.output.write(mouseModes(enabled));
    this.#mouse = enabled;
  }

  useMargins(): void {
    if (!this.#entered) return;
    this.output.write(MARGINS.on);
    this.#encoder.hasMargins = true;
  }

  heardInput(): void {
    this.#pacer.heardInput(this.now());
  }

  heardAnswer(query: StatusQuery): void {
    this.#pacer.heardAnswer(query, this.now());
    this.flush();
  }

  /** Writes what is waiting, or arranges to once the link has room. */
  flush(): void {
    clearTimeout(this.#timer);
    const isWaiting = this.#stale || this.#clipboard !== undefined;
    if (!isWaiting || !this.#entered || this.output.congested) return;
    const delay = this.#pacer.delay(this.now());
    if (delay > 0) this.#timer = setTimeout(() => this.flush(), Math.ceil(delay));
    else this.#write();
  }

  /** tmux has no such way through: see tmux.ts. */
  #toOuterTerminal(sequence: string): string {
    return this.profile.multiplexer === "screen" ? throughScreen(sequence) : sequence;
  }

  #write(): void {
    let text = this.#stale && this.#frame ? this.#encoder.encode(this.#frame, this.size) : "";
    if (this.#clipboard !== undefined) text += clipboardSequence(this.#clipboard, this.profile);
    this.#stale = false;
    this.#clipboard = undefined;
    if (text) this.output.write(text + this.#pacer.wrote(Buffer.byteLength(text), this.now()));
  }
}

function mouseModes(enabled: boolean): string {
  return MOUSE_MODES.map((mode) => `${CSI}?${mode}${enabled ? "h" : "l"}`).join("");
}
