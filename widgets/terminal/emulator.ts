import { Unicode11Addon } from "@xterm/addon-unicode11";
import xterm, { type IBuffer, type IBufferCell, type Terminal } from "@xterm/headless";
import { Queue } from "../../src/base/async.ts";
import { Emitter } from "../../src/base/emitter.ts";
import type { Size } from "../../src/protocol/frame.ts";
import * as style from "../../src/protocol/style.ts";
import type { Canvas } from "../canvas.ts";

/** Parsed in one turn of the event loop: little enough that a flood delays no key elsewhere. */
const SLICE_BYTES = 2048;
const [CURSOR_VISIBLE, SGR_MOUSE] = [25, 1006];

interface EmulatorEvents {
  change: void;
  /** An answer to the program's query. */
  reply: string;
}

/** A program's screen and scrollback. Its escape sequences end here: only cells come out. */
export class Emulator extends Emitter<EmulatorEvents> {
  readonly #terminal: Terminal;
  readonly #writes = new Queue();
  /** The private modes that xterm.js does not report. */
  #modes = new Set([CURSOR_VISIBLE]);
  #disposed = false;

  /** `makeWay` is awaited after each full slice of output. */
  constructor(
    scrollback: number,
    private readonly makeWay: () => Promise<unknown>,
  ) {
    super();
    const terminal = new xterm.Terminal({ scrollback, allowProposedApi: true, logLevel: "off" });
    this.#terminal = terminal;
    terminal.loadAddon(new Unicode11Addon());
    terminal.unicode.activeVersion = "11";
    terminal.onData((reply) => this.emit("reply", reply));
    for (const [final, change] of [
      ["h", "add"],
      ["l", "delete"],
    ] as const) {
      terminal.parser.registerCsiHandler({ prefix: "?", final }, (modes) => {
        for (const mode of modes.flat()) {
          if (mode === CURSOR_VISIBLE || mode === SGR_MOUSE) this.#modes[change](mode);
        }
        return false;
      });
    }
    terminal.parser.registerEscHandler({ final: "c" }, () => {
      this.#modes = new Set([CURSOR_VISIBLE]);
      return false;
    });
  }

  get size(): Size {
    return { cols: this.#terminal.cols, rows: this.#terminal.rows };
  }

  get buffer(): IBuffer {
    return this.#terminal.buffer.active;
  }

  get modes(): Terminal["modes"] {
    return this.#terminal.modes;
  }

  get cursorVisible(): boolean {
    return this.#modes.has(CURSOR_VISIBLE);
  }

  get sgrMouse(): boolean {
    return this.#modes.has(SGR_MOUSE);
  }

  write(data: string | Uint8Array): Promise<void> {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    return this.#writes.run(async () => {
      for (let start = 0; start < bytes.length && !this.#disposed; start += SLICE_BYTES) {
        const slice = bytes.subarray(start, start + SLICE_BYTES);
        await new Promise<void>((parsed) => this.#terminal.write(slice, parsed));
        this.emit("change");
        await (slice.length === SLICE_BYTES ? this.makeWay() : new Promise(setImmediate));
      }
    });
  }

  resize({ cols, rows }: Size): void {
    this.#terminal.resize(cols, rows);
  }

  /** Puts that line of the buffer at the top. Scrolled back, the view stays put as output comes. */
  scrollTo(line: number): void {
    this.#terminal.scrollToLine(Math.max(0, Math.min(line, this.buffer.baseY)));
    this.emit("change");
  }

  paint(canvas: Canvas): void {
    const { buffer } = this;
    const cell = buffer.getNullCell();
    for (let y = 0; y < canvas.height; y++) {
      const line = canvas.needsRow(y) ? buffer.getLine(buffer.viewportY + y) : undefined;
      for (let x = 0; x < canvas.width && line?.getCell(x, cell); x++) {
        const chars = cell.isInvisible() ? "" : cell.getChars();
        const plain = cell.isAttributeDefault();
        if (cell.getWidth() === 0 || (plain && chars === "")) continue;
        canvas.cell(x, y, chars || " ", plain ? style.PLAIN : styleOf(cell));
      }
    }
  }

  dispose(): void {
    this.#disposed = true;
    void this.#writes.run(() => this.#terminal.dispose());
  }
}

function styleOf(cell: IBufferCell): style.Style {
  const flags =
    (cell.isBold() ? style.BOLD : 0) |
    (cell.isDim() ? style.DIM : 0) |
    (cell.isItalic() ? style.ITALIC : 0) |
    (cell.isUnderline() ? style.UNDERLINE : 0) |
    (cell.isInverse() ? style.REVERSE : 0) |
    (cell.isStrikethrough() ? style.STRIKE : 0);
  const foreground = cell.isFgDefault() ? undefined : colourOf(cell.getFgColor(), cell.isFgRGB());
  const background = cell.isBgDefault() ? undefined : colourOf(cell.getBgColor(), cell.isBgRGB());
  return style.makeStyle(foreground, background, flags);
}

function colourOf(value: number, isRgb: boolean): number {
  return isRgb ? style.nearestColour(value >> 16, (value >> 8) & 0xff, value & 0xff) : value;
}
