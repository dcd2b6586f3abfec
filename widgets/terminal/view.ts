import { setTimeout as pause } from "node:timers/promises";
import { Registration } from "../../src/base/disposable.ts";
import { Emitter } from "../../src/base/emitter.ts";
import { textWidth } from "../../src/base/graphemes.ts";
import type { Size } from "../../src/protocol/frame.ts";
import type { KeyEvent } from "../../src/protocol/input.ts";
import { UNDERLINE } from "../../src/protocol/style.ts";
import type { Canvas } from "../canvas.ts";
import { Widget, type Hint, type Pointer, type Stamp } from "../widget.ts";
import { Browser } from "./browser.ts";
import { Emulator } from "./emulator.ts";
import { encodeKey, encodeMouse } from "./keys.ts";
import { findLinks, type FileLink } from "./links.ts";

export interface TerminalProgram {
  write(data: string | Uint8Array): void;
  resize(size: Size): void;
  /** Takes the emulator's answers to queries, where those are not to count as typing. */
  reply?(data: string): void;
}

interface ViewEvents {
  copy: string;
  follow: FileLink;
  /** The user wants to type something to search for. */
  search: void;
  /** Returning true keeps the key from the program, for a command to have it. */
  key: KeyEvent;
}

const [TYPING_MS, TRICKLE_MS] = [400, 100];
const RESET = "\x1bc";
const SCROLL_KEYS: Record<string, 1 | -1> = { "Shift-PageUp": -1, "Shift-PageDown": 1 };

export class EmulatorView extends Widget {
  readonly events = new Emitter<ViewEvents>();
  override focusable = true;
  override keyContexts = ["terminal"];
  readonly browser: Browser;
  folder = "/";
  /** The next key goes to the program, whatever it is bound to. */
  quoting = false;
  /** Ctrl-S has stopped the output, so Ctrl-Q must get through. */
  outputStopped = false;
  readonly #emulator: Emulator;
  #program: TerminalProgram | undefined;
  #changes = 0;

