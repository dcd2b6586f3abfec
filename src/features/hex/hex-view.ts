import type { Canvas, Look } from "../../../widgets/canvas.ts";
import { WHEEL_ROWS } from "../../../widgets/list.ts";
import { Widget, type Hint, type Pointer } from "../../../widgets/widget.ts";
import { describeError, UserError } from "../../base/errors.ts";
import { clamp } from "../../base/values.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { FileContent } from "../../text/files/content.ts";

/** Where the bytes begin, after eight digits of offset. */
const DIGITS_COLUMN = 11;
const ROW_SIZES = [16, 8, 4];

/** What each tab remembers. */
export interface HexPlace {
  offset: number;
  topOffset: number;
}

/** A file's bytes as offsets, digits and characters. The cursor may rest past the last byte. */
export class HexView extends Widget {
  override focusable = true;
  override keyContexts = ["hex"];
  #inserting = false;
  #content: FileContent | undefined;
  #place: HexPlace = { offset: 0, topOffset: 0 };
  #inCharacters = false;
  /** Set between a byte's two digits, which undo as one. */
  #halfTyped: object | undefined;
  #revealing = false;

  constructor(private readonly onMove: () => void) {
    super();
  }

  get offset(): number {
    return Math.min(this.#place.offset, this.#length);
  }

  show(content: FileContent | undefined, place: HexPlace): void {
    this.#content = content;
    this.#place = place;
    this.#inserting = this.#inCharacters = false;
    this.#halfTyped = undefined;
    this.invalidate();
  }

  moveTo(offset: number): void {
    this.#place.offset = clamp(offset, 0, this.#length);
    this.#halfTyped = undefined;
    this.#revealing = true;
    this.onMove();
    this.invalidate();
  }

  override layout(): void {
    const size = this.#rowSize;
    const row = Math.floor(this.offset / size);
    let top = Math.floor(this.#place.topOffset / size);
    if (this.#revealing) top = clamp(top, row - this.height + 1, row);
    this.#revealing = false;
    this.#place.topOffset = clamp(top, 0, Math.floor(this.#length / size)) * size;
  }

  override paint(canvas: Canvas): void {
    const size = this.#rowSize;
    const { topOffset } = this.#place;
    let bytes: Buffer | undefined;
    try {
      bytes = this.#content?.readBytes(topOffset, topOffset + size * this.height);
    } catch (error) {
      canvas.spans(1, 0, [{ text: describeError(error), look: "error" }]);
    }
    for (let i = 0; bytes && i <= bytes.length; i++) {
      const [y, column] = [Math.floor(i / size), i % size];
      if (column === 0) canvas.text(1, y, hex(topOffset + i, 8), "lineNumber");
      this.#paintByte(canvas, bytes[i], column, y, topOffset + i === this.offset);
    }
  }

  override hints(): Hint[] {
    return [
      { key: "Tab", label: this.#inCharacters ? "Digits" : "Characters" },
      { key: "Ins", label: this.#inserting ? "Overwrite" : "Insert" },
    ];
  }

  override onKey({ name, text }: KeyEvent): boolean {
    const { offset } = this;
    const target = this.#motion(name);
    if (target !== undefined) {
      this.moveTo(target);
    } else if (name === "Tab" || name === "Insert") {
      if (name === "Tab") this.#inCharacters = !this.#inCharacters;
      else this.#inserting = !this.#inserting;
      this.moveTo(offset);
    } else if (name === "Delete" || name === "Backspace") {
      this.#deleteAt(name === "Delete" ? offset : offset - 1);
    } else if (text !== undefined) {
      if (this.#inCharacters) this.#type(Buffer.from(text));
      else if (/^[\da-f]$/i.test(text)) this.#typeDigit(parseInt(text, 16));
    } else {
      return false;
    }
    return true;
  }

  override onPaste(text: string): boolean {
    const digits = text.replace(/0x|[\s,]/gi, "");
    if (!this.#inCharacters && !/^(?:[\da-f]{2})*$/i.test(digits)) {
      throw new UserError("Only pairs of hex digits can be pasted here.", {
        hint: "Press Tab to paste text.",
      });
    }
    this.#type(this.#inCharacters ? Buffer.from(text) : Buffer.from(digits, "hex"));
    return true;
  }

  override onMouse({ action, x, y }: Pointer): boolean {
    const size = this.#rowSize;
    if (action === "wheelUp" || action === "wheelDown") {
      this.#place.topOffset += (action === "wheelUp" ? -WHEEL_ROWS : WHEEL_ROWS) * size;
      this.invalidate();
    } else if (action === "down") {
      this.#inCharacters = x >= charactersColumn(size);
      const column = this.#inCharacters ? x - charactersColumn(size) : (x - DIGITS_COLUMN) / 3;
      this.moveTo(this.#place.topOffset + y * size + clamp(Math.floor(column), 0, size - 1));
    }
    return true;
  }

  get #rowSize(): number {
    return ROW_SIZES.find((size) => charactersColumn(size) + size <= this.width) ?? 2;
  }

  /** Text that its encoding cannot hold has no bytes to show. `paint` says so. */
  get #length(): number {
    try {
      return this.#content?.byteLength ?? 0;
    } catch {
      return 0;
    }
  }

  #paintByte(canvas: Canvas, byte: number | undefined, at: number, y: number, here: boolean): void {
    const digitsX = DIGITS_COLUMN + at * 3;
    const characterX = charactersColumn(this.#rowSize) + at;
    if (byte !== undefined) {
      const printable = byte >= 0x20 && byte < 0x7f;
      const look = (plain: boolean): Look => (here ? "current" : plain ? "text" : "muted");
      canvas.text(digitsX, y, hex(byte, 2), look(byte !== 0));
      canvas.text(characterX, y, printable ? String.fromCharCode(byte) : ".", look(printable));
    }
    if (here && this.focused) {
      canvas.showCursor(this.#inCharacters ? characterX : digitsX + (this.#halfTyped ? 1 : 0), y);
    }
  }

  #motion(name: string): number | undefined {
    const { offset } = this;
    const size = this.#rowSize;
    const column = offset % size;
    const page = size * Math.max(1, this.height - 1);
    const targets: Record<string, number> = {
      Left: offset - 1,
      Right: offset + 1,
      Up: Math.max(offset - size, column),
      Down: offset + size,
      PageUp: Math.max(offset - page, column),
      PageDown: offset + page,
      Home: offset - column,
      End: offset - column + size - 1,
      "Ctrl-Home": 0,
      "Ctrl-End": Infinity,
    };
    return targets[name];
  }

  #deleteAt(offset: number): void {
    if (offset < 0 || offset >= this.#length) return;
    this.#content?.replaceBytes(offset, offset + 1, Buffer.alloc(0));
    this.moveTo(offset);
  }

  #type(bytes: Buffer, group?: object): void {
    const { offset } = this;
    const to = this.#inserting ? offset : Math.min(offset + bytes.length, this.#length);
    this.#content?.replaceBytes(offset, to, bytes, { group });
    this.moveTo(offset + bytes.length);
  }

  #typeDigit(digit: number): void {
    const { offset } = this;
    const old = this.#content?.readBytes(offset, offset + 1)[0] ?? 0;
    if (this.#halfTyped && offset < this.#length) {
      const byte = Buffer.of((old & 0xf0) | digit);
      this.#content?.replaceBytes(offset, offset + 1, byte, { group: this.#halfTyped });
      this.moveTo(offset + 1);
    } else {
      const group = {};
      this.#type(Buffer.of((digit << 4) | (this.#inserting ? 0 : old & 0x0f)), group);
      this.moveTo(offset);
      this.#halfTyped = group;
    }
  }
}

function charactersColumn(rowSize: number): number {
  return DIGITS_COLUMN + rowSize * 3 + 1;
}

function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, "0");
}
