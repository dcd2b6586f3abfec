// What Vim's commands need to know about brackets and indentation.
import type { ChangeSpec, EditorState, Line } from "@codemirror/state";
import { columnAfter } from "../../../text/cells.ts";
import { isBlank, leadingSpace, spaceTo } from "../../../text/indentation.ts";
import { optionsOf, type EditorOptions } from "../../../text/options.ts";
import {
  indentAfterBreak,
  indentForBracket,
  indentForKeyword,
  indentOf,
} from "../../../text/syntax/auto-indent.ts";
import { closerOf, enclosingBracket } from "../../../text/syntax/brackets.ts";
import { codeOf, tokensOf } from "../../../text/syntax/highlighter.ts";

/** How far a bracket is looked for without regard to syntax. */
const PLAIN_REACH = 100_000;

function kindAt(state: EditorState, pos: number): string | undefined {
  const line = state.doc.lineAt(pos);
  const offset = pos - line.from;
  return tokensOf(state, line.number).find(({ from, to }) => from <= offset && offset < to)?.kind;
}

/** The bracket around `pos`. From inside a comment or a string, the brackets there count too. */
export function scanForBracket(
  state: EditorState,
  pos: number,
  forward: boolean,
  opener: string,
): number | undefined {
  const inProse = ["comment", "string"].includes(kindAt(state, pos) ?? "");
  if (opener !== "<" && !inProse) return enclosingBracket(state, pos, forward, { kinds: opener });
  const start = forward ? pos : Math.max(0, pos - PLAIN_REACH);
  const text = state.sliceDoc(start, forward ? pos + PLAIN_REACH : pos);
  const closer = closerOf(opener) ?? ">";
  const [deeper, shallower, step] = forward ? [opener, closer, 1] : [closer, opener, -1];
  for (let at = forward ? 0 : text.length - 1, depth = 0; text[at]; at += step) {
    if (text[at] === deeper) depth++;
    else if (text[at] === shallower && depth-- === 0) return start + at;
  }
  return undefined;
}

function indentTo(options: EditorOptions, { from, text }: Line, column: number): ChangeSpec {
  const old = leadingSpace(text);
  const insert = spaceTo(Math.max(0, column), options);
  return insert === old ? [] : { from, to: from + old.length, insert };
}

/** By one level from wherever it is, so that aligned lines stay aligned. */
export function shiftLine(line: Line, options: EditorOptions, more: boolean): ChangeSpec {
  const width = (space: string): number => columnAfter(space, options.tabSize);
  const level = width(options.indentUnit);
  return indentTo(options, line, width(leadingSpace(line.text)) + (more ? level : -level));
}

/** Puts a line where typing it would have. Comments and directives stay where they are. */
export function reindentLine(state: EditorState, number: number): ChangeSpec {
  const { doc } = state;
  const options = optionsOf(state);
  const isCode = (each: number): boolean => /^\s*[^\s#]/.test(codeOf(state, each));
  const line = doc.line(number);
  if (isBlank(line.text) || !isCode(number)) return [];
  let above = number - 1;
  while (above > 0 && !isCode(above)) above--;
  if (above === 0) return indentTo(options, line, 0);
  const code = codeOf(state, number).trim();
  const previous = doc.line(above);
  const byBracket = /^[{}\])]/.test(code)
    ? indentForBracket(state, line, code.charAt(0))
    : undefined;
  if (byBracket !== undefined) return indentTo(options, line, byBracket);
  const column = indentAfterBreak(state, previous.to, indentOf(state, previous));
  const moved = state.update({ changes: indentTo(options, line, column) }).state;
  return indentTo(options, line, indentForKeyword(moved, moved.doc.line(number), code) ?? column);
}
