import type { EditorState } from "@codemirror/state";
import { codeOf } from "./highlighter.ts";

export const OPENERS = "([{";
const CLOSERS = ")]}";

/** How far a search goes. */
export interface Reach {
  readonly lines: number;
  readonly characters: number;
}

/** For what a key asks for; a search made for every frame goes less far. */
const FAR: Reach = { lines: 5000, characters: 500_000 };

/**
 * The first bracket from `pos` on (or back) that closes (or opens) something around `pos`.
 * Brackets in comments and strings do not count. `kinds` lists the ones that do, by opener.
 */
export function enclosingBracket(
  state: EditorState,
  pos: number,
  forward: boolean,
  { kinds = OPENERS, reach = FAR }: { kinds?: string; reach?: Reach } = {},
): number | undefined {
  const closers = [...kinds].map(closerOf).join("");
  const [deeper, shallower] = forward ? [kinds, closers] : [closers, kinds];
  const step = forward ? 1 : -1;
  const start = state.doc.lineAt(pos);
  let depth = 0;
  let budget = reach.characters;
  for (let n = start.number; n >= 1 && n <= state.doc.lines; n += step) {
    if (Math.abs(n - start.number) > reach.lines) break;
    const code = codeOf(state, n);
    const edge = n === start.number ? pos - start.from : forward ? 0 : code.length;
    for (let index = forward ? edge : edge - 1; index >= 0 && index < code.length; index += step) {
      if (budget-- === 0) return undefined;
      const character = code.charAt(index);
      if (deeper.includes(character)) depth++;
      else if (shallower.includes(character) && depth-- === 0) {
        return state.doc.line(n).from + index;
      }
    }
  }
  return undefined;
}

export function closerOf(opener: string): string | undefined {
  return opener.length === 1 ? CLOSERS[OPENERS.indexOf(opener)] : undefined;
}

export function openerOf(closer: string): string | undefined {
  return closer.length === 1 ? OPENERS[CLOSERS.indexOf(closer)] : undefined;
}

/** The bracket just before `pos`, or else just after, and its partner. */
export function matchingBrackets(
  state: EditorState,
  pos: number,
  reach?: Reach,
): { bracket: number; partner: number } | undefined {
  const line = state.doc.lineAt(pos);
  const code = codeOf(state, line.number);
  for (const bracket of [pos - 1, pos]) {
    const character = code.charAt(bracket - line.from);
    const forward = closerOf(character) !== undefined;
    const kinds = forward ? character : openerOf(character);
    if (!kinds) continue;
    const partner = enclosingBracket(state, bracket + Number(forward), forward, { kinds, reach });
    if (partner !== undefined) return { bracket, partner };
  }
  return undefined;
}
