// The inside of one box: its rows of text, and where arrows leave it and arrive.
import { textWidth, truncate } from "../../base/graphemes.ts";
import type { Block, Role, Slot, Span, Target } from "./picture.ts";

/** A long name is cut to leave this much room for values, but never to less than the other. */
const VALUE_ROOM = 12;
const NAME_ROOM = 14;
/** A border and a space on the left; the mark of a change and a border on the right. */
const MARGINS = 4;
/** A pointer is as wide as NULL, so that a box keeps its size when one becomes the other. */
const POINTER_WIDTH = 4;

export interface Row {
  readonly spans: readonly Span[];
  readonly changed?: boolean;
  /** A pointer, whose dot is drawn `at` cells in, once its arrow has found a way. */
  readonly pointer?: { readonly slot: Slot; readonly target: Target; readonly at: number };
}

/** Where an arrow to a slot ends: at the edge of a row, or along it and up to a cell. */
export interface Port {
  readonly row: number;
  readonly column?: number;
}

export class Box {
  x = 0;
  y = 0;
  width: number;
  readonly rows: Row[] = [];
  readonly ports = new Map<string, Port>();
  readonly #nameWidth: number;

  /** Slots in `pointedAt` get a port. */
  constructor(
    readonly block: Block,
    readonly isFrame: boolean,
    private readonly maxWidth: number,
    private readonly pointedAt: ReadonlySet<string>,
  ) {
    const widest = Math.max(0, ...block.slots.map((slot) => textWidth(slot.name)));
    this.#nameWidth = Math.min(widest, Math.max(NAME_ROOM, maxWidth - MARGINS - VALUE_ROOM));
    for (const slot of block.slots) this.#add(slot);
    const titleWidth = Math.min(textWidth(block.title) + MARGINS + 1, maxWidth);
    this.width = Math.max(titleWidth, ...this.rows.map((row) => widthOf(row) + MARGINS));
  }

  get height(): number {
    return this.rows.length + 2;
  }

  /** The columns of the array cells whose arrows end in this row. */
  cellsPointedAt(row: number): number[] {
    return [...this.ports].flatMap(([id, port]) =>
      port.row === row && port.column !== undefined && this.pointedAt.has(id) ? [port.column] : [],
    );
  }

  /** Cells before a value. */
  get #indent(): number {
    return this.#nameWidth && this.#nameWidth + 1;
  }

  get #room(): number {
    return Math.max(POINTER_WIDTH, this.maxWidth - MARGINS - this.#indent);
  }

  #name(name: string): Span {
    const text = truncate(name, this.#nameWidth, "start");
    return { text: text + " ".repeat(this.#indent - textWidth(text)), role: "plain" };
  }

  #add(slot: Slot): void {
    const { value, changed } = slot;
    const name = this.#name(slot.name);
    this.ports.set(slot.id, { row: this.rows.length });
    if (value.kind === "cells") {
      this.#addCells(slot, value.cells, value.more);
    } else if (value.kind === "pointer") {
      const label = value.target.label ? `${truncate(value.target.label, this.#room - 3)} ` : "";
      const pointer = { slot, target: value.target, at: this.#indent + textWidth(label) };
      this.rows.push({ spans: [name, { text: label, role: "faint" }], changed, pointer });
    } else if (value.kind === "dead end") {
      const isWrong = value.why === "unreadable" || value.why === "freed";
      const span: Span = isWrong
        ? { text: `✗ ${value.why}`, role: "danger" }
        : { text: value.why, role: roleOf(slot, "faint") };
      this.rows.push({ spans: [name, span], changed });
    } else {
      const text = truncate(value.text, this.#room);
      this.rows.push({ spans: [name, { text, role: roleOf(slot, "plain") }], changed });
    }
  }

  /** Indexes over values, wrapped, with a lane below for the arrows that end at a cell. */
  #addCells(slot: Slot, cells: readonly Slot[], more: number): void {
    const textOf = ({ value }: Slot): string =>
      truncate("text" in value ? value.text : "?", this.#room);
    const texts = cells.map(textOf);
    const grid = gridOf(slot, this.block);
    const widths = grid.flatMap(cellsOf).map((cell) => textWidth(textOf(cell)));
    const width = Math.max(String(cells.length - 1).length, ...widths) + 1;
    const across = Math.max(1, Math.floor(this.#room / width));
    const pad = (text: string): string => " ".repeat(width - 1 - textWidth(text)) + text;
    const sharesIndexes =
      grid[0] !== slot &&
      cells.length <= across &&
      grid.every((row) => cellsOf(row).length === cells.length);
    for (let start = 0; start < cells.length; start += across) {
      const line = cells.slice(start, start + across);
      const indexes = line.map((_, i) => `${pad(String(start + i))} `).join("");
      const values = line.map((cell, i) => ({
        text: pad(texts[start + i] ?? "") + (cell.changed ? "*" : " "),
        role: roleOf(cell, "plain"),
      }));
      if (!sharesIndexes) {
        this.rows.push({ spans: [this.#name(""), { text: indexes, role: "faint" }] });
      }
      if (start === 0) this.ports.set(slot.id, { row: this.rows.length });
      this.rows.push({ spans: [this.#name(start === 0 ? slot.name : ""), ...values] });
      for (const [i, cell] of line.entries()) {
        const column = this.#indent + (i + 1) * width - 2;
        this.ports.set(cell.id, { row: this.rows.length, column });
      }
      if (line.some((cell) => this.pointedAt.has(cell.id))) this.rows.push({ spans: [] });
    }
    if (more > 0) {
      this.rows.push({ spans: [this.#name(""), { text: `… ${more} more`, role: "faint" }] });
    }
  }
}

function cellsOf({ value }: Slot): readonly Slot[] {
  return value.kind === "cells" ? value.cells : [];
}

/** The rows of the array of arrays that `row` belongs to, which line up under one set of indexes. */
function gridOf(row: Slot, { slots }: Block): readonly Slot[] {
  const stemOf = ({ name }: Slot): string | undefined => /^(.*)\[\d+\]$/.exec(name)?.[1];
  const stem = stemOf(row);
  return stem === undefined ? [row] : slots.filter((slot) => stemOf(slot) === stem);
}

function roleOf(slot: Slot, otherwise: Role): Role {
  return slot.changed ? "changed" : otherwise;
}

function widthOf({ spans, pointer }: Row): number {
  if (pointer) return pointer.at + POINTER_WIDTH;
  return spans.reduce((sum, span) => sum + textWidth(span.text), 0);
}
