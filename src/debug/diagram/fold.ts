// Leaves out the zeros of wide structs, most of whose fields a given node has no use for.
import { isLink } from "./forest.ts";
import type { Block, Slot } from "./picture.ts";

/** A struct with no more fields than this is always drawn whole. */
const NARROW_FIELDS = 6;

/** Folds only the types that `heap` has several of, and keeps fields that are news or pointed at. */
export function foldZeros(heap: readonly Block[], pointedAt: ReadonlySet<string>): Block[] {
  const isIdle = (slot: Slot): boolean =>
    isZero(slot) && !slot.changed && !isLink(slot) && !pointedAt.has(slot.id);
  return heap.map((block) => {
    const { title, slots, isLost } = block;
    if (slots.length <= NARROW_FIELDS || title.includes("[") || isLost) return block;
    if (!heap.some((other) => other !== block && other.title === title)) return block;
    const kept = slots.filter((slot) => !isIdle(slot));
    if (kept.length === slots.length) return block;
    return { ...block, slots: kept, note: "others 0", isFolded: true };
  });
}

function isZero({ value }: Slot): boolean {
  if (value.kind === "dead end") return value.why === "NULL";
  return value.kind === "scalar" && /^(0|false)( |$)/.test(value.text);
}