  constructor(scrollback: number) {
    super();
    this.#emulator = new Emulator(scrollback, () => this.#makeWay());
    this.browser = new Browser(this.#emulator);
    this.#emulator.on("change", () => {
      this.#changes++;
      this.invalidate();
    });
    this.#emulator.on("reply", (reply) =>
      this.#program?.reply ? this.#program.reply(reply) : this.#program?.write(reply),
    );
  }

  get size(): Size {
    return this.#emulator.size;
  }

  /** A program such as vim has the whole terminal, and uses many keys. */
  get fullScreen(): boolean {
    return this.#emulator.buffer.type === "alternate";
  }

  get usedRows(): number {
    const { buffer, size } = this.#emulator;
    if (this.fullScreen || buffer.baseY > 0) return Infinity;
    let last = size.rows - 1;
    while (last > buffer.cursorY && !buffer.getLine(last)?.translateToString(true)) last--;
    return last + 1;
  }

  revealFirst(pattern: RegExp): void {
    const { buffer } = this.#emulator;
    for (let y = 0, start = 0, text = ""; y < buffer.length; y++) {
      const line = buffer.getLine(y);
      if (!line?.isWrapped) [start, text] = [y, ""];
      if (pattern.test((text += line?.translateToString()))) return this.#emulator.scrollTo(start);
    }
  }

  write(data: string | Uint8Array): Promise<void> {
    return this.#emulator.write(data);
  }

  connect(program: TerminalProgram): Registration {
    this.#program = program;
    program.resize(this.size);
    return new Registration(() => {
      if (this.#program === program) this.#program = undefined;
      this.invalidate();
    });
  }

  reset(): void {
    this.browser.stop();
    void this.write(RESET);
  }

  dispose(): void {
    this.#emulator.dispose();
  }

  override layout(): void {
    const size = { cols: this.width, rows: this.height };
    const unchanged = size.cols === this.size.cols && size.rows === this.size.rows;
    if (unchanged || size.cols < 2 || size.rows < 1) return;
    this.#emulator.resize(size);
    this.#program?.resize(size);
  }

  override paintStamp(): Stamp {
    return { whole: [this.#changes, this.browser.selection] };
  }

  override paint(canvas: Canvas): void {
    const { buffer, cursorVisible } = this.#emulator;
    this.#emulator.paint(canvas);
    if (!this.fullScreen) this.#underlineLinks(canvas);
    this.browser.paint(canvas);
    const below = buffer.baseY - buffer.viewportY;
    if (below > 0) canvas.text(this.width - `${below}`.length - 3, 0, ` ↓${below} `, "infoBanner");
    const live = { x: Math.min(buffer.cursorX, this.width - 1), y: buffer.baseY + buffer.cursorY };
    const cursor = this.browser.cursor ?? (cursorVisible && this.#program ? live : undefined);
    if (cursor && this.focused) canvas.showCursor(cursor.x, cursor.y - buffer.viewportY);
  }

  /** A flood slows to a trickle while the user types elsewhere. The program waits; nothing is lost. */
  #makeWay(): Promise<unknown> {
    const sinceInput = performance.now() - (this.host?.lastInputTime ?? -Infinity);
    return sinceInput < TYPING_MS && !this.focused ? pause(TRICKLE_MS) : new Promise(setImmediate);
  }

  #underlineLinks(canvas: Canvas): void {
    const { buffer } = this.#emulator;
    for (let y = 0; y < this.height; y++) {
      if (!canvas.needsRow(y)) continue;
      const text = buffer.getLine(buffer.viewportY + y)?.translateToString(true) ?? "";
      for (const { from, to } of findLinks(text)) {
        const x = textWidth(text.slice(0, from));
        canvas.restyle(x, y, textWidth(text.slice(from, to)), UNDERLINE);
      }
    }
  }

  override hints(): Hint[] {
    if (!this.browser.cursor) return [];
    return [
      { key: "Space", label: "Select" },
      { key: "Enter", label: this.browser.selection ? "Copy" : "Follow" },
      { key: "/", label: "Search" },
      { key: "n", label: "Again" },
      { key: "Esc", label: "Done" },
    ];
  }

  override onKey(key: KeyEvent): boolean {
    const pages = SCROLL_KEYS[key.name];
    if (pages) this.#scrollBy(pages * (this.height - 1));
    else if (this.browser.cursor || !this.#program) return this.#browse(key);
    else if (!this.quoting && this.events.claim("key", key)) return false;
    else this.#type(key);
    return true;
  }

  #type({ name, text }: KeyEvent): void {
    this.quoting = false;
    if (name === "Ctrl-S" || name === "Ctrl-Q") this.outputStopped = name === "Ctrl-S";
    this.#send(text ?? encodeKey(name, this.#emulator.modes.applicationCursorKeysMode) ?? "");
  }

  #browse({ name }: KeyEvent): boolean {
    const { browser } = this;
    this.invalidate();
    if (browser.move(name)) return true;
    if (!browser.cursor) return false;
    if (name === "Escape" || name === "q") browser.stop();
    else if (name === "Space" || name === "Ctrl-Space") browser.toggleMark();
    else if (name === "/") this.events.emit("search");
    else if (name === "n" || name === "N") browser.find(name === "n" ? -1 : 1);
    else if (name === "Enter" || name === "Ctrl-C") {
      const link = name === "Enter" && !browser.selection && browser.linkAt(browser.cursor, true);
      if (link) this.perform(() => this.events.collect("follow", link));
      else this.#copySelection();
      browser.stop();
    } else return false;
    return true;
  }

  override onPaste(text: string): boolean {
    // An escape in the text could end the brackets early and have the rest run as typed.
    const plain = text.replaceAll("\x1b", "").replaceAll("\n", "\r");
    this.#send(this.#emulator.modes.bracketedPasteMode ? `\x1b[200~${plain}\x1b[201~` : plain);
    return true;
  }

  override onCopy(): string | undefined {
    return this.browser.selectedText;
  }

  override onMouse(pointer: Pointer): boolean {
    const { action, x, y, shift, clicks } = pointer;
    const { modes, buffer, sgrMouse } = this.#emulator;
    const point = { x, y: buffer.viewportY + y };
    if (this.#program && modes.mouseTrackingMode !== "none" && !shift) {
      const wanted = action !== "drag" || ["drag", "any"].includes(modes.mouseTrackingMode);
      if (wanted && x >= 0 && y >= 0) this.#program.write(encodeMouse(pointer, sgrMouse));
    } else if (action === "down") {
      this.browser.press(point, clicks);
    } else if (action === "drag") {
      this.browser.dragTo(point);
    } else if (action !== "up") {
      return false;
    } else {
      this.browser.release();
      const link = !this.#copySelection() && this.browser.linkAt(point);
      if (link) this.perform(() => this.events.collect("follow", link));
    }
    this.invalidate();
    return true;
  }

  /** A full-screen program has no scrollback, and expects arrow keys for the wheel. */
  override onScroll(rows: number): void {
    if (!this.fullScreen) return this.#scrollBy(rows);
    const name = rows < 0 ? "Up" : "Down";
    for (let row = 0; row < Math.abs(rows); row++) this.#type({ type: "key", name });
  }

  #scrollBy(rows: number): void {
    this.#emulator.scrollTo(this.#emulator.buffer.viewportY + rows);
  }

  #copySelection(): boolean {
    const text = this.browser.selectedText;
    if (text) this.events.emit("copy", text);
    return Boolean(text);
  }

  #send(data: string): void {
    const { buffer } = this.#emulator;
    if (this.browser.selection || buffer.viewportY < buffer.baseY) this.browser.stop();
    this.#program?.write(data);
  }
}
