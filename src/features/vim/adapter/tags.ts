import type { Text } from "@codemirror/state";
import { offsetOf, posOf, type Pos } from "./positions.ts";

/** How far from the cursor a tag is looked for. */
const REACH = 100_000;
const TAG = /<(\/?)([A-Za-z][\w:.-]*)(?:\s[^<>]*)?(?<!\/)>/g;

interface Tag {
  readonly from: Pos;
  readonly to: Pos;
}

/** The innermost element that holds `pos`, for the text objects `it` and `at`. */
export function enclosingElement(doc: Text, pos: Pos): { open: Tag; close: Tag } | undefined {
  const offset = offsetOf(doc, pos);
  const start = Math.max(0, offset - REACH);
  const tagOf = ({ index, 0: text }: RegExpExecArray): Tag => ({
    from: posOf(doc, start + index),
    to: posOf(doc, start + index + text.length),
  });
  const unclosed: RegExpExecArray[] = [];
  for (const tag of doc.sliceString(start, offset + REACH).matchAll(TAG)) {
    if (!tag[1]) {
      unclosed.push(tag);
      continue;
    }
    const index = unclosed.findLastIndex((each) => each[2] === tag[2]);
    const [open] = index < 0 ? [] : unclosed.splice(index);
    if (open && start + open.index <= offset && offset < start + tag.index + tag[0].length) {
      return { open: tagOf(open), close: tagOf(tag) };
    }
  }
  return undefined;
}
