// Turns a picture of memory into lines of text. Pure: the same picture gives the same lines.
import { truncate, wrap } from "../../base/graphemes.ts";
import { clamp } from "../../base/values.ts";
import { arrange } from "./arrange.ts";
import { drawArrows } from "./arrows.ts";
import { Box } from "./box.ts";
import { Canvas } from "./canvas.ts";
import { foldZeros } from "./fold.ts";
import { boxesOf, spanningForest } from "./forest.ts";
import type { Picture, Span } from "./picture.ts";

const MIN_WIDTH = 36;
const MAX_BOX_WIDTH = 44;
/** Between the stack and the heap, where the arrows from variables run. */
const MIN_GUTTER = 4;
const MAX_GUTTER = 8;
/** Above the first box: the captions, where arrows may also pass. */
const TOP = 1;

/** What one drawing hands to the next, so that little moves between steps. */
export interface Bearings {
  readonly stackWidth: number;
  readonly gutter: number;
  /** The ids of the heap's blocks, in reading order. */
  readonly order: readonly string[];
}

export interface Diagram {
  readonly lines: readonly (readonly Span[])[];
  readonly bearings: Bearings;
  /** The lines that the last step changed: those of the innermost call first. */
  readonly news: readonly number[];
  /** The last line of the innermost call. */
  readonly stackEnd: number;
}

export function layOut(picture: Picture, columns: number, before?: Bearings): Diagram {
  const width = Math.max(columns, MIN_WIDTH);
  const targets = [...picture.frames, ...picture.heap]
    .flatMap((block) => block.slots)
    .flatMap(({ value }) => (value.kind === "pointer" ? [value.target.slot ?? ""] : []));
  const pointedAt = new Set(targets);

  const stackRoom = Math.min(MAX_BOX_WIDTH, Math.floor(width * (picture.heap.length ? 0.4 : 0.8)));
  const frames = picture.frames.map((block) => new Box(block, true, stackRoom, pointedAt));
  const kept = Math.min(before?.stackWidth ?? 0, stackRoom);
  const stackWidth = Math.max(kept, ...frames.map((box) => box.width));
  let y = TOP;
  for (const box of frames) {
    Object.assign(box, { y, width: stackWidth });
    y += box.height;
  }

  // Pointers that are NULL count too, so that the heap stays put when they are set.
  const leaving = picture.frames
    .flatMap((block) => block.slots)
    .filter(({ value }) => value.kind === "pointer" || value.kind === "dead end").length;
  const gutter = clamp(Math.max(leaving + 2, before?.gutter ?? 0), MIN_GUTTER, MAX_GUTTER);
  const left = stackWidth + gutter;
  const heapRoom = Math.min(MAX_BOX_WIDTH, width - left - 2);
  const blocks = foldZeros(inOrder(picture, before), pointedAt);
  const heap = blocks.map((block) => new Box(block, false, heapRoom, pointedAt));
  const forest = spanningForest(heap);
  arrange(forest, left, TOP, width - left);

  const canvas = new Canvas();
  const boxes = [...frames, ...heap];
  canvas.write(1, 0, "stack", "faint");
  for (const box of boxes) drawBox(canvas, box);
  const labelled = drawArrows(canvas, boxes, forest, {
    width: Math.max(width, ...boxes.map((box) => box.x + box.width + 2)),
    height: Math.max(0, ...boxes.map((box) => box.y + box.height)) + MAX_GUTTER,
  });
  if (heap.length > 0) canvas.caption(left + 1, 0, "heap");
  const notes = picture.notes.flatMap((note) => wrap(note, width));
  return {
    lines: [...canvas.lines(), ...notes.map((text): Span[] => [{ text, role: "faint" }])],
    bearings: { stackWidth, gutter, order: forest.flatMap(boxesOf).map((box) => box.block.id) },
    news: [...frames.toReversed(), ...heap].flatMap((box) => newsOf(box, labelled)),
    stackEnd: y - 1,
  };
}

/** A variable that has moved to a labelled box is best seen there, where the label names it. */
function newsOf({ block, rows, y, isFrame }: Box, labelled: ReadonlyMap<string, Box>): number[] {
  return rows.flatMap(({ changed, spans, pointer }, index) => {
    if (!block.isNew && !changed && !spans.some(({ role }) => role === "changed")) return [];
    const target = isFrame && pointer && labelled.get(pointer.slot.id);
    return target ? target.y + target.height - 1 : y + 1 + index;
  });
}

/** Blocks that were drawn before keep their order, and new ones follow. Lost ones come last. */
function inOrder({ heap }: Picture, before: Bearings | undefined): Picture["heap"] {
  const ranks = new Map(before?.order.map((id, index) => [id, index]));
  const rank = ({ id }: { id: string }): number => ranks.get(id) ?? ranks.size;
  return heap.toSorted((a, b) => Number(!!a.isLost) - Number(!!b.isLost) || rank(a) - rank(b));
}

function drawBox(canvas: Canvas, { block, rows, foot, x, y, width }: Box): void {
  const border = block.isLost ? "danger" : block.isNew ? "changed" : "border";
  const rule = "─".repeat(width - 2);
  canvas.write(x, y, `┌${rule}┐`, border);
  canvas.write(x + 1, y, ` ${truncate(block.title, width - 5)} `, "title");
  if (block.isNew) canvas.write(x + width - 2, y, "*", "changed");
  for (const [index, { spans, changed }] of rows.entries()) {
    const line = y + 1 + index;
    canvas.write(x, line, "│", border);
    spans.reduce((column, span) => canvas.write(column, line, span.text, span.role), x + 2);
    if (changed) canvas.write(x + width - 2, line, "*", "changed");
    canvas.write(x + width - 1, line, "│", border);
  }
  canvas.write(x, y + rows.length + 1, `└${rule}┘`, border);
  const role = block.isLost ? "danger" : "faint";
  canvas.write(x + width - 1 - foot.length, y + rows.length + 1, foot, role);
}
